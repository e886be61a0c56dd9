#include "format/rdf/term_extent.h"

#include <algorithm>

namespace ingot {
namespace {

constexpr std::string_view kEndsWord = " \t<>\"#()";

// Each of these takes its part off the front of `text`, and returns whether it was there.
bool TakeStart(std::string_view& text, std::string_view start) {
  const bool found = text.starts_with(start);
  if (found) text.remove_prefix(start.size());
  return found;
}

void TakeSpaces(std::string_view& text) {
  text.remove_prefix(std::min(text.find_first_not_of(" \t"), text.size()));
}

bool TakeWord(std::string_view& text) {
  const std::string_view word = text.substr(0, text.find_first_of(kEndsWord));
  text.remove_prefix(word.size());
  return !word.empty() && word.back() != '.';
}

bool TakeIri(std::string_view& text) {
  const size_t end = text.find('>');
  if (!text.starts_with('<') || end == std::string_view::npos) return false;
  text.remove_prefix(end + 1);
  return true;
}

bool TakePlainTerm(std::string_view& text) {
  if (TakeStart(text, "_:")) return TakeWord(text);
  if (!text.starts_with('"')) return TakeIri(text);
  size_t end = 1;
  while (end < text.size() && text[end] != '"') end += text[end] == '\\' ? 2 : 1;
  if (end >= text.size()) return false;
  text.remove_prefix(end + 1);
  if (TakeStart(text, "^^")) return TakeIri(text);
  if (!TakeStart(text, "@")) return true;
  const std::string_view before = text;
  return TakeWord(text) && before.substr(0, before.size() - text.size()).find_first_of(".:") ==
                               std::string_view::npos;
}

}  // namespace

bool IsOneTerm(std::string_view text) {
  if (text.find('\n') != std::string_view::npos || text.find('\r') != std::string_view::npos) {
    return false;
  }
  size_t depth = 0;  // Only an object can be a triple term again.
  for (; TakeStart(text, "<<("); ++depth) {
    for (int place = 0; place < 2; ++place) {
      TakeSpaces(text);
      if (!TakePlainTerm(text)) return false;
    }
    TakeSpaces(text);
  }
  if (!TakePlainTerm(text)) return false;
  for (; depth > 0; --depth) {
    TakeSpaces(text);
    if (!TakeStart(text, ")>>")) return false;
  }
  return text.empty();
}

}  // namespace ingot
