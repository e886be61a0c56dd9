#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "base/memory_account.h"

namespace ingot::analysis {

// A hash table from pairs of numbers to numbers, for lookups once per statement.
// Requires: the second of a pair is not 0. Only Find may be called by several threads at once.
class KeyTable {
 public:
  struct Entry {
    uint64_t first = 0;
    uint64_t second = 0;
    uint64_t value = 0;
  };

  explicit KeyTable(MemoryAccount& budget) : loan_(&budget), slots_(kFirstSlots) {}

  // Starts as 0. Valid until the next call.
  uint64_t& At(uint64_t first, uint64_t second) {
    Entry* slot = &slots_[SlotOf(first, second)];
    if (slot->second == 0) [[unlikely]] {
      if (++size_ * 2 > slots_.size()) Grow();
      slot = &slots_[SlotOf(first, second)];
      *slot = {first, second};
    }
    return slot->value;
  }

  // 0 if there is none.
  uint64_t Find(uint64_t first, uint64_t second) const {
    return slots_[SlotOf(first, second)].value;
  }

  size_t size() const { return size_; }

  // In no order.
  template <class Visit>
  void ForEach(Visit visit) const {
    for (const Entry& entry : slots_) {
      if (entry.second != 0) visit(entry);
    }
  }

 private:
  static constexpr size_t kFirstSlots = 64;

  size_t SlotOf(uint64_t first, uint64_t second) const {
    const uint64_t sum = first * 0x9e3779b97f4a7c15 + second;
    const size_t mask = slots_.size() - 1;
    size_t at = ((sum ^ sum >> 32) * 0xd6e8feb86659fd93 >> 32) & mask;
    while ((slots_[at].first != first || slots_[at].second != second) && slots_[at].second != 0) {
      at = (at + 1) & mask;
    }
    return at;
  }

  void Grow() {
    // With what was taken before, this covers the old slots and the new.
    loan_.Add(slots_.size() * sizeof(Entry) * 3 / 2);
    for (const Entry& entry : std::exchange(slots_, std::vector<Entry>(2 * slots_.size()))) {
      if (entry.second != 0) slots_[SlotOf(entry.first, entry.second)] = entry;
    }
  }

  MemoryReservation loan_;
  std::vector<Entry> slots_;
  size_t size_ = 0;
};

}  // namespace ingot::analysis
