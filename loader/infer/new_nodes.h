#pragma once

// The blank nodes that rules make for the free variables of their conclusions.

#include <optional>
#include <string>

#include "loader/build/merge_terms.h"
#include "loader/infer/facts.h"
#include "loader/infer/rules.h"

namespace ingot::infer {

// Starts the term of each. No label of an input can become this (format/rdf/blank_nodes.h), and
// only a shared one sorts after it.
inline constexpr std::string_view kNewNodeLabel = "_:ingot-anon-z-";

// Rules can go on for ever only by making nodes from new nodes. One may do that in this many
// rounds, and make this many nodes, and some more for each explicit statement.
inline constexpr uint64_t kMaxNestingRounds = 1000;
inline constexpr uint64_t kMaxNestedNodes = 1'000'000;
inline constexpr uint64_t kMaxNestedNodesPerStatement = 4;

inline uint64_t MostNestedNodes(const Facts& facts) {
  return kMaxNestedNodes + kMaxNestedNodesPerStatement * facts.explicit_statements;
}

// A rule that has passed a limit, also with the work in `more`, by its place in Rules::names.
std::optional<size_t> FindEndlessRule(const Facts& facts, const Tally& more = {});
std::string DescribeEndlessRule(const Rules& rules, size_t source);

// A stage: rows (provisional id), one for each node. Its final id follows those of the dictionary
// in this order, until AddNodesToDictionary.
Table ListNewNodes(Workspace& workspace, const Facts& facts);
// The term for a provisional id.
std::string NameOfNode(Id id);

// Stages: gives `dictionary` the names of `nodes`, and releases those. Where that changes ids, the
// runs of each of `indexes` are replaced.
void AddNodesToDictionary(Workspace& workspace, const Facts& facts, const Table& nodes,
                          Table& dictionary, std::vector<std::vector<Table>>& indexes);

}  // namespace ingot::infer
