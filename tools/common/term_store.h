#pragma once

// An in-memory map from ids to terms, for decoding statements.

#include <atomic>
#include <span>
#include <string_view>

#include "base/bytes.h"
#include "base/pages.h"
#include "format/image/index_order.h"
#include "format/rdf/statement.h"

namespace ingot {

// Stores the terms of all ids, or of selected ids, in a fixed amount of memory. Threads fill it
// concurrently, each with its own Inserter, and may then read it concurrently.
class TermStore {
 public:
  // The overhead per term when all ids are stored, and when selected ids are.
  static constexpr uint64_t kBytesPerTerm = sizeof(uint64_t) + sizeof(uint32_t);
  static constexpr uint64_t kBytesPerSelectedTerm = kBytesPerTerm + sizeof(Id) + sizeof(uint32_t);
  // An Inserter allocates slabs of this size. It wastes at most a sixteenth of each but the last.
  static constexpr uint64_t kSlabBytes = uint64_t{32} << 10;

  // Memory becomes resident only as it is used.
  explicit TermStore(uint64_t bytes) : pages_(bytes, true) {}

  // Removes all terms, and expects those of the ids 1 to `terms`. Returns false if they cannot fit.
  [[nodiscard]] bool ResetForAllIds(uint64_t terms);
  // Returns the store's memory as a buffer for collecting ids. Writing to it invalidates all terms.
  std::span<Id> id_buffer() { return {reinterpret_cast<Id*>(pages_.data()), bytes() / sizeof(Id)}; }
  // Removes all terms, and expects those of the first `count` ids in id_buffer(). Returns false if
  // they cannot fit. Requires: the ids are positive and strictly ascending.
  [[nodiscard]] bool ResetForSelectedIds(size_t count);

  // These return the number of expected ids, and the one at `index`.
  size_t size() const { return size_; }
  Id id(size_t index) const { return ids_ == nullptr ? index + 1 : ids_[index]; }
  // Returns the number of expected ids below `id`. Requires: ResetForSelectedIds was called.
  size_t LowerBound(Id id) const;

  uint64_t bytes() const { return pages_.bytes(); }
  uint64_t used_bytes() const { return used_; }
  // Returns whether an insertion has failed for lack of space.
  bool overflowed() const { return used_.load(std::memory_order_relaxed) > bytes(); }

  class Inserter {
   public:
    explicit Inserter(TermStore& store) : store_(&store) {}
    // Sets the term of `id(index)`. Returns false if the store is full.
    bool Insert(size_t index, std::string_view term);

   private:
    TermStore* store_;
    uint64_t next_ = 0;
    uint64_t end_ = 0;
  };

  // Looks up the terms of many statements at once, so that cache misses overlap. The default graph
  // becomes an empty view. Throws Error for an id beyond the dictionary.
  // Requires: any other id is expected, and its term has been inserted.
  void LookUp(std::span<const IdStatement> ids, Statement* into) const;

 private:
  const uint64_t* FindOffset(Id id) const;
  std::string_view TermAt(uint64_t offset) const {
    const char* const entry = pages_.data() + offset;
    return {entry + sizeof(uint32_t), LoadAs<uint32_t>(entry)};
  }

  // The memory has the ids, the offsets, the buckets, and then the length-prefixed terms.
  Pages pages_;
  std::atomic<uint64_t> used_ = 0;
  size_t size_ = 0;
  const Id* ids_ = nullptr;
  uint64_t* offsets_ = nullptr;
  // For each value of `id >> shift_`, this has the number of ids with a lower value.
  uint32_t* buckets_ = nullptr;
  int shift_ = 0;
};

// Throws the Error for an index that refers to an id which is not in the dictionary.
[[noreturn]] void ThrowUnknownId(Id id);

}  // namespace ingot
