#pragma once

// The hash set that dictionary-encodes the strings of one chunk.

#include <cstdint>
#include <span>
#include <string_view>

#include "base/pages.h"
#include "base/table/string_table.h"
#include "sortmerge/sort_keys.h"
#include "sortmerge/sort_strings.h"

namespace ingot {

// Interns strings, numbering them from 1 in order of arrival, and writes them as a sorted run.
// Not thread-safe.
class StringSet {
 public:
  static constexpr uint32_t kMaxStrings = kStringNumberMask;
  // The maximum number of strings in one call of Intern.
  static constexpr size_t kBatch = 256;

  // Reserves address space for `expected_bytes`, and grows beyond that if necessary. Memory becomes
  // resident only as strings are added. `huge` selects huge pages (see Pages).
  StringSet(uint64_t expected_bytes, bool huge);

  // Sets `numbers[i]` to the number of `texts[i]`, and copies the strings that are new.
  // Requires: no string is empty or contains a zero byte, and kBatch and kMaxStrings are respected.
  void Intern(std::span<const std::string_view> texts, uint32_t* numbers);

  uint32_t size() const { return size_; }
  // Returns the peak memory, including the sort, with `more` new strings totalling `more_bytes`.
  uint64_t BytesWith(size_t more, uint64_t more_bytes) const;

  // Writes the strings in order. Returns an array that maps 0 to 0, and each number to the string's
  // position in the run, counted from 1. Only Clear may be called next, which invalidates it.
  std::span<const uint32_t> SortInto(StringWriter& run);

  // Removes all strings. Retains the memory that they used, as the next will likely need as much.
  void Clear();

 private:
  size_t SlotsFor(size_t strings) const;
  void Rehash(size_t slots);
  void GrowEntries();
  uint32_t FindOrAdd(std::string_view text, uint32_t hash);

  uint32_t* offsets() const { return reinterpret_cast<uint32_t*>(offsets_.data()); }

  bool huge_;
  size_t expected_bytes_;
  KeySorter sorter_;
  Pages entries_;
  size_t used_ = StringEntries::kAlign;  // Offset 0 marks an empty slot.
  size_t touched_ = 0;                   // The bytes of `entries_` that earlier strings touched.
  Pages offsets_;                        // A uint32_t for each string number.
  uint32_t size_ = 0;
  uint32_t touched_offsets_ = 0;
  // An open-addressing table, indexed by the high bits of the hash. A slot has the hash above the
  // entry's offset. At most half of the slots are used, so the sort reuses this memory.
  PageArray<uint64_t> slots_;
  int hash_shift_ = 0;
};

}  // namespace ingot
