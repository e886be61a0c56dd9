#include "tools/cli/frame/json.h"

#include <cmath>
#include <nlohmann/json.hpp>

namespace ingot {

// A file's name need not be UTF-8, but a report must be.
Json::Json(std::string_view text)
    : text_(nlohmann::json(text).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace)) {}

Json::Json(double value) : text_(nlohmann::json(std::round(value * 1e6) / 1e6).dump()) {}

Json& Json::Set(std::string_view key, const Json& value) {
  Insert(Json(key).text_ + ": " + value.text_);
  return *this;
}

void Json::Insert(const std::string& element) {
  text_.insert(text_.size() - 1, text_.size() > 2 ? ", " + element : element);
}

}  // namespace ingot
