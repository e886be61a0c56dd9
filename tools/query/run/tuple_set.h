#pragma once

// The hash set of id tuples behind DISTINCT, GROUP BY, hash joins and path searches.

#include <optional>
#include <utility>
#include <vector>

#include "base/hash_table.h"
#include "tools/query/run/context.h"

namespace ingot::sparql {

// A tuple consists of the `columns` of a row. Tuples are numbered from 0 in insertion order.
class TupleSet {
 public:
  TupleSet(Context& context, std::vector<Variable> columns)
      : columns_(std::move(columns)),
        tuples_(context.memory()),
        table_(Vector<Entry>(context.memory())) {}

  size_t size() const { return table_.size(); }
  const Id* operator[](size_t number) const { return tuples_.data() + number * columns_.size(); }

  // Returns the number of the row's tuple, and whether the tuple is new.
  std::pair<size_t, bool> Insert(const Id* row) {
    // Sorted input often repeats the previous tuple.
    if (size() > 0 && Equals(last_, row)) return {last_, false};
    if (!table_.HasRoomFor(1)) Grow();
    const uint64_t hash = Hash(row);
    Entry& slot = table_.Probe(hash, [&](Entry entry) { return Matches(entry, hash, row); });
    const bool added = slot.empty();
    if (added) {
      for (const Variable column : columns_) tuples_.push_back(row[column]);
      table_.Fill(slot, Entry::Of(hash, size()));
    }
    last_ = slot.number();
    return {last_, added};
  }

  // Returns the number of the row's tuple, if it is in the set.
  std::optional<size_t> Find(const Id* row) const {
    if (size() == 0) return std::nullopt;
    const uint64_t hash = Hash(row);
    const Entry slot = table_.Probe(hash, [&](Entry entry) { return Matches(entry, hash, row); });
    return slot.empty() ? std::nullopt : std::optional(slot.number());
  }

  // Removes all tuples and releases their memory.
  void Clear();

 private:
  static constexpr uint64_t kNumberMask = (uint64_t{1} << 40) - 1;

  // The high 24 bits come from the tuple's hash, and the low 40 bits are its number plus one.
  struct Entry {
    uint64_t bits;

    static Entry Of(uint64_t hash, size_t number) { return {(hash & ~kNumberMask) | (number + 1)}; }
    bool empty() const { return bits == 0; }
    size_t number() const { return (bits & kNumberMask) - 1; }
  };

  static uint64_t Mix(uint64_t hash, Id id) {
    const Uint128 product = Uint128{hash ^ id} * 0x9E3779B97F4A7C15;
    return static_cast<uint64_t>(product) ^ static_cast<uint64_t>(product >> 64);
  }
  static uint64_t Scramble(uint64_t hash) { return Mix(hash, 0xD1B54A32D192ED03); }
  uint64_t Hash(const Id* row) const {
    uint64_t hash = 0;
    for (const Variable column : columns_) hash = Mix(hash, row[column]);
    return Scramble(hash);
  }
  bool Equals(size_t number, const Id* row) const {
    const Id* tuple = (*this)[number];
    for (const Variable column : columns_) {
      if (*tuple++ != row[column]) return false;
    }
    return true;
  }
  bool Matches(Entry entry, uint64_t hash, const Id* row) const {
    return (entry.bits ^ hash) <= kNumberMask && Equals(entry.number(), row);
  }
  void Grow();

  std::vector<Variable> columns_;
  Vector<Id> tuples_;
  HashTable<Entry, Vector<Entry>> table_;
  size_t last_ = 0;  // The number that Insert returned last.
};

}  // namespace ingot::sparql
