#include "format/syntax/turtle/line_grammar.h"

namespace ingot::turtle {
namespace {

void ShareIfSame(std::string_view& term, std::string_view previous) {
  if (term == previous) term = previous;
}

}  // namespace

bool LineGrammar::ReadStatement() {
  if (in_.AtByteOrderMark()) return in_.ReadByteOrderMark();
  Statement statement;
  const auto read = [&](std::string_view& term, Role role) {
    term = in_.ReadTerm(role);
    in_.SkipBlanks();
    return !term.empty();
  };
  if (!read(statement.subject, Role::kSubject) || !read(statement.predicate, Role::kPredicate) ||
      !read(statement.object, Role::kObject)) {
    return false;
  }
  if (in_.Peek() == '<' || in_.Peek() == '_') {
    if (!has_graphs_) {
      return in_.Fail(in_.at(), "syntax error", "expected '.', found a fourth term",
                      "If this is N-Quads, use --format nq.");
    }
    if (!read(statement.graph, Role::kGraph)) return false;
  }
  if (!in_.TryConsume(".")) return in_.FailExpected("'.'");
  if (const char c = in_.SkipBlanks(); !IsLineEnd(c) && c != '#' && !in_.IsEnd(in_.at())) {
    return in_.Fail(in_.at(), "syntax error", "unexpected text after the end of the statement",
                    has_graphs_ ? "" : "If this is Turtle, use --format ttl.");
  }
  if (!in_.batch().statements.empty()) {
    const Statement& previous = in_.batch().statements.back();
    ShareIfSame(statement.subject, previous.subject);
    ShareIfSame(statement.predicate, previous.predicate);
    ShareIfSame(statement.graph, previous.graph);
  }
  in_.Emit(statement);
  return true;
}

}  // namespace ingot::turtle
