// The productions that TriG adds to Turtle: graph blocks.

#include "format/syntax/turtle/turtle_grammar.h"

namespace ingot::turtle {

TurtleGrammar::Step TurtleGrammar::ParseGraphKeyword() {
  in_.Advance(in_.PeekKeyword().size());
  in_.SkipSpace();
  const std::string_view name = in_.ReadTerm(Role::kGraph);
  if (name.empty()) return Step::kFailed;
  return in_.SkipSpace() == '{' ? OpenGraph(name) : FailExpected("'{'");
}

TurtleGrammar::Step TurtleGrammar::OpenGraph(std::string_view name) {
  if (in_.Peek(1) == '|') return FailExpected(name.empty() ? "a subject" : "a predicate");
  if (in_.needs_more_input()) return Step::kFailed;
  if (in_.scope().InGraph(false)) return FailUnclosedGraph();
  in_.Advance();
  const std::vector<Statement>& emitted = in_.batch().statements;
  in_.scope().OpenGraph(!emitted.empty() && emitted.back().graph == name ? emitted.back().graph
                                                                         : name);
  return Step::kDone;
}

TurtleGrammar::Step TurtleGrammar::CloseGraph() {
  if (!in_.scope().InGraph(true)) {
    in_.Fail(in_.at(), "syntax error", "this '}' has no matching '{'");
    in_.error().resume = in_.at() + 1;
    return Step::kFailed;
  }
  in_.Advance();
  in_.scope().CloseGraph();
  return Step::kDone;
}

// Also closes the graph, so that the statement can be parsed again and the next graph is not lost.
TurtleGrammar::Step TurtleGrammar::FailUnclosedGraph() {
  in_.Fail(in_.statement_start(), "unclosed graph", "the preceding graph has no closing '}'");
  in_.error().resume = in_.statement_start();
  if (!in_.needs_more_input()) in_.scope().CloseGraph();
  return Step::kFailed;
}

}  // namespace ingot::turtle
