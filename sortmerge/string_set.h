#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "base/pages.h"
#include "base/table/string_table.h"
#include "sortmerge/sort_keys.h"
#include "sortmerge/sort_strings.h"

namespace ingot {

// Distinct strings, numbered from 1 as they come, and written as a sorted run. Not thread-safe.
class StringSet {
 public:
  static constexpr uint32_t kMaxStrings = kStringNumberMask;
  // The most strings for one call of Intern.
  static constexpr size_t kBatch = 256;

  // Reserves addresses for a set that takes `expected_bytes`, and more only if it outgrows that.
  // Memory is taken only as strings come.
  // With `huge`, in larger steps and faster to use: see Pages.
  StringSet(uint64_t expected_bytes, bool huge);

  // Sets `numbers[i]` to the number of `texts[i]`, and copies the strings that are new.
  // Requires: none is empty or holds a zero byte, and they fit within the limits.
  void Intern(std::span<const std::string_view> texts, uint32_t* numbers);

  uint32_t size() const { return size_; }
  // The memory it takes, also while sorting, once `more` strings with `more_bytes` are added.
  uint64_t BytesWith(size_t more, uint64_t more_bytes) const;

  // Writes the strings in order, and returns the rank, from 1, for each number; for 0 it is 0.
  // After this, only Clear may be called; the result is valid until then.
  std::span<const uint32_t> SortInto(StringWriter& run);

  // Keeps the memory that was just used, since the next strings will likely need as much.
  void Clear();

 private:
  size_t SlotsFor(size_t strings) const;
  void Rehash(size_t slots);
  void GrowEntries();
  uint32_t FindOrAdd(std::string_view text, uint32_t hash);

  uint32_t* places() const { return reinterpret_cast<uint32_t*>(places_.data()); }

  bool huge_;
  size_t expected_bytes_;
  KeySorter sorter_;
  Pages entries_;
  size_t used_ = StringEntries::kAlign;  // Place 0 marks an empty slot.
  size_t touched_ = 0;                   // Of `entries_`, by earlier strings.
  Pages places_;                         // A uint32_t for each number.
  uint32_t size_ = 0;
  uint32_t touched_places_ = 0;
  // Open addressing from the high bits of the hash. A slot holds the hash above the entry's place.
  // At most half are in use, so the sort finds room here for its keys and the ranks.
  PageArray<uint64_t> slots_;
  int hash_shift_ = 0;
};

}  // namespace ingot
