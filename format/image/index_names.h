#pragma once

// The indexes that an image can have: the orders of index_order.h, and two lookup tables.

#include <string>
#include <string_view>
#include <vector>

namespace ingot {

// Their rows are described in lookup_tables.h.
inline constexpr std::string_view kPredicateListsTable = "predicate-lists";
inline constexpr std::string_view kLiteralsTable = "literals";

// All of them, the orders first.
std::vector<std::string> AllIndexes();

// The names in a list such as "spo,literals", as SortIndexes leaves them. Throws UsageError for an
// empty list or an unknown name.
std::vector<std::string> ParseIndexList(std::string_view list);

// Each of `names` once, in the order of AllIndexes. Throws UsageError for an unknown name.
std::vector<std::string> SortIndexes(const std::vector<std::string>& names);

// Every image has pso and pos.
inline bool IsRequiredIndex(std::string_view name) { return name == "pso" || name == "pos"; }
// As SortIndexes, with those two added.
std::vector<std::string> WithRequiredIndexes(std::vector<std::string> names);

// The reverse of ParseIndexList.
std::string JoinIndexes(const std::vector<std::string>& names);

}  // namespace ingot
