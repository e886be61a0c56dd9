#pragma once

// Parses the prefix, base and version directives of Turtle, TriG and N3, with or without '@'.

#include "format/syntax/turtle/lexer.h"

namespace ingot::turtle {

// Returns whether a directive starts at the cursor.
bool AtDirective(Lexer& in);

// Reads the directive at the cursor and applies it to the scope. Returns false on an error.
bool ReadDirective(Lexer& in);

}  // namespace ingot::turtle
