#pragma once

// Ids and the terms that they stand for, within one query.

#include <span>
#include <string>
#include <string_view>
#include <unordered_map>

#include "format/image/image.h"
#include "format/rdf/term.h"
#include "sortmerge/sort_keys.h"
#include "tools/query/escaped_size.h"
#include "tools/query/run/query_memory.h"
#include "tools/query/value/value.h"

namespace ingot::sparql {

inline constexpr Id kUnbound = 0;

// The two highest bits of an id say where its term is. The rest is a number there.
inline constexpr Id kLocalIds = Id{1} << 62;    // In the query's own table.
inline constexpr Id kPassingIds = Id{2} << 62;  // Kept until ForgetPassing.
inline constexpr Id kIntegerIds = Id{3} << 62;  // Nowhere: it is that xsd:integer.

inline bool InImage(Id id) { return id - 1 < kLocalIds - 1; }
inline bool IsPassing(Id id) { return (id & kIntegerIds) == kPassingIds; }

// How a computed term gets its id. Within one column, equal terms must have equal ids.
enum class Storage : uint8_t {
  kShared,   // That of the image if it has one, which takes a lookup in the dictionary.
  kPrivate,  // For a column that holds only computed terms.
  kPassing,  // For a column that is only written out.
};

// At least the size of `value` as a term, or as a sort key, apart from a few fixed bytes.
inline uint64_t MaxTermBytes(const Value& value) {
  return MaxEscapedBytes(value.text, Escaping::kLiteral) + value.tag.size();
}

// Not thread-safe.
class Terms {
 public:
  // Keeps about `cache_bytes` of the image's terms.
  Terms(const Image& image, QueryMemory& memory, const KeySorter& sorter, uint64_t cache_bytes);

  // With Storage::kShared.
  Id Find(std::string_view term);
  // kUnbound for an error.
  Id Store(const Value& value, Storage storage);
  void ForgetPassing();

  // Notes a term that will be needed. Fetch then decodes all in the order of their ids, which reads
  // each block of the dictionary once.
  void Want(Id id) {
    if (InImage(id) && (wanted_.empty() || wanted_.back() != id) && Cached(id).id != id) {
      wanted_.push_back(id);
    }
  }
  // Call before the first Want.
  void MakeRoom();
  void Fetch();

  // Valid until MakeRoom, ForgetPassing, or `arena` is cleared. Empty for kUnbound.
  std::string_view Text(Id id, Arena& arena);
  Value ValueOf(Id id, Arena& arena);

  // Where the ids of a kind of term start in the image.
  Id FirstOf(TermKind kind);
  // No blank node of the image has a label that starts with this.
  const std::string& UnusedLabelStart();

 private:
  struct Entry {
    Id id = kUnbound;
    std::string_view text;
  };

  // The entry of `id`, or the empty one where it would go.
  Entry& Cached(Id id) {
    for (size_t at = id * 0x9E3779B97F4A7C15 >> cache_shift_;;
         at = (at + 1) & (cache_.size() - 1)) {
      if (cache_[at].id == id || cache_[at].id == kUnbound) return cache_[at];
    }
  }
  void ResizeCache(size_t slots);
  Id Local(std::string_view term);

  QueryMemory& memory_;
  Dictionary dictionary_;
  const KeySorter& sorter_;
  std::array<Id, 4> firsts_{1};
  std::string unused_label_;
  std::string spelled_;
  MemoryReservation spelled_charge_;

  uint64_t cache_limit_;
  uint64_t cache_bytes_ = 0;
  size_t cached_ = 0;
  int cache_shift_ = 0;
  Vector<Entry> cache_;
  std::pmr::monotonic_buffer_resource cache_texts_;
  Vector<Id> wanted_;

  std::pmr::unordered_map<std::pmr::string, Id> found_;
  uint64_t found_bytes_ = 0;

  std::pmr::monotonic_buffer_resource local_texts_;
  Vector<std::string_view> locals_;
  std::pmr::unordered_map<std::string_view, Id> local_ids_;

  std::pmr::monotonic_buffer_resource passing_texts_;
  Vector<std::string_view> passing_;
};

}  // namespace ingot::sparql
