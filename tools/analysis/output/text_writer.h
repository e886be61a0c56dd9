#pragma once

// Buffered text output, and the string helpers that the output formats share.

#include <fmt/core.h>

#include <functional>
#include <string>
#include <string_view>
#include <utility>

namespace ingot::analysis {

// Streams formatted text to a sink, so that no document is held in memory. Not thread-safe.
class TextWriter {
 public:
  explicit TextWriter(std::function<void(std::string_view)> sink) : sink_(std::move(sink)) {}

  template <class... Arguments>
  void Add(fmt::format_string<Arguments...> format, Arguments&&... arguments) {
    AddRaw(fmt::vformat(format, fmt::make_format_args(arguments...)));
  }
  void AddRaw(std::string_view text);
  // The destructor does not flush, so the caller must.
  void Flush();

 private:
  std::function<void(std::string_view)> sink_;
  std::string buffer_;
};

// Escapes `text` for element content or an attribute value in XML and HTML. Control characters and
// characters that XML forbids are written as \uXXXX.
std::string EscapeXml(std::string_view text);

// Returns a quoted string that is valid in both Turtle and JSON. Requires: `text` is UTF-8.
std::string QuoteString(std::string_view text);

// Concatenates `to_text(item)` for all items, with `separator` between them.
template <class Items, class ToText = std::identity>
std::string Join(const Items& items, std::string_view separator, ToText to_text = {}) {
  std::string joined;
  for (bool first = true; const auto& item : items) {
    joined.append(std::exchange(first, false) ? "" : separator) += std::invoke(to_text, item);
  }
  return joined;
}

}  // namespace ingot::analysis
