#include "sortmerge/merge_plan.h"

#include <algorithm>

namespace ingot {
namespace {

struct Sample {
  std::string key;
  double items;  // How many it stands for.
};

// Reads directories only.
std::vector<Sample> SampleKeys(std::span<const TableReader> tables, double items_per_sample) {
  std::vector<Sample> samples;
  for (size_t t = 0; t < tables.size(); ++t) {
    const auto items = static_cast<double>(tables[t].items());
    if (items == 0) continue;
    const auto count = static_cast<size_t>(items / items_per_sample) + 1;
    const double step = items / static_cast<double>(count);
    // Runs tend to be alike, so each is sampled at other places.
    const double stagger = (static_cast<double>(t) + 0.5) / static_cast<double>(tables.size());
    BlockCursor cursor(tables[t], 0);
    for (size_t i = 0; i < count; ++i) {
      cursor.SeekOrdinal(static_cast<uint64_t>((static_cast<double>(i) + stagger) * step));
      if (!cursor.AtEnd()) samples.push_back({cursor.entry().key, step});
    }
  }
  return samples;
}

std::vector<uint64_t> GroupGreedily(std::span<const uint64_t> costs, size_t fan_in,
                                    uint64_t memory_bytes) {
  std::vector<uint64_t> ends;
  for (size_t start = 0, end = 0; start < costs.size(); start = end) {
    for (uint64_t cost = 0; end < costs.size() && end - start < fan_in; ++end) {
      cost += costs[end];
      if (cost > memory_bytes && end - start >= 2) break;
    }
    ends.push_back(end);
  }
  return ends;
}

}  // namespace

std::vector<KeySpan> SplitKeys(std::span<const TableReader> tables, size_t count,
                               const std::function<std::string(const std::string&)>& coarsen) {
  constexpr double kSamplesPerSpan = 8;
  std::vector<KeySpan> spans(1);
  if (count <= 1) return spans;
  double items = 0;
  for (const TableReader& table : tables) items += static_cast<double>(table.items());
  const double share = items / static_cast<double>(count);
  std::vector<Sample> samples = SampleKeys(tables, std::max(share / kSamplesPerSpan, 1.0));
  std::ranges::sort(samples, {}, &Sample::key);
  double seen = 0;
  for (const Sample& sample : samples) {
    if (seen >= share) {
      std::string key = coarsen ? coarsen(sample.key) : sample.key;
      if (key > spans.back().from) {
        spans.back().to = key;
        spans.push_back({std::move(key), ""});
        seen = std::min(seen - share, share / 2);
      }
    }
    seen += sample.items;
  }
  return spans;
}

std::vector<uint64_t> GroupRuns(std::span<const uint64_t> costs, size_t fan_in,
                                uint64_t memory_bytes) {
  std::vector<uint64_t> fewest = GroupGreedily(costs, fan_in, memory_bytes);
  if (fewest.size() <= 1) return fewest;
  const size_t even = std::max<size_t>((costs.size() + fewest.size() - 1) / fewest.size(), 2);
  return GroupGreedily(costs, even, memory_bytes);
}

}  // namespace ingot
