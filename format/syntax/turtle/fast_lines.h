#pragma once

// The fast path for N-Triples and N-Quads.

#include "format/syntax/turtle/lexer.h"

namespace ingot::turtle {

// Reads lines in the form that nearly all dumps use: canonical terms separated by one space or tab.
// Stops at any other line, which is left to the grammar, or when the batch reaches `batch_bytes`.
// It never reports an error.
void ReadLinesFast(Lexer& in, size_t batch_bytes);

}  // namespace ingot::turtle
