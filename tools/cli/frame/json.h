#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

namespace ingot {

// A JSON value for a report. The keys of an object keep their order.
class Json {
 public:
  // An empty object.
  Json() = default;
  // NOLINTBEGIN(google-explicit-constructor): a report reads best without naming this type.
  Json(std::string_view text);
  Json(const std::string& text) : Json(std::string_view(text)) {}
  Json(const char* text) : Json(std::string_view(text)) {}
  Json(bool value) : text_(value ? "true" : "false") {}
  Json(double value);
  template <class T>
  requires std::is_integral_v<T> Json(T value) : text_(std::to_string(value)) {}
  template <class T>
  Json(const std::vector<T>& values) : text_("[]") {
    for (const T& value : values) Insert(Json(value).text_);
  }
  // NOLINTEND(google-explicit-constructor)

  // An object from any range of pairs.
  template <class Pairs>
  static Json ObjectOf(const Pairs& pairs) {
    Json object;
    for (const auto& [key, value] : pairs) object.Set(key, value);
    return object;
  }

  // Requires: this is an object, without `key`.
  Json& Set(std::string_view key, const Json& value);

  const std::string& text() const { return text_; }

 private:
  void Insert(const std::string& element);

  std::string text_ = "{}";
};

}  // namespace ingot
