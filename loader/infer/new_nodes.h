#pragma once

// New nodes are the blank nodes that rules create for the free variables of their conclusions.
// This file limits their number, and gives them labels and final ids.

#include <optional>
#include <string>

#include "loader/build/merge_terms.h"
#include "loader/infer/facts.h"
#include "loader/infer/rules.h"

namespace ingot::infer {

// The prefix of every new node's label. No label in an input maps to it (format/rdf/blank_nodes.h),
// and only shared labels sort after it.
inline constexpr std::string_view kNewNodeLabel = "_:ingot-anon-z-";

// Inference can fail to terminate only by creating nested nodes, that is, new nodes from new nodes.
// Each rule may do so in a limited number of rounds, and for a limited number of nodes.
inline constexpr uint64_t kMaxNestingRounds = 1000;
inline constexpr uint64_t kMaxNestedNodes = 1'000'000;
inline constexpr uint64_t kMaxNestedNodesPerStatement = 4;

inline uint64_t NestedNodeLimit(const Facts& facts) {
  return kMaxNestedNodes + kMaxNestedNodesPerStatement * facts.explicit_statements;
}

// Returns the id of a rule that exceeds a limit, counting both `facts.stats` and `pending`.
std::optional<size_t> FindNonterminatingRule(const Facts& facts, const RuleStats& pending = {});
std::string DescribeNonterminatingRule(const Rules& rules, size_t rule_id);

// Returns a table with one row for each new node, sorted by provisional id. Until
// AddNodesToDictionary, the nodes are numbered in this order after the last id of the dictionary.
Table ListNewNodes(Workspace& workspace, const Facts& facts);
// Returns the blank node term for a provisional id.
std::string LabelOfNode(Id id);

// Merges the labels of `nodes` into `dictionary`, and releases `nodes`. If that changes any ids,
// the runs of each of `indexes` are replaced by remapped ones.
void AddNodesToDictionary(Workspace& workspace, const Facts& facts, const Table& nodes,
                          Table& dictionary, std::vector<std::vector<Table>>& indexes);

}  // namespace ingot::infer
