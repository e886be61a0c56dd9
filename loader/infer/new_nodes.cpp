#include "loader/infer/new_nodes.h"

#include <fmt/core.h>

#include <algorithm>

#include "loader/infer/levels.h"
#include "loader/rewrite/translate.h"
#include "runtime/ops/external_merge.h"
#include "runtime/ops/parallel_scan.h"

namespace ingot::infer {
namespace {

Table NameNodes(Workspace& workspace, const Table& nodes) {
  const ParallelScan stretches(workspace, nodes,
                               {.name = "infer/nodes/names", .phase = kInferPhase});
  return Concatenate(stretches.Run<Table>([](const ScanRange& stretch, Task& task) {
    TermRunWriter writer(task.new_file());
    stretch.ForEachRows([&](RowSpan rows) {
      for (size_t i = 0; i < rows.size; ++i) writer.Add(NameOfNode(rows.column[0][i]));
    });
    return std::move(writer).Finish();
  }));
}

}  // namespace

std::optional<size_t> FindEndlessRule(const Facts& facts, const Tally& more) {
  Tally all = facts.tally;
  all.AddRounds(more);
  const uint64_t most = MostNestedNodes(facts);
  const auto endless = std::ranges::find_if(all.sources, [&](const Tally::Source& source) {
    return source.nested_rounds > kMaxNestingRounds || source.nested_nodes > most;
  });
  if (endless == all.sources.end()) return std::nullopt;
  return endless - all.sources.begin();
}

std::string DescribeEndlessRule(const Rules& rules, size_t source) {
  return fmt::format(
      "the rule {} does not end: it keeps making blank nodes from blank nodes that rules made. The "
      "limit is {} rounds of that, and {} such nodes plus {} for each explicit statement.\n"
      "A variable that only a conclusion has makes a new node for each match. Check its spelling.",
      rules.names[source], FormatCount(kMaxNestingRounds), FormatCount(kMaxNestedNodes),
      kMaxNestedNodesPerStatement);
}

Table ListNewNodes(Workspace& workspace, const Facts& facts) {
  std::vector<Level> levels;
  for (const Level& level : std::span(facts.levels).subspan(1)) levels.push_back({level.pso});
  const auto sieve = [](Order, RowSpan rows, Rows& kept, FactSorter&) {
    for (size_t i = rows.LowerBound({kNewNodeKey}); i < rows.size; ++i) {
      kept.Add({rows.column[1][i], rows.column[2][i]});
    }
  };
  std::vector<Table> runs;
  for (Level& level :
       SiftLevels(workspace, "infer/nodes/find", levels, 0, [&] { return sieve; }).levels) {
    if (level.pso.items() > 0) runs.push_back(std::move(level.pso));
  }
  return MergeDistinct(workspace, "infer/nodes/list", kInferPhase, std::move(runs));
}

std::string NameOfNode(Id id) { return fmt::format("{}{:014x}", kNewNodeLabel, id - kNewNode); }

void AddNodesToDictionary(Workspace& workspace, const Facts& facts, const Table& nodes,
                          Table& dictionary, std::vector<std::vector<Table>>& indexes) {
  const uint64_t terms = dictionary.items() + nodes.items();
  const bool come_last = facts.first_after_nodes > dictionary.items();
  const MergedTerms merged = MergeTerms(workspace, {dictionary, NameNodes(workspace, nodes)}, {},
                                        kDictionaryCoding, "infer/nodes/terms");
  workspace.stages().ReleaseFiles(nodes.paths());
  dictionary = merged.dictionary;
  if (dictionary.items() != terms) {
    throw Error(
        "two blank nodes that rules made have the same hash. Rename the rules that make blank "
        "nodes, which gives them other hashes, and add --restart.");
  }
  IdChange change{.old_terms = terms, .new_terms = terms, .keeps_order = come_last};
  change.read = ReadIdsOfRuns(workspace.job(), merged.ids, 0, 2);
  for (size_t i = 0; i < indexes.size(); ++i) {
    const std::vector<Table> old = std::exchange(indexes[i], {});
    for (auto& runs : TranslateIndexes(workspace, fmt::format("infer/nodes/{}", i), old, change)) {
      std::ranges::move(runs, std::back_inserter(indexes[i]));
    }
  }
  workspace.stages().ReleaseFiles(merged.ids.paths());
}

}  // namespace ingot::infer
