#include "loader/mapping/sql/database.h"

namespace ingot::mapping {

std::vector<std::vector<std::string>> TextsOf(Rows& rows) {
  std::vector<std::vector<std::string>> texts;
  rows.Read([&](Row row) {
    texts.emplace_back();
    for (const Value& value : row) texts.back().emplace_back(value.text);
    return true;
  });
  return texts;
}

}  // namespace ingot::mapping
