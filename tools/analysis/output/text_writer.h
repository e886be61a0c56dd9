#pragma once

// Buffered text output, and the string helpers that the output formats share.

#include <fmt/core.h>

#include <functional>
#include <string>
#include <string_view>
#include <utility>

namespace ingot::analysis {

using TextSink = std::function<void(std::string_view)>;

// Streams formatted text to a sink, so that no document is held in memory. Not thread-safe.
class TextWriter {
 public:
  explicit TextWriter(TextSink sink) : sink_(std::move(sink)) {}

  template <class... Arguments>
  void Add(fmt::format_string<Arguments...> format, Arguments&&... arguments) {
    AddFormatted(format, fmt::make_format_args(arguments...));
  }
  void AddRaw(std::string_view text);
  // The destructor does not flush, so the caller must.
  void Flush();

 private:
  void AddFormatted(fmt::string_view format, fmt::format_args arguments);

  TextSink sink_;
  std::string buffer_;
};

// Escapes `text` for element content or an attribute value in XML and HTML. Control characters and
// characters that XML forbids are written as \uXXXX.
std::string EscapeXml(std::string_view text);

// Returns a quoted string that is valid in both Turtle and JSON. Requires: `text` is UTF-8.
std::string QuoteString(std::string_view text);

template <class Strings>
std::string Join(const Strings& strings, std::string_view separator) {
  std::string joined;
  bool first = true;
  for (const auto& text : strings)
    joined.append(std::exchange(first, false) ? "" : separator) += text;
  return joined;
}

// Returns text such as "1 class" or "2,000 classes".
std::string CountedClasses(uint64_t count);

}  // namespace ingot::analysis
