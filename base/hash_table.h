#pragma once

// An open-addressing hash table with linear probing, for small keys in hot loops.

#include <bit>
#include <cstddef>
#include <utility>
#include <vector>

namespace ingot {

// The table never allocates. Its owner checks HasRoomFor and passes a larger array to Rehash, and
// so decides where the memory comes from and how it is accounted. Entries cannot be erased singly.
// The const members are thread-safe.
//
// `Slots` is an array of entries with size() and operator[]. `Entry` has these members:
//   bool empty() const;                     // True for Entry{}, which marks a free slot.
//   Key key() const;                        // Comparable with ==.
//   static size_t Hash(Key key, int bits);  // Its low `bits` bits choose among 2^bits slots.
// An entry whose key is stored elsewhere needs only empty(), and is used through Probe and Fill.
template <class Entry, class Slots = std::vector<Entry>>
class HashTable {
 public:
  // Every array passed to the table must consist of free slots, and its size must be a power of two
  // or zero. A table without slots must not be searched.
  explicit HashTable(Slots slots) : slots_(std::move(slots)) { ResetCounts(); }

  size_t size() const { return size_; }
  size_t capacity() const { return mask_ + 1; }
  // Whether the table would be at most half full with `count` more entries.
  bool HasRoomFor(size_t count) const { return 2 * (size_ + count) <= capacity(); }

  // Returns the entry with `key`, or else the free slot where it belongs.
  const Entry& Find(const auto& key) const { return slots_[IndexOf(key)]; }
  Entry& Find(const auto& key) { return slots_[IndexOf(key)]; }

  // Like Find, but returns the first entry from `hash` onwards that satisfies `matches`.
  const Entry& Probe(size_t hash, auto matches) const { return slots_[IndexOf(hash, matches)]; }
  Entry& Probe(size_t hash, auto matches) { return slots_[IndexOf(hash, matches)]; }

  // Stores `entry` in a slot that Find or Probe has just returned for its key.
  // Requires: HasRoomFor(1) if the slot is free, and `entry` is not empty.
  Entry& Fill(Entry& slot, const Entry& entry) {
    if (slot.empty()) ++size_;
    return slot = entry;
  }
  // Adds `entry`, or replaces the entry with the same key. The requirements of Fill apply.
  Entry& Insert(const Entry& entry) { return Fill(Find(entry.key()), entry); }

  // Moves the entries into `slots`, which must have room for them. Invalidates all references.
  void Rehash(Slots slots) {
    const Slots old = std::exchange(slots_, std::move(slots));
    ResetCounts();
    for (size_t i = 0; i < old.size(); ++i) {
      if (!old[i].empty()) Insert(old[i]);
    }
  }
  // Discards the entries and continues with `slots`.
  void Reset(Slots slots) {
    slots_ = std::move(slots);
    ResetCounts();
  }
  // Discards the entries and retains the array.
  void Clear() {
    for (size_t i = 0; i < capacity(); ++i) slots_[i] = {};
    size_ = 0;
  }

  // Calls `visit(entry)` in slot order, which is the same for the same sequence of operations.
  void ForEach(auto visit) const {
    for (size_t i = 0; i < capacity(); ++i) {
      if (!slots_[i].empty()) visit(std::as_const(slots_[i]));
    }
  }

 private:
  void ResetCounts() {
    size_ = 0;
    mask_ = slots_.size() - 1;
    bits_ = std::countr_zero(slots_.size());
  }

  size_t IndexOf(size_t hash, auto matches) const {
    size_t at = hash & mask_;
    while (!slots_[at].empty() && !matches(slots_[at])) at = (at + 1) & mask_;
    return at;
  }
  size_t IndexOf(const auto& key) const {
    size_t at = Entry::Hash(key, bits_) & mask_;
    while (slots_[at].key() != key && !slots_[at].empty()) at = (at + 1) & mask_;
    return at;
  }

  Slots slots_;
  size_t size_ = 0;
  size_t mask_ = 0;
  int bits_ = 0;
};

}  // namespace ingot
