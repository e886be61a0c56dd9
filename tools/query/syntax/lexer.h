#pragma once

// The tokenizer for SPARQL queries.

#include <cstdint>
#include <string>
#include <string_view>

namespace ingot::sparql {

enum class TokenKind : uint8_t {
  kEnd,
  kSymbol,  // Punctuation and operators.
  kWord,    // A keyword, or the name of a function.
  kIri,
  kPrefixedName,
  kBlankNode,
  kVariable,
  kString,
  kLanguage,
  kInteger,
  kDecimal,
  kDouble,
};

struct Token {
  TokenKind kind = TokenKind::kEnd;
  size_t offset = 0;
  std::string_view lexeme;
  std::string value;  // Without delimiters and escapes. For a prefixed name, the local part.
};

// Splits a query into tokens, and formats diagnostics with a line and column. Throws LocatedError.
class Lexer {
 public:
  // Requires: `text` and `name` outlive the lexer.
  Lexer(std::string_view text, std::string_view name);

  Token Next();

  std::string Locate(size_t offset, std::string_view severity, std::string message,
                     std::string hint = {}) const;
  [[noreturn]] void Fail(size_t offset, std::string message, std::string hint = {}) const;

 private:
  char At(size_t offset) const { return offset < text_.size() ? text_[offset] : '\0'; }
  void SkipSpace();
  TokenKind Read(std::string& value);
  bool ReadIri(std::string& value);
  void ReadString(std::string& value);
  void ReadCodePoint(std::string& value);
  TokenKind ReadNumber();
  TokenKind ReadName(std::string& value);
  void ReadLocalName(std::string& value);
  // Returns the end of the name that starts at `from`. A name may contain dots, but not end in one.
  size_t NameEnd(size_t from) const;
  size_t DigitsEnd(size_t from) const;
  size_t ExponentEnd(size_t from) const;

  std::string_view text_;
  std::string_view name_;
  size_t at_ = 0;
};

}  // namespace ingot::sparql
