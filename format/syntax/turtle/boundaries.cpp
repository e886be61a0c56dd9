// PredictBoundary. A misprediction costs only time, so these heuristics examine just a few bytes.

#include <algorithm>

#include "format/rdf/characters.h"
#include "format/syntax/turtle/cursor.h"
#include "format/syntax/turtle/text_parser.h"

namespace ingot {
namespace {

using turtle::IsBlank;
using turtle::IsLineEnd;
using turtle::IsSpace;

constexpr size_t kNone = std::string_view::npos;
// How far to search for a more reliable boundary.
constexpr size_t kSearchBytes = 16 * kKiB;
// The maximum number of bytes to examine of one word or line.
constexpr size_t kMaxExaminedBytes = 256;

// Returns the start of the line after the one that contains `at`, if that is inside `sample`.
std::optional<size_t> NextLine(std::string_view sample, size_t at) {
  at = std::find_if(sample.begin() + at, sample.end(), IsLineEnd) - sample.begin();
  at += sample.substr(at).starts_with("\r\n") ? 2 : 1;
  return at < sample.size() ? std::optional(at) : std::nullopt;
}

std::string_view TrimStart(std::string_view text) {
  while (!text.empty() && IsSpace(text.front())) text.remove_prefix(1);
  return text;
}

std::string_view FirstWord(std::string_view text) {
  text = TrimStart(text.substr(0, kMaxExaminedBytes));
  return text.substr(0, std::ranges::find_if(text, IsSpace) - text.begin());
}

// Returns the text after the last line break, truncated to its last kMaxExaminedBytes.
std::string_view LastLine(std::string_view text) {
  if (text.size() > kMaxExaminedBytes) text.remove_prefix(text.size() - kMaxExaminedBytes);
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

// Returns whether the dot or brace after `text` seems to follow a term, not a word of prose.
bool LooksLikeEnd(std::string_view text) {
  const std::string_view line = LastLine(text);
  if (TrimStart(line).starts_with('#')) return false;
  if (line.empty()) return !text.empty();
  if (IsBlank(line.back()) || std::string_view(">\"]").find(line.back()) != kNone) return true;
  const std::string_view word = line.substr(line.find_last_of(" \t") + 1);
  return word.find_first_of(":@") != kNone || IsAsciiDigit(word.back()) || word == "true" ||
         word == "false";
}

// Finds the start of a block of prefix declarations. Documents that redeclare their prefixes, such
// as nanopublications, often change them too. Speculation then succeeds only from such a block.
std::optional<size_t> FindPrefixBlock(std::string_view sample) {
  for (const std::string_view keyword : {"@prefix ", "PREFIX "}) {
    for (size_t at = 0; (at = sample.find(keyword, at + 1)) != kNone;) {
      if (!IsLineEnd(sample[at - 1])) continue;
      const size_t end = sample.find_last_not_of(" \t\r\n", at - 1);
      if (end == kNone || sample.find_last_of("\r\n", end) == kNone) continue;
      const std::string_view line = LastLine(sample.substr(0, end + 1));
      if ((line.back() == '.' || line.back() == '}') && !IsPrefixKeyword(FirstWord(line)))
        return at;
    }
  }
  return std::nullopt;
}

// Finds a position after a dot or, if `graphs` is set, a closing brace. Prefers the end of a line.
std::optional<size_t> FindStatementEnd(std::string_view sample, bool graphs) {
  std::optional<size_t> within_line;
  for (size_t at = 0; at + 1 < sample.size(); ++at) {
    if (within_line && at > *within_line + kSearchBytes) break;
    const bool brace = graphs && sample[at] == '}' && at > 0 && sample[at - 1] != '|';
    if ((sample[at] != '.' && !brace) || !IsSpace(sample[at + 1])) continue;
    size_t next = at + 1;
    while (next < sample.size() && IsBlank(sample[next])) ++next;
    if (next == sample.size()) break;
    const bool ends_line = IsLineEnd(sample[next]) || sample[next] == '#';
    if (!ends_line && within_line) continue;
    if (!LooksLikeStart(sample.substr(next)) || !LooksLikeEnd(sample.substr(0, at))) continue;
    if (!ends_line) {
      within_line = next;
    } else if (const std::optional<size_t> boundary = NextLine(sample, next)) {
      return boundary;
    } else {
      break;
    }
  }
  return within_line;
}

}  // namespace

std::optional<size_t> PredictBoundary(Syntax syntax, std::string_view sample) {
  if (syntax == Syntax::kNTriples || syntax == Syntax::kNQuads) return NextLine(sample, 0);
  if (const auto boundary = FindPrefixBlock(sample.substr(0, kSearchBytes))) return boundary;
  return FindStatementEnd(sample, syntax == Syntax::kTriG);
}

}  // namespace ingot
