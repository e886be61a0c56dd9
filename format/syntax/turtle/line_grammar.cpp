#include "format/syntax/turtle/line_grammar.h"

namespace ingot::turtle {
namespace {

void ShareIfSame(std::string_view& term, std::string_view above) {
  if (term == above) term = above;
}

}  // namespace

bool LineGrammar::ReadStatement() {
  if (in_.SeesByteOrderMark()) return in_.ReadByteOrderMark();
  Statement statement;
  const auto read = [&](std::string_view& term, Role role) {
    term = in_.Term(role);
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
  if (!in_.Take(".")) return in_.Unexpected("'.'");
  if (const char c = in_.SkipBlanks(); !IsLineEnd(c) && c != '#' && !in_.IsEnd(in_.at())) {
    return in_.Fail(in_.at(), "syntax error", "the line goes on after its statement",
                    has_graphs_ ? "" : "If this is Turtle, use --format ttl.");
  }
  if (!in_.batch().statements.empty()) {
    const Statement& above = in_.batch().statements.back();
    ShareIfSame(statement.subject, above.subject);
    ShareIfSame(statement.predicate, above.predicate);
    ShareIfSame(statement.graph, above.graph);
  }
  in_.Emit(statement);
  return true;
}

}  // namespace ingot::turtle
