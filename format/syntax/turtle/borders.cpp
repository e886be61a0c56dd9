// GuessBorder. A wrong guess costs time only, so this goes by the looks of a few bytes.

#include <algorithm>

#include "format/rdf/characters.h"
#include "format/syntax/text_parser.h"
#include "format/syntax/turtle/cursor.h"

namespace ingot {
namespace {

using turtle::IsBlank;
using turtle::IsLineEnd;
using turtle::IsSpace;

constexpr size_t kNone = std::string_view::npos;
// How far into the window a better border is looked for.
constexpr size_t kPreferenceBytes = 16 * kKiB;
// How much of a word or a line is looked at.
constexpr size_t kGlanceBytes = 256;

// The start of the line after the one that `at` is in, if it is in the window.
std::optional<size_t> NextLine(std::string_view window, size_t at) {
  at = std::find_if(window.begin() + at, window.end(), IsLineEnd) - window.begin();
  at += window.substr(at).starts_with("\r\n") ? 2 : 1;
  return at < window.size() ? std::optional(at) : std::nullopt;
}

std::string_view TrimStart(std::string_view text) {
  while (!text.empty() && IsSpace(text.front())) text.remove_prefix(1);
  return text;
}

std::string_view FirstWord(std::string_view text) {
  text = TrimStart(text.substr(0, kGlanceBytes));
  return text.substr(0, std::ranges::find_if(text, IsSpace) - text.begin());
}

// The end of `text` from its last line end on.
std::string_view LastLine(std::string_view text) {
  if (text.size() > kGlanceBytes) text.remove_prefix(text.size() - kGlanceBytes);
  return text.substr(text.find_last_of("\r\n") + 1);
}

bool IsPrefixKeyword(std::string_view word) {
  return word == "@prefix" || EqualsIgnoringCase(word, "prefix");
}

bool LooksLikeStart(std::string_view text) {
  const std::string_view word = FirstWord(text);
  if (word.empty()) return false;
  if (std::string_view("<[({}@#").find(word[0]) != kNone || word.find(':') != kNone) return true;
  return IsPrefixKeyword(word) || word == "BASE" || EqualsIgnoringCase(word, "graph");
}

// Whether the dot or brace after `text` follows a term, rather than a word of a sentence.
bool LooksLikeEnd(std::string_view text) {
  const std::string_view line = LastLine(text);
  if (TrimStart(line).starts_with('#')) return false;
  if (line.empty()) return !text.empty();
  if (IsBlank(line.back()) || std::string_view(">\"]").find(line.back()) != kNone) return true;
  const std::string_view word = line.substr(line.find_last_of(" \t") + 1);
  return word.find_first_of(":@") != kNone || IsAsciiDigit(word.back()) || word == "true" ||
         word == "false";
}

// Where prefixes are declared again and again, they often change too, as in nanopublications. Only
// a piece that starts with a block of them is then right.
std::optional<size_t> StartOfPrefixes(std::string_view window) {
  for (const std::string_view keyword : {"@prefix ", "PREFIX "}) {
    for (size_t at = 0; (at = window.find(keyword, at + 1)) != kNone;) {
      if (!IsLineEnd(window[at - 1])) continue;
      const size_t end = window.find_last_not_of(" \t\r\n", at - 1);
      if (end == kNone || window.find_last_of("\r\n", end) == kNone) continue;
      const std::string_view line = LastLine(window.substr(0, end + 1));
      if ((line.back() == '.' || line.back() == '}') && !IsPrefixKeyword(FirstWord(line)))
        return at;
    }
  }
  return std::nullopt;
}

// After a dot or, with `graphs`, a closing brace. The end of a line is the safer place.
std::optional<size_t> AfterStatement(std::string_view window, bool graphs) {
  std::optional<size_t> within_line;
  for (size_t at = 0; at + 1 < window.size(); ++at) {
    if (within_line && at > *within_line + kPreferenceBytes) break;
    const bool brace = graphs && window[at] == '}' && at > 0 && window[at - 1] != '|';
    if ((window[at] != '.' && !brace) || !IsSpace(window[at + 1])) continue;
    size_t next = at + 1;
    while (next < window.size() && IsBlank(window[next])) ++next;
    if (next == window.size()) break;
    const bool ends_line = IsLineEnd(window[next]) || window[next] == '#';
    if (!ends_line && within_line) continue;
    if (!LooksLikeStart(window.substr(next)) || !LooksLikeEnd(window.substr(0, at))) continue;
    if (!ends_line) {
      within_line = next;
    } else if (const std::optional<size_t> border = NextLine(window, next)) {
      return border;
    } else {
      break;
    }
  }
  return within_line;
}

}  // namespace

std::optional<size_t> GuessBorder(Syntax syntax, std::string_view window) {
  if (syntax == Syntax::kNTriples || syntax == Syntax::kNQuads) return NextLine(window, 0);
  if (const auto border = StartOfPrefixes(window.substr(0, kPreferenceBytes))) return border;
  return AfterStatement(window, syntax == Syntax::kTriG);
}

}  // namespace ingot
