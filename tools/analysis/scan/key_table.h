#pragma once

// A hash map from pairs of integers to integers, fast enough for one lookup per statement.

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "base/hash_table.h"
#include "base/memory_account.h"

namespace ingot::analysis {

// The second integer of a key must not be 0. Only Find may be called by several threads at once.
class KeyTable {
 public:
  struct Entry {
    uint64_t first = 0;
    uint64_t second = 0;
    uint64_t value = 0;

    bool empty() const { return second == 0; }
    std::pair<uint64_t, uint64_t> key() const { return {first, second}; }
    static size_t Hash(std::pair<uint64_t, uint64_t> key, int /*bits*/) {
      const uint64_t sum = key.first * 0x9e3779b97f4a7c15 + key.second;
      return (sum ^ sum >> 32) * 0xd6e8feb86659fd93 >> 32;
    }
  };

  explicit KeyTable(MemoryAccount& memory)
      : reservation_(&memory), table_(std::vector<Entry>(kInitialSlots)) {}

  // Returns the key's value, which starts as 0. The reference is valid until the next call.
  uint64_t& At(uint64_t first, uint64_t second) {
    if (Entry& entry = table_.Find(std::pair(first, second)); !entry.empty()) [[likely]]
      return entry.value;
    if (!table_.HasRoomFor(1)) Grow();
    return table_.Insert({first, second}).value;
  }

  // Returns the key's value, or 0 if the key is absent.
  uint64_t Find(uint64_t first, uint64_t second) const {
    return table_.Find(std::pair(first, second)).value;
  }

  size_t size() const { return table_.size(); }

  // Calls `visit(entry)` for each entry, in an unspecified order.
  template <class Visit>
  void ForEach(Visit visit) const {
    table_.ForEach(visit);
  }

 private:
  static constexpr size_t kInitialSlots = 64;

  void Grow() {
    // Together with the earlier reservations, this covers both the old array and the new one.
    reservation_.Add(table_.capacity() * sizeof(Entry) * 3 / 2);
    table_.Rehash(std::vector<Entry>(2 * table_.capacity()));
  }

  MemoryReservation reservation_;
  HashTable<Entry> table_;
};

}  // namespace ingot::analysis
