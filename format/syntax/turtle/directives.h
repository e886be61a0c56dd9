#pragma once

#include "format/syntax/turtle/lexer.h"

namespace ingot::turtle {

// Whether a prefix, base or version directive starts at the cursor, with or without '@'.
bool SeesDirective(Lexer& in);

// Reads it, and puts it into effect. False after a fault.
bool ReadDirective(Lexer& in);

}  // namespace ingot::turtle
