#include "sortmerge/multi_pass_merge.h"

#include <algorithm>
#include <numeric>

#include "sortmerge/row_merger.h"
#include "sortmerge/string_merger.h"

namespace ingot {
namespace {

std::vector<RunGroup> GroupGreedily(std::span<const uint64_t> costs, size_t fan_in,
                                    uint64_t memory_bytes) {
  std::vector<RunGroup> groups;
  for (size_t first = 0, end = 0; first < costs.size(); first = end) {
    for (uint64_t cost = 0; end < costs.size() && end - first < fan_in; ++end) {
      cost += costs[end];
      if (cost > memory_bytes && end - first >= 2) break;
    }
    groups.push_back({first, end});
  }
  return groups;
}

}  // namespace

std::vector<RunGroup> GroupRunsEvenly(std::span<const uint64_t> costs, size_t fan_in,
                                      uint64_t memory_bytes) {
  std::vector<RunGroup> fewest = GroupGreedily(costs, fan_in, memory_bytes);
  if (fewest.size() <= 1) return fewest;
  const size_t even = std::max<size_t>((costs.size() + fewest.size() - 1) / fewest.size(), 2);
  return GroupGreedily(costs, even, memory_bytes);
}

std::vector<RunGroup> GroupExcessRuns(std::span<const uint64_t> costs, size_t fan_in,
                                      uint64_t memory_bytes) {
  if (costs.empty()) return {};
  fan_in = std::clamp<uint64_t>(memory_bytes / std::ranges::max(costs), 2, fan_in);
  if (costs.size() <= fan_in) return {{0, costs.size()}};
  std::vector<RunGroup> groups;
  for (size_t first = 0, excess = costs.size() - fan_in; first < costs.size();) {
    const size_t size = std::min({fan_in, excess + 1, costs.size() - first});
    groups.push_back({first, first + size});
    first += size;
    excess -= size - 1;
  }
  return groups;
}

MultiPassMerge::MultiPassMerge(FileSystem& files, std::vector<Table> runs, ItemKind items,
                               size_t read_ahead)
    : files_(files), items_(items), read_ahead_(read_ahead) {
  SetRuns(std::move(runs));
}

void MultiPassMerge::RunIntermediatePasses(const std::function<std::vector<RunGroup>()>& plan,
                                           const std::function<std::vector<Table>()>& merge) {
  for (groups_ = plan(); groups_.size() > 1; groups_ = plan()) {
    SetRuns(merge());
    ++pass_;
  }
}

uint64_t MultiPassMerge::Cost(RunGroup group) const {
  const std::span<const uint64_t> group_costs = costs().subspan(group.first, group.size());
  return std::accumulate(group_costs.begin(), group_costs.end(), uint64_t{0});
}

void MultiPassMerge::SetRuns(std::vector<Table> runs) {
  readers_.clear();
  costs_.clear();
  largest_block_ = 0;
  runs_ = std::move(runs);
  for (const Table& run : runs_) {
    readers_.emplace_back(files_, run);
    costs_.push_back(read_ahead_ + (items_ == ItemKind::kRows ? RowMerger::kBytesPerTable
                                                              : StringMerger::BytesFor(run)));
    largest_block_ = std::max(largest_block_, run.largest_block);
  }
}

}  // namespace ingot
