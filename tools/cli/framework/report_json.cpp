#include "tools/cli/framework/report_json.h"

#include <cmath>
#include <nlohmann/json.hpp>

namespace ingot::cli {

// Invalid UTF-8, which may occur in a file name, is replaced so that the report stays valid JSON.
ReportJson::ReportJson(std::string_view text)
    : text_(nlohmann::json(text).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace)) {}

ReportJson::ReportJson(double value)
    : text_(nlohmann::json(std::round(value * 1e6) / 1e6).dump()) {}

ReportJson& ReportJson::Set(std::string_view key, const ReportJson& value) {
  Insert(ReportJson(key).text_ + ": " + value.text_);
  return *this;
}

void ReportJson::Insert(const std::string& element) {
  text_.insert(text_.size() - 1, text_.size() > 2 ? ", " + element : element);
}

}  // namespace ingot::cli
