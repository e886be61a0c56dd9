#include "format/syntax/turtle/directives.h"

#include "format/rdf/term.h"

namespace ingot::turtle {
namespace {

enum class Keyword : uint8_t { kNone, kPrefix, kBase, kVersion };

// Moves past it, unless there is none.
Keyword TakeKeyword(Lexer& in) {
  const bool has_sign = in.Peek() == '@';
  const std::string_view word =
      has_sign ? in.Slice(in.at() + 1, in.NextNameStop(in.at() + 1)) : in.Word();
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

std::string_view ReadIri(Lexer& in) {
  return in.SkipSpace() == '<' ? in.Iri() : in.Unexpected("an IRI in angle brackets");
}

std::string_view ReadVersion(Lexer& in) {
  const char quote = in.SkipSpace();
  if ((quote != '"' && quote != '\'') || (in.Peek(1) == quote && in.Peek(2) == quote)) {
    return in.Unexpected("a version in plain quotes");
  }
  return in.String();
}

}  // namespace

bool SeesDirective(Lexer& in) {
  const size_t start = in.at();
  const bool found = TakeKeyword(in) != Keyword::kNone;
  in.MoveTo(start);
  return found;
}

bool ReadDirective(Lexer& in) {
  const size_t start = in.at();
  const bool needs_dot = in.Peek() == '@';
  const Keyword keyword = TakeKeyword(in);
  std::string_view name;
  if (keyword == Keyword::kPrefix) {
    in.SkipSpace();
    name = in.PrefixName();
    if (name.empty()) return false;
  }
  const std::string_view value = keyword == Keyword::kVersion ? ReadVersion(in) : ReadIri(in);
  if (value.empty()) return false;
  if (needs_dot) {
    const size_t end = in.at();
    in.SkipSpace();
    if (!in.Take(".")) {
      in.Unexpected("'.' after the directive");
      if (in.Slice(end, in.at()).find_first_of("\r\n") != std::string_view::npos) {
        in.fault().resume = in.at();
      }
      return false;
    }
  }

  const bool misplaced = in.syntax() == Syntax::kTriG && in.scope().InGraph(false) &&
                         !in.Mend(Mending::kDirectiveInGraph, start);
  if (misplaced) {
    // It takes effect all the same, or the names after it would be lost or mean something else.
    in.Fail(start, "syntax error", "a directive can't stand inside a graph",
            Lexer::MendingHint(Mending::kDirectiveInGraph));
    in.fault().resume = in.at();
    in.fault().loses_text = false;
  }
  if (in.starved()) return false;
  if (keyword == Keyword::kPrefix) in.scope().Declare(name, IriOf(value));
  if (keyword == Keyword::kBase) in.scope().SetBase(IriOf(value));
  return !misplaced;
}

}  // namespace ingot::turtle
