#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "tools/query/run/context.h"

namespace ingot::sparql {

// Distinct tuples of ids, numbered from 0 as they come. A tuple is the `columns` of a row.
class TupleSet {
 public:
  TupleSet(Context& context, std::vector<Variable> columns)
      : columns_(std::move(columns)), tuples_(context.memory()), slots_(context.memory()) {}

  size_t size() const { return size_; }
  const Id* operator[](size_t number) const { return tuples_.data() + number * columns_.size(); }

  // The tuple's number, and whether it is new.
  std::pair<size_t, bool> Insert(const Id* row) {
    if (size_ > 0 && Holds(last_, row)) return {last_, false};  // Sorted input repeats itself.
    if (2 * size_ >= slots_.size()) Grow();
    const uint64_t hash = Hash(row);
    uint64_t& slot = slots_[Locate(row, hash)];
    const bool added = slot == 0;
    if (added) {
      for (const Variable column : columns_) tuples_.push_back(row[column]);
      slot = (hash & ~kNumberMask) | ++size_;
    }
    last_ = (slot & kNumberMask) - 1;
    return {last_, added};
  }

  std::optional<size_t> Find(const Id* row) const {
    const uint64_t slot = size_ == 0 ? 0 : slots_[Locate(row, Hash(row))];
    return slot == 0 ? std::nullopt : std::optional((slot & kNumberMask) - 1);
  }

  void Clear();

 private:
  // A slot holds the high bits of the hash above one more than the number.
  static constexpr uint64_t kNumberMask = (uint64_t{1} << 40) - 1;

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
  bool Holds(size_t number, const Id* row) const {
    const Id* tuple = (*this)[number];
    for (const Variable column : columns_) {
      if (*tuple++ != row[column]) return false;
    }
    return true;
  }
  size_t Locate(const Id* row, uint64_t hash) const {
    for (size_t at = hash;; ++at) {
      const uint64_t slot = slots_[at &= slots_.size() - 1];
      if (slot == 0 || ((slot ^ hash) <= kNumberMask && Holds((slot & kNumberMask) - 1, row))) {
        return at;
      }
    }
  }
  void Grow();

  std::vector<Variable> columns_;
  Vector<Id> tuples_;
  Vector<uint64_t> slots_;
  size_t size_ = 0;
  size_t last_ = 0;
};

}  // namespace ingot::sparql
