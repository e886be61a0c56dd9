#pragma once

#include "format/syntax/turtle/lexer.h"

namespace ingot::turtle {

// N-Triples and N-Quads. TurtleGrammar has the same functions.
class LineGrammar {
 public:
  explicit LineGrammar(Lexer& in) : in_(in), has_graphs_(HasGraphs(in.syntax())) {}

  // Whether the document can't end here.
  static bool IsUnfinished() { return false; }

  // Reads whole lines for as long as they have the usual form, and until the batch holds
  // `batch_bytes`. Leaves any other line to ReadStatement.
  void ReadUsualStatements(size_t batch_bytes);

  // False after a fault.
  bool ReadStatement();

  // Moves past the statement that had the fault.
  void Recover() { in_.MoveTo(in_.LineEnd(in_.fault().at)); }

 private:
  Lexer& in_;
  const bool has_graphs_;
};

}  // namespace ingot::turtle
