#include "loader/mapping/sql/database.h"

namespace ingot::mapping {

std::vector<std::vector<std::string>> ReadAllText(ResultSet& rows) {
  std::vector<std::vector<std::string>> texts;
  rows.Read([&](SqlRow row) {
    texts.emplace_back();
    for (const SqlValue& value : row) texts.back().emplace_back(value.text);
    return true;
  });
  return texts;
}

}  // namespace ingot::mapping
