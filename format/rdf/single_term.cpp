#include "format/rdf/single_term.h"

#include <algorithm>

namespace ingot {
namespace {

constexpr std::string_view kWordDelimiters = " \t<>\"#()";

// Each Consume function removes a token from the front of `text`, and returns whether it was there.
bool ConsumePrefix(std::string_view& text, std::string_view start) {
  const bool found = text.starts_with(start);
  if (found) text.remove_prefix(start.size());
  return found;
}

void ConsumeSpaces(std::string_view& text) {
  text.remove_prefix(std::min(text.find_first_not_of(" \t"), text.size()));
}

bool ConsumeWord(std::string_view& text) {
  const std::string_view word = text.substr(0, text.find_first_of(kWordDelimiters));
  text.remove_prefix(word.size());
  return !word.empty() && word.back() != '.';
}

bool ConsumeIri(std::string_view& text) {
  const size_t end = text.find('>');
  if (!text.starts_with('<') || end == std::string_view::npos) return false;
  text.remove_prefix(end + 1);
  return true;
}

bool ConsumePlainTerm(std::string_view& text) {
  if (ConsumePrefix(text, "_:")) return ConsumeWord(text);
  if (!text.starts_with('"')) return ConsumeIri(text);
  size_t end = 1;
  while (end < text.size() && text[end] != '"') end += text[end] == '\\' ? 2 : 1;
  if (end >= text.size()) return false;
  text.remove_prefix(end + 1);
  if (ConsumePrefix(text, "^^")) return ConsumeIri(text);
  if (!ConsumePrefix(text, "@")) return true;
  const std::string_view before = text;
  return ConsumeWord(text) && before.substr(0, before.size() - text.size()).find_first_of(".:") ==
                                  std::string_view::npos;
}

}  // namespace

bool IsSingleTerm(std::string_view text) {
  if (text.find('\n') != std::string_view::npos || text.find('\r') != std::string_view::npos) {
    return false;
  }
  size_t depth = 0;  // Triple terms nest only in the object position.
  for (; ConsumePrefix(text, "<<("); ++depth) {
    for (int position = 0; position < 2; ++position) {
      ConsumeSpaces(text);
      if (!ConsumePlainTerm(text)) return false;
    }
    ConsumeSpaces(text);
  }
  if (!ConsumePlainTerm(text)) return false;
  for (; depth > 0; --depth) {
    ConsumeSpaces(text);
    if (!ConsumePrefix(text, ")>>")) return false;
  }
  return text.empty();
}

}  // namespace ingot
