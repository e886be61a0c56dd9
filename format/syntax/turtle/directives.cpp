// Parses the prefix, base and version directives of Turtle, TriG and N3, with or without '@'.

#include "format/rdf/term.h"
#include "format/syntax/turtle/turtle_grammar.h"

namespace ingot::turtle {
namespace {

enum class Keyword : uint8_t { kNone, kPrefix, kBase, kVersion };

// Consumes the directive keyword at the cursor, if there is one.
Keyword ConsumeDirectiveKeyword(Lexer& in) {
  const bool has_sign = in.Peek() == '@';
  const std::string_view word =
      has_sign ? in.Substring(in.at() + 1, in.NextNameStop(in.at() + 1)) : in.PeekKeyword();
  const size_t end = in.at() + word.size() + (has_sign ? 1 : 0);
  if (word.empty() || in.IsEnd(end)) return Keyword::kNone;
  const auto is = [&](std::string_view keyword) {
    return has_sign ? word == keyword : EqualsIgnoringCase(word, keyword);
  };
  const Keyword keyword = is("prefix")    ? Keyword::kPrefix
                          : is("base")    ? Keyword::kBase
                          : is("version") ? Keyword::kVersion
                                          : Keyword::kNone;
  if (keyword != Keyword::kNone) in.MoveTo(end);
  return keyword;
}

std::string_view ReadDirectiveIri(Lexer& in) {
  return in.SkipSpace() == '<' ? in.ReadIriRef() : in.FailExpected("an IRI in angle brackets");
}

std::string_view ReadVersion(Lexer& in) {
  const char quote = in.SkipSpace();
  if ((quote != '"' && quote != '\'') || (in.Peek(1) == quote && in.Peek(2) == quote)) {
    return in.FailExpected("a version string in single or double quotes");
  }
  return in.ReadString();
}

}  // namespace

bool AtDirective(Lexer& in) {
  const size_t start = in.at();
  const bool found = ConsumeDirectiveKeyword(in) != Keyword::kNone;
  in.MoveTo(start);
  return found;
}

bool ReadDirective(Lexer& in) {
  const size_t start = in.at();
  const bool needs_dot = in.Peek() == '@';
  const Keyword keyword = ConsumeDirectiveKeyword(in);
  std::string_view name;
  if (keyword == Keyword::kPrefix) {
    in.SkipSpace();
    name = in.ReadPrefixName();
    if (name.empty()) return false;
  }
  const std::string_view value =
      keyword == Keyword::kVersion ? ReadVersion(in) : ReadDirectiveIri(in);
  if (value.empty()) return false;
  if (needs_dot) {
    const size_t end = in.at();
    in.SkipSpace();
    if (!in.TryConsume(".")) {
      in.FailExpected("'.' after the directive");
      if (in.Substring(end, in.at()).find_first_of("\r\n") != std::string_view::npos) {
        in.error().resume = in.at();
      }
      return false;
    }
  }

  const bool misplaced = in.syntax() == Syntax::kTriG && in.scope().InGraph(false) &&
                         !in.TryFix(Fix::kDirectiveInGraph, start);
  if (misplaced) {
    // The directive is still applied. Otherwise later names would be lost or change their meaning.
    in.Fail(start, "syntax error", "a directive is not allowed inside a graph",
            Lexer::FixHint(Fix::kDirectiveInGraph));
    in.error().resume = in.at();
    in.error().skips_text = false;
  }
  if (in.needs_more_input()) return false;
  if (keyword == Keyword::kPrefix) in.scope().Declare(name, IriOf(value));
  if (keyword == Keyword::kBase) in.scope().SetBase(IriOf(value));
  return !misplaced;
}

}  // namespace ingot::turtle
