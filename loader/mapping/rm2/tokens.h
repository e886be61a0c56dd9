#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace ingot::mapping {

struct Token {
  enum class Kind { kSymbol, kName, kNumber, kEnd };

  Kind kind = Kind::kEnd;
  // A name without its quotes. A symbol in one of its spellings: "and" also stands for "⊓".
  std::string text;
  size_t at = 0;  // In bytes.
};

struct ExpressionError {
  size_t at = 0;
  std::string message;
};

// Ends with a token of the kind kEnd. Throws ExpressionError.
std::vector<Token> Tokenise(std::string_view text);

}  // namespace ingot::mapping
