#include "loader/infer/new_nodes.h"

#include <fmt/core.h>

#include <algorithm>

#include "loader/infer/fact_sets.h"
#include "loader/rewrite/remap_ids.h"
#include "runtime/ops/external_merge.h"
#include "runtime/ops/parallel_scan.h"

namespace ingot::infer {
namespace {

Table WriteNodeLabels(Workspace& workspace, const Table& nodes) {
  const ParallelScan scan(workspace, nodes, {.name = "infer/nodes/names", .phase = kInferPhase});
  return Concatenate(scan.Run<Table>([](const ScanRange& range, Task& task) {
    StringRunWriter writer(task.new_file());
    range.ForEachRowBatch([&](RowSpan rows) {
      for (size_t i = 0; i < rows.size; ++i) writer.Add(LabelOfNode(rows.column[0][i]));
    });
    return std::move(writer).Finish();
  }));
}

}  // namespace

std::optional<size_t> FindNonterminatingRule(const Facts& facts, const RuleStats& pending) {
  RuleStats all = facts.stats;
  all.Add(pending);
  const uint64_t node_limit = NestedNodeLimit(facts);
  const auto found = std::ranges::find_if(all.counters, [&](const RuleStats::Counters& rule) {
    return rule.nested_rounds > kMaxNestingRounds || rule.nested_nodes > node_limit;
  });
  if (found == all.counters.end()) return std::nullopt;
  return found - all.counters.begin();
}

std::string DescribeNonterminatingRule(const Rules& rules, size_t rule_id) {
  return fmt::format(
      "the rule {} does not terminate: it keeps creating blank nodes from blank nodes that rules "
      "created. The limit is {} such rounds, and {} such nodes plus {} for each explicit "
      "statement.\n"
      "A variable that occurs only in a conclusion creates a node for each match. Check its "
      "spelling.",
      rules.names[rule_id], FormatCount(kMaxNestingRounds), FormatCount(kMaxNestedNodes),
      kMaxNestedNodesPerStatement);
}

Table ListNewNodes(Workspace& workspace, const Facts& facts) {
  std::vector<FactSet> sets;
  for (const FactSet& set : std::span(facts.sets).subspan(1)) sets.push_back({set.pso});
  const auto filter = [](Order, RowSpan rows, Rows& kept, FactSorter&) {
    for (size_t i = rows.LowerBound({kNewNodeKey}); i < rows.size; ++i) {
      kept.Add({rows.column[1][i], rows.column[2][i]});
    }
  };
  std::vector<Table> runs;
  for (FactSet& set :
       FilterFactSets(workspace, "infer/nodes/find", sets, 0, [&] { return filter; }).sets) {
    if (set.pso.items() > 0) runs.push_back(std::move(set.pso));
  }
  return MergeDistinct(workspace, "infer/nodes/list", kInferPhase, std::move(runs));
}

std::string LabelOfNode(Id id) { return fmt::format("{}{:014x}", kNewNodeLabel, id - kNewNode); }

void AddNodesToDictionary(Workspace& workspace, const Facts& facts, const Table& nodes,
                          Table& dictionary, std::vector<std::vector<Table>>& indexes) {
  const uint64_t terms = dictionary.items() + nodes.items();
  const bool nodes_sort_last = facts.first_after_nodes > dictionary.items();
  const MergedTerms merged =
      MergeTerms(workspace, {.tables = {dictionary, WriteNodeLabels(workspace, nodes)}},
                 kDictionaryCoding, "infer/nodes/terms");
  workspace.stages().ReleaseFiles(nodes.paths());
  dictionary = merged.dictionary;
  if (dictionary.items() != terms) {
    throw Error(
        "two blank nodes that rules created have the same hash. Rename the rules that create blank "
        "nodes, which changes the hashes, and add --restart.");
  }
  IdRemapping remapping{.old_terms = terms, .new_terms = terms, .preserves_order = nodes_sort_last};
  remapping.for_each_pair = IdPairsOfRuns(workspace.job(), merged.ids, 0, 2);
  for (size_t i = 0; i < indexes.size(); ++i) {
    indexes[i] =
        Flatten(RemapIndexes(workspace, fmt::format("infer/nodes/{}", i), indexes[i], remapping));
  }
  workspace.stages().ReleaseFiles(merged.ids.paths());
}

}  // namespace ingot::infer
