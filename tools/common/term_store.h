#pragma once

#include <atomic>
#include <span>
#include <string_view>

#include "base/bytes.h"
#include "base/pages.h"
#include "format/image/index_order.h"
#include "format/rdf/statement.h"

namespace ingot {

// The terms of all ids, or of some, written out in a fixed amount of memory. Threads fill it at
// once, each through a Filler of its own, and then share it for reading.
class TermStore {
 public:
  // What a term takes beside its text, among all ids and among some.
  static constexpr uint64_t kBytesPerTerm = sizeof(uint64_t) + sizeof(uint32_t);
  static constexpr uint64_t kBytesPerChosenTerm = kBytesPerTerm + sizeof(Id) + sizeof(uint32_t);
  // What a Filler takes at a time. It leaves at most a sixteenth unused, but for the last time.
  static constexpr uint64_t kSlabBytes = uint64_t{32} << 10;

  // Memory is taken only as it is used.
  explicit TermStore(uint64_t bytes) : pages_(bytes, true) {}

  // Forgets all terms, and expects those of the ids from 1 to `terms`. False if they can't fit.
  [[nodiscard]] bool ExpectAll(uint64_t terms);
  // All its memory, for collecting ids. Writing to it forgets all terms.
  std::span<Id> room() { return {reinterpret_cast<Id*>(pages_.data()), bytes() / sizeof(Id)}; }
  // Expects the terms of the first `count` ids in room(). False if they can't fit.
  // Requires: they ascend strictly, from 1 or more.
  [[nodiscard]] bool ExpectChosen(size_t count);

  // The number of terms it expects, and the id of each.
  size_t size() const { return size_; }
  Id id(size_t index) const { return ids_ == nullptr ? index + 1 : ids_[index]; }
  // The number of expected ids below `id`. Requires: ExpectChosen.
  size_t LowerBound(Id id) const;

  uint64_t bytes() const { return pages_.bytes(); }
  uint64_t used_bytes() const { return used_; }
  // Whether a term found no room.
  bool overflowed() const { return used_.load(std::memory_order_relaxed) > bytes(); }

  class Filler {
   public:
    explicit Filler(TermStore& store) : store_(&store) {}
    // Sets the term of `id(index)`. False if there is no room.
    bool Put(size_t index, std::string_view term);

   private:
    TermStore* store_;
    uint64_t next_ = 0;
    uint64_t end_ = 0;
  };

  // Empty for kDefaultGraph. Throws Error for an id past the dictionary.
  // Requires: any other id is expected, and its term was put.
  std::string_view Term(Id id) const { return id == 0 ? std::string_view() : At(*PlaceOf(id)); }
  // The same for many statements, much faster, because their cache misses overlap.
  void Spell(std::span<const IdStatement> ids, Statement* into) const;

 private:
  const uint64_t* PlaceOf(Id id) const;
  std::string_view At(uint64_t place) const {
    const char* const entry = pages_.data() + place;
    return {entry + sizeof(uint32_t), LoadAs<uint32_t>(entry)};
  }

  // Holds the ids, the places, the buckets, and then each term after its length.
  Pages pages_;
  std::atomic<uint64_t> used_ = 0;
  size_t size_ = 0;
  const Id* ids_ = nullptr;
  uint64_t* places_ = nullptr;
  // For each value of `id >> shift_`, the number of ids with a lower one.
  uint32_t* buckets_ = nullptr;
  int shift_ = 0;
};

// For an index that names an id which its image's dictionary does not have.
[[noreturn]] void ThrowUnknownId(Id id);

}  // namespace ingot
