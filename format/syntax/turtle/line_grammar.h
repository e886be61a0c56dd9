#pragma once

// The grammar of N-Triples and N-Quads, and its fast path.

#include "format/syntax/turtle/lexer.h"

namespace ingot::turtle {

// Reads lines in the form that nearly all dumps use: canonical terms separated by one space or tab.
// Stops at any other line, which is left to the grammar, or when the batch reaches `batch_bytes`.
// It never reports an error.
void ReadLinesFast(Lexer& in, size_t batch_bytes);

// FragmentReader uses this class and TurtleGrammar through the same member functions.
class LineGrammar {
 public:
  static constexpr IndexLevel kIndexLevel = IndexLevel::kDelimiters;

  explicit LineGrammar(Lexer& in) : in_(in), has_graphs_(HasGraphs(in.syntax())) {}

  // Returns whether it would be an error for the document to end here.
  static bool IsUnfinished() { return false; }

  // Reads statements by the fast path while it applies, until the batch reaches `batch_bytes`.
  void ReadStatementsFast(size_t batch_bytes) { ReadLinesFast(in_, batch_bytes); }

  // Returns false on an error.
  bool ReadStatement();

  // Skips the statement in which the error occurred.
  void Recover() {
    const StatementError& error = in_.error();
    in_.MoveTo(error.resume ? *error.resume : in_.LineEnd(error.at));
  }

 private:
  Lexer& in_;
  const bool has_graphs_;
};

}  // namespace ingot::turtle
