#pragma once

// Splits a description logic expression into tokens.

#include <string>
#include <string_view>
#include <vector>

#include "base/error.h"

namespace ingot::mapping {

struct Token {
  enum class Kind { kSymbol, kName, kNumber, kEnd };

  Kind kind = Kind::kEnd;
  // A name without its quotes, or the canonical form of a symbol, such as "and" for "⊓".
  std::string text;
  size_t at = 0;  // The byte offset in the source text.
};

// An error at a byte offset in the text of an expression.
class ExpressionError : public Error {
 public:
  ExpressionError(size_t offset, const std::string& message) : Error(message), offset_(offset) {}

  size_t offset() const { return offset_; }

 private:
  size_t offset_;
};

// The result ends with a token of kind kEnd. Throws ExpressionError.
std::vector<Token> Tokenize(std::string_view text);

}  // namespace ingot::mapping
