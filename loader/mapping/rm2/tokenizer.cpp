#include "loader/mapping/rm2/tokenizer.h"

#include <algorithm>

#include "format/rdf/characters.h"
#include "format/rdf/utf8.h"

namespace ingot::mapping {
namespace {

struct SymbolForm {
  std::string_view written;
  std::string_view symbol;
};

// The first match wins, so no entry may start with an earlier one.
constexpr SymbolForm kSymbolForms[] = {
    {"⊤", "Thing"}, {"⊥", "Nothing"}, {"¬", "not"}, {"￢", "not"}, {"⊓", "and"}, {"⊔", "or"},
    {"∃", "∃"},     {"∀", "∀"},       {"≥", "≥"},   {">=", "≥"},   {"≤", "≤"},   {"<=", "≤"},
    {"=", "="},     {"∘", "o"},       {"◦", "o"},   {"°", "o"},    {"⁻", "-"},   {"¯", "-"},
    {"−", "-"},     {"^-", "-"},      {"-", "-"},   {"⁺", "+"},    {"+", "+"},   {"∗", "*"},
    {"*", "*"},     {"(", "("},       {")", ")"},   {"{", "{"},    {"}", "}"},   {",", ","},
    {".", "."}};

constexpr std::string_view kKeywords[] = {"Thing", "Nothing", "not",     "and", "or",
                                          "some",  "only",    "min",     "max", "exactly",
                                          "value", "o",       "inverse", "id"};

const SymbolForm* SymbolAt(std::string_view text) {
  const auto* const found = std::ranges::find_if(
      kSymbolForms, [&](const SymbolForm& form) { return text.starts_with(form.written); });
  return found == std::end(kSymbolForms) ? nullptr : found;
}

// Returns the size in bytes of the letter, digit or underscore at the start of `text`, or zero.
size_t LetterSize(std::string_view text) {
  const Utf8Character first = DecodeUtf8(text);
  return SymbolAt(text) == nullptr && IsNameCharacter(first.code) ? first.size : 0;
}

Token ScanWord(std::string_view text, size_t& at) {
  const size_t start = at;
  if (IsAsciiDigit(text[at])) {
    at = std::min(text.find_first_not_of("0123456789", at), text.size());
    return {Token::Kind::kNumber, std::string(text.substr(start, at - start)), start};
  }
  while (const size_t size = LetterSize(text.substr(at))) {
    at += size;
    // A hyphen inside a name is part of the name. A trailing hyphen is the inverse operator.
    if (text.substr(at).starts_with('-') && LetterSize(text.substr(at + 1)) > 0) ++at;
  }
  const std::string word(text.substr(start, at - start));
  return {std::ranges::count(kKeywords, word) > 0 ? Token::Kind::kSymbol : Token::Kind::kName, word,
          start};
}

Token ScanQuotedName(std::string_view text, size_t& at) {
  Token token{Token::Kind::kName, "", at};
  const char quote = text[at];
  while (++at < text.size()) {
    if (text[at] == quote && !text.substr(++at).starts_with(quote)) return token;
    token.text += text[at];
  }
  throw ExpressionError(token.at, "this quote is never closed");
}

}  // namespace

std::vector<Token> Tokenize(std::string_view text) {
  if (!IsValidUtf8(text))
    throw ExpressionError(ValidUtf8Prefix(text), "the text is not valid UTF-8");
  std::vector<Token> tokens;
  for (size_t at = 0; (at = text.find_first_not_of(" \t\r\n", at)) != std::string_view::npos;) {
    if (const SymbolForm* const form = SymbolAt(text.substr(at))) {
      tokens.push_back({Token::Kind::kSymbol, std::string(form->symbol), at});
      at += form->written.size();
    } else if (text[at] == '\'' || text[at] == '"') {
      tokens.push_back(ScanQuotedName(text, at));
    } else if (LetterSize(text.substr(at)) > 0) {
      tokens.push_back(ScanWord(text, at));
    } else {
      throw ExpressionError(at, "unexpected character; a name that contains it must be quoted");
    }
  }
  tokens.push_back({Token::Kind::kEnd, "", text.size()});
  return tokens;
}

}  // namespace ingot::mapping
