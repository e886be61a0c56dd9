#include "format/image/index_names.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/error.h"
#include "format/image/index_order.h"

namespace ingot {

std::vector<std::string> AllIndexes() {
  std::vector<std::string> names;
  for (const IndexOrder& order : kIndexOrders) names.emplace_back(order.name);
  names.emplace_back(kPredicateListsTable);
  names.emplace_back(kLiteralsTable);
  return names;
}

std::vector<std::string> ParseIndexList(std::string_view list) {
  std::vector<std::string> names;
  for (size_t start = 0, end = 0; start < list.size(); start = end + 1) {
    end = std::min(list.find_first_of(", ", start), list.size());
    if (end > start) names.emplace_back(list.substr(start, end - start));
  }
  if (names.empty()) {
    throw UsageError(
        fmt::format("the list of indexes is empty; choose from {}", JoinIndexes(AllIndexes())));
  }
  return SortIndexes(names);
}

std::vector<std::string> SortIndexes(const std::vector<std::string>& names) {
  std::vector<std::string> all = AllIndexes();
  for (const std::string& name : names) {
    if (std::ranges::count(all, name) > 0) continue;
    throw UsageError(
        fmt::format("there is no index \"{}\"; choose from {}", name, JoinIndexes(all)));
  }
  std::erase_if(all, [&](const std::string& name) { return std::ranges::count(names, name) == 0; });
  return all;
}

std::vector<std::string> WithRequiredIndexes(std::vector<std::string> names) {
  std::ranges::copy_if(AllIndexes(), std::back_inserter(names), IsRequiredIndex);
  return SortIndexes(names);
}

std::string JoinIndexes(const std::vector<std::string>& names) {
  std::string list;
  for (const std::string& name : names) list += (list.empty() ? "" : ",") + name;
  return list;
}

}  // namespace ingot
