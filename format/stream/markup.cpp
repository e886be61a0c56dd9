#include "format/stream/markup.h"

#include <algorithm>

#include "format/rdf/characters.h"

namespace ingot::stream {
namespace {

bool IsNameByte(char c) {
  return IsAsciiAlphanumeric(c) || static_cast<uint8_t>(c) >= 0x80 || c == ':' || c == '_' ||
         c == '-' || c == '.';
}

std::string_view NameAt(std::string_view text) {
  return {text.begin(), std::ranges::find_if_not(text, IsNameByte)};
}

// Returns the offset of the first character in `ends` that is not between quotes.
size_t FindUnquoted(std::string_view text, std::string_view ends) {
  for (size_t at = 0; at < text.size(); ++at) {
    if (ends.find(text[at]) != std::string_view::npos) return at;
    if (text[at] == '"' || text[at] == '\'') at = text.find(text[at], at + 1);
    if (at == std::string_view::npos) break;
  }
  return std::string_view::npos;
}

}  // namespace

bool StartsAsMarkup(std::string_view text) {
  if (!text.starts_with('<')) return false;
  const std::string_view tag = text.substr(1, text.find('>') - 1);
  const size_t space = tag.find_first_of(" \t\r\n");
  if (tag.starts_with('?') || tag.starts_with('!'))
    return space != std::string_view::npos || tag.starts_with("!--");
  const std::string_view name = NameAt(tag);
  if (name.empty()) return false;
  // Unlike an IRI, a tag can have attributes or a matching end tag.
  if (name.size() == space && tag.find('=') != std::string_view::npos) return true;
  if (name.size() != tag.size()) return false;
  const std::string_view next = text.substr(std::min(text.size(), tag.size() + 2));
  if (!EqualsIgnoringCase(name, "html") && !next.starts_with('<') && name != "TriX") {
    return text.substr(0, text.find_last_not_of(" \t\r\n") + 1).ends_with('>') &&
           next.find("</") != std::string_view::npos && next.find(" .") == std::string_view::npos;
  }
  for (size_t at = next.find("</"); at != std::string_view::npos; at = next.find("</", at + 2)) {
    const std::string_view closed = NameAt(next.substr(at + 2));
    if (closed == name || EqualsIgnoringCase(closed, "title")) return true;
  }
  return false;
}

std::optional<RootElement> FindRootElement(std::string_view text) {
  for (size_t start = text.find('<'); start != std::string_view::npos; start = text.find('<')) {
    text.remove_prefix(start + 1);
    // A DOCTYPE is skipped only up to its '['. Its inner declarations are then skipped one by one.
    const size_t end = text.starts_with("!--") ? text.find("-->")
                       : text.starts_with('?') ? text.find("?>")
                       : text.starts_with('!') ? FindUnquoted(text, "[>")
                                               : FindUnquoted(text, ">");
    if (end == std::string_view::npos) break;
    if (const std::string_view name = NameAt(text); !name.empty()) {
      return RootElement{name.substr(name.find(':') + 1), text.substr(0, end)};
    }
    text.remove_prefix(end);
  }
  return std::nullopt;
}

}  // namespace ingot::stream
