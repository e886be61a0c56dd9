#include "sortmerge/merge_plan.h"

#include <algorithm>

namespace ingot {
namespace {

struct Sample {
  std::string key;
  double items;  // How many it stands for.
};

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

KeySplitter::KeySplitter(std::span<const TableReader> tables, size_t count)
    : tables_(tables), starts_{0} {
  constexpr double kSamplesPerSpan = 8;
  if (count <= 1) return;
  for (const TableReader& table : tables) share_ += static_cast<double>(table.items());
  share_ /= static_cast<double>(count);
  const double items_per_sample = std::max(share_ / kSamplesPerSpan, 1.0);
  for (const TableReader& table : tables) {
    const auto samples = static_cast<size_t>(static_cast<double>(table.items()) / items_per_sample);
    starts_.push_back(starts_.back() + (table.items() == 0 ? 0 : samples + 1));
  }
}

double KeySplitter::StepIn(size_t table) const {
  return static_cast<double>(tables_[table].items()) /
         static_cast<double>(starts_[table + 1] - starts_[table]);
}

std::vector<std::string> KeySplitter::Read(size_t first, size_t end) const {
  std::vector<std::string> keys;
  for (size_t t = 0; t + 1 < starts_.size(); ++t) {
    // Runs tend to be alike, so each is sampled at other places.
    const double stagger = (static_cast<double>(t) + 0.5) / static_cast<double>(tables_.size());
    BlockCursor cursor(tables_[t], 0);
    for (size_t i = std::max(first, starts_[t]); i < std::min(end, starts_[t + 1]); ++i) {
      const double ordinal = (static_cast<double>(i - starts_[t]) + stagger) * StepIn(t);
      cursor.SeekOrdinal(std::min(static_cast<uint64_t>(ordinal), tables_[t].items() - 1));
      keys.push_back(cursor.entry().key);
    }
  }
  return keys;
}

std::vector<KeySpan> KeySplitter::Split(std::vector<std::string> keys,
                                        const Coarsen& coarsen) const {
  std::vector<Sample> samples;
  for (size_t t = 0; t + 1 < starts_.size(); ++t) {
    for (size_t i = starts_[t]; i < starts_[t + 1]; ++i)
      samples.push_back({std::move(keys[i]), StepIn(t)});
  }
  std::vector<KeySpan> spans(1);
  std::ranges::sort(samples, {}, &Sample::key);
  double seen = 0;
  for (const Sample& sample : samples) {
    if (seen >= share_) {
      std::string key = coarsen ? coarsen(sample.key) : sample.key;
      if (key > spans.back().from) {
        spans.back().to = key;
        spans.push_back({std::move(key), ""});
        seen = std::min(seen - share_, share_ / 2);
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
