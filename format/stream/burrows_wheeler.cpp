// The text is a chain through a table that is larger than the cache, so following it waits for
// memory at every byte. Here the chain is cut at every kStride-th row, several stretches are
// followed at once so that their waits overlap, and the stretches are put in order afterwards.

#include "format/stream/burrows_wheeler.h"

#include <algorithm>
#include <numeric>
#include <vector>

namespace ingot {
namespace {

constexpr uint32_t kStride = 1024;
constexpr size_t kLanes = 8;

// A link holds a row's first byte, and above it the row that follows in the text.
void Link(std::span<const char> last_column, const ByteCounts& counts, uint32_t* links) {
  ByteCounts next_row;
  std::exclusive_scan(counts.begin(), counts.end(), next_row.begin(), 0U);
  // Equal bytes come in runs, and each would wait for the count that the one before it stored.
  // The two halves rarely have the same run, so one walks up from the start and one down.
  ByteCounts last_row;
  std::inclusive_scan(counts.begin(), counts.end(), last_row.begin());
  auto high = static_cast<uint32_t>(last_column.size());
  for (uint32_t low = 0; low < high; ++low) {
    const auto first = static_cast<uint8_t>(last_column[low]);
    links[next_row[first]++] = low << 8 | first;
    // In the middle of an odd number of rows, this writes the same link again.
    const auto last = static_cast<uint8_t>(last_column[--high]);
    links[--last_row[last]] = high << 8 | last;
  }
}

// Part of the text, from a row that is a multiple of kStride.
struct ScanRange {
  const char* bytes = nullptr;
  size_t size = 0;  // Zero if it was not followed.
  uint32_t next_row = 0;
};

// Stops when a lane has no stretch left to start. No row is visited twice, so each lane's share of
// `scratch` is enough.
std::vector<ScanRange> FollowStretches(const uint32_t* links, size_t size, char* scratch) {
  std::vector<ScanRange> stretches((size + kStride - 1) / kStride);
  if (stretches.size() < kLanes) return stretches;
  const size_t lane_bytes = size / kLanes;
  uint32_t rows[kLanes];
  ScanRange* current[kLanes];
  size_t started = 0;
  const auto start = [&](size_t lane, size_t step) {
    rows[lane] = static_cast<uint32_t>(started) * kStride;
    current[lane] = &stretches[started++];
    current[lane]->bytes = scratch + lane * lane_bytes + step;
  };
  const auto stop = [&](size_t lane, size_t step) {
    current[lane]->size = scratch + lane * lane_bytes + step - current[lane]->bytes;
    current[lane]->next_row = rows[lane];
  };

  for (size_t lane = 0; lane < kLanes; ++lane) start(lane, 0);
  size_t step = 0;
  for (bool all_busy = true; all_busy; ++step) {
#pragma GCC unroll 16
    for (size_t lane = 0; lane < kLanes; ++lane) {
      const uint32_t link = links[rows[lane]];
      scratch[lane * lane_bytes + step] = static_cast<char>(link);
      rows[lane] = link >> 8;
      if (rows[lane] % kStride != 0) [[likely]]
        continue;
      stop(lane, step + 1);
      if (started < stretches.size()) {
        start(lane, step + 1);
      } else {
        all_busy = false;
      }
    }
  }
  for (size_t lane = 0; lane < kLanes; ++lane) stop(lane, step);
  return stretches;
}

}  // namespace

void InvertBurrowsWheeler(std::span<char> bytes, uint32_t origin, const ByteCounts& counts,
                          uint32_t* links, char* scratch) {
  Link(bytes, counts, links);
  const std::vector<ScanRange> stretches = FollowStretches(links, bytes.size(), scratch);
  // A text that repeats itself has a short chain, which this goes round several times.
  uint32_t row = origin;
  for (size_t done = 0; done < bytes.size();) {
    if (row % kStride == 0 && stretches[row / kStride].size > 0) {
      const ScanRange& stretch = stretches[row / kStride];
      const size_t size = std::min(stretch.size, bytes.size() - done);
      std::copy_n(stretch.bytes, size, &bytes[done]);
      done += size;
      row = stretch.next_row;
    } else {
      bytes[done++] = static_cast<char>(links[row]);
      row = links[row] >> 8;
    }
  }
}

}  // namespace ingot
