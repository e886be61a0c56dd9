#pragma once

// The names of all possible indexes: the orders of index_order.h, and two lookup tables.

#include <string>
#include <string_view>
#include <vector>

namespace ingot {

// The rows of the lookup tables are described in lookup_tables.h.
inline constexpr std::string_view kPredicateListsTable = "predicate-lists";
inline constexpr std::string_view kLiteralsTable = "literals";

// Returns the names of all indexes: first the orders, then the lookup tables.
std::vector<std::string> AllIndexes();

// Parses a list such as "spo,literals", and applies SortIndexes. Throws UsageError for an empty
// list or an unknown name.
std::vector<std::string> ParseIndexList(std::string_view list);

// Returns the distinct `names` in the order of AllIndexes. Throws UsageError for an unknown name.
std::vector<std::string> SortIndexes(const std::vector<std::string>& names);

// Every image has pso and pos.
inline bool IsRequiredIndex(std::string_view name) { return name == "pso" || name == "pos"; }
// Adds pso and pos to `names`, and applies SortIndexes.
std::vector<std::string> WithRequiredIndexes(std::vector<std::string> names);

// Returns `names` separated by commas, as ParseIndexList accepts them.
std::string JoinIndexes(const std::vector<std::string>& names);

}  // namespace ingot
