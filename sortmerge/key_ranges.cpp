#include "sortmerge/key_ranges.h"

#include <algorithm>

namespace ingot {

KeySplitter::KeySplitter(std::span<const TableReader> tables, size_t count)
    : tables_(tables), starts_{0} {
  constexpr double kSamplesPerRange = 8;
  if (count <= 1) return;
  for (const TableReader& table : tables) items_per_range_ += static_cast<double>(table.items());
  items_per_range_ /= static_cast<double>(count);
  const double items_per_sample = std::max(items_per_range_ / kSamplesPerRange, 1.0);
  for (const TableReader& table : tables) {
    const auto samples = static_cast<size_t>(static_cast<double>(table.items()) / items_per_sample);
    starts_.push_back(starts_.back() + (table.items() == 0 ? 0 : samples + 1));
  }
}

double KeySplitter::ItemsPerSample(size_t table) const {
  return static_cast<double>(tables_[table].items()) /
         static_cast<double>(starts_[table + 1] - starts_[table]);
}

std::vector<std::string> KeySplitter::Read(size_t first, size_t end) const {
  std::vector<std::string> keys;
  for (size_t t = 0; t + 1 < starts_.size(); ++t) {
    // Runs tend to have similar keys, so each run is sampled at different positions.
    const double stagger = (static_cast<double>(t) + 0.5) / static_cast<double>(tables_.size());
    BlockCursor cursor(tables_[t], 0);
    for (size_t i = std::max(first, starts_[t]); i < std::min(end, starts_[t + 1]); ++i) {
      const double ordinal = (static_cast<double>(i - starts_[t]) + stagger) * ItemsPerSample(t);
      cursor.SeekOrdinal(std::min(static_cast<uint64_t>(ordinal), tables_[t].items() - 1));
      keys.push_back(cursor.entry().key);
    }
  }
  return keys;
}

std::vector<KeyRange> KeySplitter::Split(std::vector<std::string> keys,
                                         const Coarsen& coarsen) const {
  struct Sample {
    std::string key;
    double items;  // The number of items that the sample represents.
  };
  std::vector<Sample> samples;
  for (size_t t = 0; t + 1 < starts_.size(); ++t) {
    for (size_t i = starts_[t]; i < starts_[t + 1]; ++i)
      samples.push_back({std::move(keys[i]), ItemsPerSample(t)});
  }
  std::vector<KeyRange> ranges(1);
  std::ranges::sort(samples, {}, &Sample::key);
  double seen = 0;
  for (const Sample& sample : samples) {
    if (seen >= items_per_range_) {
      std::string key = coarsen ? coarsen(sample.key) : sample.key;
      if (key > ranges.back().from) {
        ranges.back().to = key;
        ranges.push_back({std::move(key), ""});
        seen = std::min(seen - items_per_range_, items_per_range_ / 2);
      }
    }
    seen += sample.items;
  }
  return ranges;
}

}  // namespace ingot
