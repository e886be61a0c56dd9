#pragma once

// Error recovery for Turtle, TriG and N3.

#include "format/syntax/turtle/lexer.h"

namespace ingot::turtle {

// Moves the cursor past the statement in which the error occurred, using only its punctuation.
// `open` has the subject and predicate in effect at the error, if any. A very long statement is
// skipped only up to a commit point, and `open` then says how it continues; otherwise `open` is
// cleared. Makes the error fatal if there is no safe position at which to resume.
void SkipStatement(Lexer& in, OpenStatement<std::string_view>& open);

}  // namespace ingot::turtle
