#pragma once

#include "format/syntax/turtle/lexer.h"

namespace ingot::turtle {

// Moves the cursor past the Turtle, TriG or N3 statement that had a fault, going by its punctuation
// alone. `open` is the subject and predicate that were in force at the fault, if any. A very long
// statement is skipped only up to a commit point, and `open` then says how it goes on; otherwise
// it is cleared. Makes the fault fatal if there is no safe place to go on.
void SkipStatement(Lexer& in, OpenStatement<std::string_view>& open);

}  // namespace ingot::turtle
