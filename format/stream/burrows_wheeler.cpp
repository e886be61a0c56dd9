// The text is a linked list through a table that is larger than the CPU cache, so a plain traversal
// has a cache miss at every byte. This code divides the list at every kStride-th row, follows
// several subchains at once so that their misses overlap, and then puts the subchains in order.

#include "format/stream/burrows_wheeler.h"

#include <algorithm>
#include <numeric>
#include <vector>

namespace ingot::stream {
namespace {

constexpr uint32_t kStride = 1024;
constexpr size_t kLanes = 8;

// A link has a row's first byte in its low 8 bits, and the text's next row in the other bits.
void BuildLinks(std::span<const char> last_column, const ByteCounts& counts, uint32_t* links) {
  ByteCounts next_row;
  std::exclusive_scan(counts.begin(), counts.end(), next_row.begin(), 0U);
  // Equal bytes come in runs, in which each step depends on the counter that the previous one
  // stored. Walking inwards from both ends gives two dependency chains that are rarely the same.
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

// A part of the text that starts at a row whose number is a multiple of kStride.
struct Subchain {
  const char* bytes = nullptr;
  size_t size = 0;  // Zero if the subchain was not followed.
  uint32_t next_row = 0;
};

// Follows kLanes subchains at a time, until a lane finds no subchain left to start. No row is
// visited twice, so an equal part of `scratch` is enough for each lane.
std::vector<Subchain> FollowSubchains(const uint32_t* links, size_t size, char* scratch) {
  std::vector<Subchain> subchains((size + kStride - 1) / kStride);
  if (subchains.size() < kLanes) return subchains;
  const size_t lane_bytes = size / kLanes;
  uint32_t rows[kLanes];
  Subchain* current[kLanes];
  size_t started = 0;
  const auto start = [&](size_t lane, size_t step) {
    rows[lane] = static_cast<uint32_t>(started) * kStride;
    current[lane] = &subchains[started++];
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
      if (started < subchains.size()) {
        start(lane, step + 1);
      } else {
        all_busy = false;
      }
    }
  }
  for (size_t lane = 0; lane < kLanes; ++lane) stop(lane, step);
  return subchains;
}

}  // namespace

void InvertBurrowsWheeler(std::span<char> bytes, uint32_t origin, const ByteCounts& counts,
                          uint32_t* links, char* scratch) {
  BuildLinks(bytes, counts, links);
  const std::vector<Subchain> subchains = FollowSubchains(links, bytes.size(), scratch);
  // A periodic text has a short cycle, which this loop traverses several times.
  uint32_t row = origin;
  for (size_t done = 0; done < bytes.size();) {
    if (row % kStride == 0 && subchains[row / kStride].size > 0) {
      const Subchain& subchain = subchains[row / kStride];
      const size_t size = std::min(subchain.size, bytes.size() - done);
      std::copy_n(subchain.bytes, size, &bytes[done]);
      done += size;
      row = subchain.next_row;
    } else {
      bytes[done++] = static_cast<char>(links[row]);
      row = links[row] >> 8;
    }
  }
}

}  // namespace ingot::stream
