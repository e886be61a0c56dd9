#pragma once

// The lexer for .pie files, GraphDB's rule language.

#include <map>
#include <string>
#include <string_view>

namespace ingot::infer {

// Consumes tokens on demand. Each public function first skips whitespace and comments. Syntax
// errors throw LocatedError.
class PieLexer {
 public:
  PieLexer(std::string_view text, std::string name);

  // Returns the offset at which the next token starts.
  size_t Offset();
  bool AtEnd() { return Offset() == text_.size(); }
  bool LookingAt(std::string_view token) { return text_.substr(Offset()).starts_with(token); }
  // Whether the next token is on the same line as the previous one.
  bool OnSameLine();

  bool TryConsume(std::string_view token);
  void Expect(std::string_view token);
  // Ignores case. Requires: `word` is in lower case.
  bool TryConsumeWord(std::string_view word);
  // A label is a word followed by a colon, as in "Id:".
  bool TryConsumeLabel(std::string_view word);
  bool LookingAtLabel(std::string_view word);
  // The separator between premises and conclusions is two or more dashes.
  bool TryConsumeSeparator();

  std::string RuleName();
  void PrefixDeclaration();
  // Returns a constant in canonical N-Quads form, or the name of a variable.
  std::string Term();
  static bool IsVariable(std::string_view term) { return term.find_first_of("<\":") == term.npos; }
  // Returns the IRI of a context. Unlike in Term, its prefix need not be declared.
  std::string Context();

  [[noreturn]] void Fail(size_t offset, std::string message, std::string hint = "") const;
  [[noreturn]] void FailExpecting(std::string_view what, std::string hint = "");

 private:
  // These functions read at the current offset, without skipping whitespace.
  std::string_view ConsumeWhile(bool (*accepts)(char));
  std::string Iri(bool any_scheme);
  std::string Literal();
  char32_t Escape();

  std::string_view text_;
  std::string name_;
  size_t offset_ = 0;
  size_t skipped_from_ = 0;  // The end of the previous token.
  size_t skipped_to_ = 0;    // The end of the whitespace and comments that follow it.
  std::map<std::string, std::string, std::less<>> prefixes_;
};

}  // namespace ingot::infer
