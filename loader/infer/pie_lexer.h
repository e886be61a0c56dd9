#pragma once

#include <map>
#include <string>
#include <string_view>

namespace ingot::infer {

// Takes the words and terms of a .pie file off its front. Each call first skips spaces and
// comments. Faults throw LocatedError.
class PieLexer {
 public:
  PieLexer(std::string_view text, std::string name);

  // Where the next token starts.
  size_t Offset();
  bool AtEnd() { return Offset() == text_.size(); }
  bool Sees(std::string_view mark) { return text_.substr(Offset()).starts_with(mark); }
  // Whether the next token is on the line of the one before it.
  bool OnSameLine();

  bool Take(std::string_view mark);
  void Expect(std::string_view mark);
  // In any case. Requires: `word` is in lower case.
  bool TakeWord(std::string_view word);
  // The same with a colon after it, as in "Id:".
  bool TakeLabel(std::string_view word);
  bool SeesLabel(std::string_view word);
  // Two or more dashes.
  bool TakeLine();

  std::string RuleName();
  void PrefixDeclaration();
  // A constant in its N-Quads spelling, or the name of a variable.
  std::string Term();
  static bool IsVariable(std::string_view term) { return term.find_first_of("<\":") == term.npos; }
  // As Term, but its prefix need not be declared.
  std::string Context();

  [[noreturn]] void Fail(size_t offset, std::string message, std::string hint = "") const;
  [[noreturn]] void FailExpecting(std::string_view what, std::string hint = "");

 private:
  // These take what stands at the very front.
  std::string_view While(bool (*accepts)(char));
  std::string Iri(bool any_scheme);
  std::string Literal();
  char32_t Escape();

  std::string_view text_;
  std::string name_;
  size_t at_ = 0;
  size_t skipped_from_ = 0;  // The end of the last token.
  size_t skipped_to_ = 0;
  std::map<std::string, std::string, std::less<>> prefixes_;
};

}  // namespace ingot::infer
