#pragma once

// Run generation for an external sort of strings. Only the terms of a chunk take another path,
// through StringSet, which also removes duplicates.

#include <cstdint>
#include <functional>
#include <span>
#include <string_view>
#include <vector>

#include "base/memory_account.h"
#include "base/pages.h"
#include "base/table/table.h"
#include "base/units.h"
#include "sortmerge/sort_strings.h"

namespace ingot {

// Buffers strings, and writes them as a sorted run whenever the buffer is full. Duplicates are
// retained. Not thread-safe.
class StringSpiller {
 public:
  // This keeps the offsets of the entries within 32 bits.
  static constexpr uint64_t kMaxMemoryBytes = 8 * kGiB;

  struct Options {
    // The limit for bytes(), which is capped at kMaxMemoryBytes. A single string may exceed it.
    uint64_t memory_bytes = kMaxMemoryBytes;
    // If this is set, the buffer is reserved in it, and Add may throw what its Reserve throws.
    MemoryAccount* account = nullptr;
    // Promises that the strings are distinct and contain no zero byte, which allows a faster sort.
    bool distinct_without_zeros = false;
    // Only this many of the smallest strings are needed, as for LIMIT. Others may be dropped.
    uint64_t top_k = UINT64_MAX;
  };

  // `new_file` may be empty if nothing is ever spilled.
  StringSpiller(NewFile new_file, const Options& options);

  // Calls Spill first if the buffer has no room for `text`. Requires: `text` is under 4 GiB.
  void Add(std::string_view text);
  // Returns whether Add would buffer `text` without a spill. An empty buffer always has room.
  bool HasRoomFor(std::string_view text) const;
  // Returns whether Add would have to enlarge the buffer for `text`.
  bool MustGrowFor(std::string_view text) const { return BytesWith(text) > buffer_.size(); }

  // These describe the buffered strings. bytes() includes the memory for sorting them.
  bool empty() const { return count_ == 0; }
  uint64_t bytes() const { return used_ + count_ * kSortBytesPerString; }

  // Writes the buffered strings as a run, if there are any, and passes each of them to `observe`.
  void Spill(const std::function<void(std::string_view)>& observe = {});
  bool has_runs() const { return !runs_.empty(); }

  // The following functions free the buffer. The spiller can be used again after each of them.

  // Spills the buffered strings, and returns all runs.
  [[nodiscard]] std::vector<Table> Finish();
  // Passes the buffered strings to `visit` in order, until it returns false. Writes no run.
  void Drain(const std::function<bool(std::string_view)>& visit);
  // Discards the buffered strings.
  void ClearBuffer();

 private:
  // The sort needs a key and an offset for each string.
  static constexpr size_t kSortBytesPerString = sizeof(uint64_t) + sizeof(uint32_t);

  // The first top_k strings in sorted order. It points into the buffer.
  struct Sorted {
    std::string_view Text(uint64_t key) const { return StringEntries::TextOf(entries.Entry(key)); }

    StringEntries entries;
    std::span<uint64_t> keys;
  };

  // Returns the buffer size that is required after adding `text`.
  uint64_t BytesWith(std::string_view text) const;
  void Grow(uint64_t min_bytes);
  Sorted Sort();
  void DropAllButTopK();

  NewFile new_file_;
  Options options_;
  KeySorter sorter_;
  MemoryReservation reservation_;
  // A small buffer is on the heap, which saves system calls. A large one is in `pages_`, which grow
  // without being copied.
  std::vector<char> heap_;
  Pages pages_;
  // A view of either one. It has the entries (see StringEntries), followed by the sort's arrays.
  std::span<char> buffer_;
  size_t used_ = 0;  // The total size of the entries.
  size_t count_ = 0;
  std::vector<Table> runs_;
};

}  // namespace ingot
