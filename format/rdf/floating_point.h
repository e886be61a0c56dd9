#pragma once

#include <string_view>

namespace ingot {

// The values of xsd:double and xsd:float texts, correctly rounded, whatever the process's locale.
// A number that is out of range becomes an infinity or a zero. Both require that `text` is in the
// lexical space of xsd:double, which includes those of xsd:decimal and xsd:integer.
double ParseXsdDouble(std::string_view text);
float ParseXsdFloat(std::string_view text);

}  // namespace ingot
