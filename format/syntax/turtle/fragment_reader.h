#pragma once

// The parser's main loop over the statements of one fragment.

#include "format/syntax/turtle/lexer.h"
#include "format/syntax/turtle/text_parser.h"

namespace ingot::turtle {

// Reads `fragment` into the lexer's batch, and handles everything between statements: comments, the
// end of the text, a full batch and error recovery. `state` is the state at the fragment's start.
// The returned state has no context; the lexer's scope has it. Throws TooLargeForMemoryError.
ParsedFragment ReadFragment(Lexer& in, const TextFragment& fragment, const TextState& state,
                            const PartialBatchSink& sink);

}  // namespace ingot::turtle
