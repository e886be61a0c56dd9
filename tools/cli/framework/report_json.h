#pragma once

// Builds the JSON that commands print for --json.

#include <cstdint>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

namespace ingot::cli {

// A write-only JSON value, stored as serialized text. Object keys stay in insertion order.
class ReportJson {
 public:
  // Creates an empty object.
  ReportJson() = default;
  // NOLINTBEGIN(google-explicit-constructor): implicit conversions keep calls of Set short.
  ReportJson(std::string_view text);
  ReportJson(const std::string& text) : ReportJson(std::string_view(text)) {}
  ReportJson(const char* text) : ReportJson(std::string_view(text)) {}
  ReportJson(bool value) : text_(value ? "true" : "false") {}
  ReportJson(double value);
  template <class T>
  requires std::is_integral_v<T> ReportJson(T value) : text_(std::to_string(value)) {}
  template <class T>
  ReportJson(const std::vector<T>& values) : text_("[]") {
    for (const T& value : values) Insert(ReportJson(value).text_);
  }
  // NOLINTEND(google-explicit-constructor)

  // Creates an object from a range of key-value pairs.
  template <class Pairs>
  static ReportJson ObjectOf(const Pairs& pairs) {
    ReportJson object;
    for (const auto& [key, value] : pairs) object.Set(key, value);
    return object;
  }

  // Requires: this value is an object that does not contain `key`.
  ReportJson& Set(std::string_view key, const ReportJson& value);

  const std::string& text() const { return text_; }

 private:
  void Insert(const std::string& element);

  std::string text_ = "{}";
};

}  // namespace ingot::cli
