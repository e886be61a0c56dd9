#pragma once

#include "format/syntax/text_parser.h"
#include "format/syntax/turtle/lexer.h"

namespace ingot::turtle {

// Reads a piece statement by statement into the lexer's batch, and deals with all that lies between
// statements: comments, the end of the text, a full batch, and going on after a fault.
// `state` comes in at the piece's start. The result's state lacks the context, which is in the
// lexer's scope. Throws TooLargeForMemory.
ParsedPiece ReadPiece(Lexer& in, const TextPiece& piece, const TextState& state,
                      const TakePart& take_part);

}  // namespace ingot::turtle
