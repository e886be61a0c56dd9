#pragma once

#include <fmt/core.h>

#include <functional>
#include <string>
#include <string_view>
#include <utility>

namespace ingot::analysis {

using TextSink = std::function<void(std::string_view)>;

// A document on its way out, so that it is never held whole. Not thread-safe.
class Text {
 public:
  explicit Text(TextSink sink) : sink_(std::move(sink)) {}

  template <class... Arguments>
  void Add(fmt::format_string<Arguments...> format, Arguments&&... arguments) {
    AddFormatted(format, fmt::make_format_args(arguments...));
  }
  void AddRaw(std::string_view text);
  // Call it at the end.
  void Flush();

 private:
  void AddFormatted(fmt::string_view format, fmt::format_args arguments);

  TextSink sink_;
  std::string buffer_;
};

// As the content of an element, or the value of an attribute, in XML and HTML. What XML can't hold
// or a terminal would obey is spelled as \uXXXX.
std::string Escaped(std::string_view text);

// As a string of Turtle, which is also one of JSON. Requires: `text` is UTF-8.
std::string InQuotes(std::string_view text);

// A range of strings, with `between` between them.
template <class Strings>
std::string Joined(const Strings& strings, std::string_view between) {
  std::string joined;
  bool first = true;
  for (const auto& text : strings)
    joined.append(std::exchange(first, false) ? "" : between) += text;
  return joined;
}

// "1 class", "2,000 classes"
std::string CountedClasses(uint64_t count);

}  // namespace ingot::analysis
