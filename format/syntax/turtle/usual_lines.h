#pragma once

#include "format/syntax/turtle/lexer.h"

namespace ingot::turtle {

// A short cut through N-Triples and N-Quads as nearly all dumps write them: canonical terms, and
// one space or tab between them. Reads whole lines for as long as they are like that, and until
// the batch holds `batch_bytes`. It finds no faults: any other line is left to the grammar.
void ReadUsualLines(Lexer& in, size_t batch_bytes);

}  // namespace ingot::turtle
