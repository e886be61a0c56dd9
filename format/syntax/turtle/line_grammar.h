#pragma once

#include "format/syntax/turtle/lexer.h"
#include "format/syntax/turtle/usual_lines.h"

namespace ingot::turtle {

// N-Triples and N-Quads. TurtleGrammar has the same functions.
class LineGrammar {
 public:
  static constexpr Marking kMarking = Marking::kDelimiters;

  explicit LineGrammar(Lexer& in) : in_(in), has_graphs_(HasGraphs(in.syntax())) {}

  // Whether the document can't end here.
  static bool IsUnfinished() { return false; }

  // Reads what it can by a short cut, until the batch holds `batch_bytes`.
  void ReadUsualStatements(size_t batch_bytes) { ReadUsualLines(in_, batch_bytes); }

  // False after a fault.
  bool ReadStatement();

  // Moves past the statement that had the fault.
  void Recover() {
    const Fault& fault = in_.fault();
    in_.MoveTo(fault.resume ? *fault.resume : in_.LineEnd(fault.at));
  }

 private:
  Lexer& in_;
  const bool has_graphs_;
};

}  // namespace ingot::turtle
