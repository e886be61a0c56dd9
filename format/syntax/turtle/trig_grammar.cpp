// What TriG adds to Turtle: graphs.

#include "format/syntax/turtle/turtle_grammar.h"

namespace ingot::turtle {

TurtleGrammar::Step TurtleGrammar::GraphKeyword() {
  in_.Advance(in_.Word().size());
  in_.SkipSpace();
  const std::string_view name = in_.Term(Role::kGraph);
  if (name.empty()) return Step::kFailed;
  return in_.SkipSpace() == '{' ? OpenGraph(name) : Unexpected("'{'");
}

TurtleGrammar::Step TurtleGrammar::OpenGraph(std::string_view name) {
  if (in_.Peek(1) == '|') return Unexpected(name.empty() ? "a subject" : "a predicate");
  if (in_.starved()) return Step::kFailed;
  if (in_.scope().InGraph(false)) return UnclosedGraph();
  in_.Advance();
  const std::vector<Statement>& above = in_.batch().statements;
  in_.scope().OpenGraph(!above.empty() && above.back().graph == name ? above.back().graph : name);
  return Step::kDone;
}

TurtleGrammar::Step TurtleGrammar::CloseGraph() {
  if (!in_.scope().InGraph(true)) {
    in_.Fail(in_.at(), "syntax error", "this '}' closes no graph");
    in_.fault().resume = in_.at() + 1;
    return Step::kFailed;
  }
  in_.Advance();
  in_.scope().CloseGraph();
  return Step::kDone;
}

// Closes the graph, so that the statement can be read again and the next graph is not lost.
TurtleGrammar::Step TurtleGrammar::UnclosedGraph() {
  in_.Fail(in_.statement_start(), "unclosed graph", "the graph before this has no closing '}'");
  in_.fault().resume = in_.statement_start();
  if (!in_.starved()) in_.scope().CloseGraph();
  return Step::kFailed;
}

}  // namespace ingot::turtle
