#pragma once

// Translates between ids and terms within one query, including the terms that the query computes.

#include <span>
#include <string>
#include <string_view>
#include <unordered_map>

#include "base/hash_table.h"
#include "format/image/image.h"
#include "format/rdf/term.h"
#include "sortmerge/sort_keys.h"
#include "tools/query/common/escaped_size.h"
#include "tools/query/run/query_memory.h"
#include "tools/query/value/value.h"

namespace ingot::sparql {

inline constexpr Id kUnbound = 0;

// The two highest bits of an id say where its term is stored, and the other bits are an index into
// that storage. Both bits are zero for a term of the image.
inline constexpr Id kQueryIds = Id{1} << 62;      // In the query's own table, until the query ends.
inline constexpr Id kTransientIds = Id{2} << 62;  // In a buffer, until ReleaseTransient.
inline constexpr Id kIntegerIds = Id{3} << 62;    // Inline: the other bits are an xsd:integer.

inline bool InImage(Id id) { return id - 1 < kQueryIds - 1; }
inline bool IsTransient(Id id) { return (id & kIntegerIds) == kTransientIds; }

// Selects how a computed term gets its id. Within one column, equal terms must have equal ids.
enum class TermStorage : uint8_t {
  kShared,     // Uses the image's id if there is one, which costs a dictionary lookup.
  kPrivate,    // Skips that lookup, for a column that holds only computed terms.
  kTransient,  // Skips deduplication too, for a column that is only written to the results.
};

// Returns an upper bound on the size of `value` as a term or a sort key, less a few fixed bytes.
inline uint64_t MaxTermBytes(const Value& value) {
  return MaxEscapedBytes(value.text, Escaping::kLiteral) + value.tag.size();
}

// Stores the query's computed terms, and caches decoded terms of the image. Not thread-safe.
class TermStore {
 public:
  // Caches about `cache_bytes` of the image's terms.
  TermStore(const Image& image, QueryMemory& memory, const KeySorter& sorter, uint64_t cache_bytes);

  // Returns the image's id for `term`. A term that the image lacks gets an id in the query's table.
  Id IdOf(std::string_view term);
  // Returns an id for a computed value, or kUnbound for an error.
  Id Store(const Value& value, TermStorage storage);
  // Invalidates all transient ids.
  void ReleaseTransient();

  // Decoding a batch takes three calls: EvictIfFull, Request for each id, and DecodeRequested. The
  // last decodes in id order, so that it reads each block of the dictionary once.
  void Request(Id id) {
    if (InImage(id) && (requested_.empty() || requested_.back() != id) && cache_.Find(id).empty()) {
      requested_.push_back(id);
    }
  }
  void EvictIfFull();
  void DecodeRequested();

  // The result is valid until EvictIfFull or ReleaseTransient is called, or `arena` is cleared.
  // It is empty for kUnbound.
  std::string_view Text(Id id, Arena& arena);
  Value ValueOf(Id id, Arena& arena);

  // Returns the id at which the terms of `kind` start in the image.
  Id FirstIdOf(TermKind kind);
  // Returns a prefix that no blank node label of the image starts with.
  const std::string& UnusedLabelPrefix();

 private:
  struct CacheEntry {
    Id id = kUnbound;
    std::string_view text;

    bool empty() const { return id == kUnbound; }
    Id key() const { return id; }
    static size_t Hash(Id id, int bits) { return id * 0x9E3779B97F4A7C15 >> (64 - bits); }
  };

  Id InternInQuery(std::string_view term);

  QueryMemory& memory_;
  Dictionary dictionary_;
  const KeySorter& sorter_;
  std::array<Id, 4> first_ids_{1};
  std::string unused_label_prefix_;
  std::string serialized_;
  MemoryReservation serialized_reservation_;

  uint64_t cache_limit_;
  uint64_t cache_bytes_ = 0;
  HashTable<CacheEntry, Vector<CacheEntry>> cache_;
  std::pmr::monotonic_buffer_resource cache_texts_;
  Vector<Id> requested_;

  std::pmr::unordered_map<std::pmr::string, Id> id_cache_;
  uint64_t id_cache_bytes_ = 0;

  std::pmr::monotonic_buffer_resource query_texts_;
  Vector<std::string_view> query_terms_;
  std::pmr::unordered_map<std::string_view, Id> query_ids_;

  std::pmr::monotonic_buffer_resource transient_texts_;
  Vector<std::string_view> transient_terms_;
};

}  // namespace ingot::sparql
