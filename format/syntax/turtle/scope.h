#pragma once

// The prefixes, base IRI and open graph while one fragment is parsed.

#include <array>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "base/arena.h"
#include "format/rdf/iri.h"
#include "format/syntax/turtle/context.h"
#include "format/syntax/turtle/structural_index.h"

namespace ingot::turtle {

// A string of up to 16 bytes, stored as two zero-padded words for fast hashing and comparison.
struct ShortKey {
  static constexpr size_t kMaxBytes = 16;

  // Requires: `size` is at most kMaxBytes, and kMaxBytes bytes are readable.
  static ShortKey Of(const char* bytes, size_t size) {
    static constexpr uint64_t kMasks[] = {~uint64_t{0}, ~uint64_t{0}, 0, 0};
    const char* const mask = reinterpret_cast<const char*>(kMasks) + kMaxBytes - size;
    return {LoadWord(bytes) & LoadWord(mask), LoadWord(bytes + 8) & LoadWord(mask + 8)};
  }

  size_t Hash(int bits) const { return (low + high) * 0x9E3779B97F4A7C15 >> (64 - bits); }
  bool operator==(const ShortKey& other) const {
    return ((low ^ other.low) | (high ^ other.high)) == 0;
  }

  uint64_t low = 0;
  uint64_t high = 0;
};

// A mutable overlay on the initial TextContext. It records which parts of that context the parse
// reads, so that a speculative parse can be validated even if the actual context differs elsewhere.
class Scope {
 public:
  // A namespace is stored as the start of an IRI term, such as "<http://example.org/". At least
  // this many bytes are readable from its start, regardless of its size.
  static constexpr size_t kReadableBytes = 64;

  // `context` and `batch` must outlive the parse.
  void Start(const TextContext& context, bool speculative, StatementBatch& batch);
  // Change and TakeReadSet are for use after the parse.
  ContextChange Change() const;
  ContextReadSet TakeReadSet();

  // Returns the namespace of `name`, which includes its colon, or nothing if it is undeclared.
  std::string_view FindNamespace(std::string_view name);
  // Like FindNamespace, but searches only the cache that FindNamespace and Declare fill.
  std::string_view FindCachedNamespace(const ShortKey& name) const {
    return slots_[SlotOf(name)].iri;
  }
  void Declare(std::string_view name, std::string_view iri);

  // Returns null if there is no base IRI.
  IriResolver* Base();
  void SetBase(std::string_view iri) {
    base_ = iri;
    resolver_.reset();
  }

  // Returns whether the parser is between a graph's braces. A speculative parse does not know that
  // at first, so it assumes the `likely` value of the first call.
  bool InGraph(bool likely);
  std::string_view graph() const { return graph_; }
  // Requires: InGraph has been called, and `name` is valid as long as the batch.
  void OpenGraph(std::string_view name) { SetGraph(true, name); }
  void CloseGraph() { SetGraph(false, {}); }

  // The terms of the open statement are valid as long as the batch.
  OpenStatement<std::string_view>& statement() { return statement_; }

  // Returns the views that must be repointed if the batch is cleared in the middle of a statement.
  std::array<std::string_view*, 3> TermsInBatch() {
    return {&graph_, &statement_.subject, &statement_.predicate};
  }
  // Frees the cached prefixes. Requires: this parse has not declared any.
  void ClearNamespaceCache();

 private:
  static constexpr int kSlotBits = 11;
  static constexpr size_t kSlots = size_t{1} << kSlotBits;

  struct Slot {
    ShortKey name;
    std::string_view iri;
  };
  struct Entry {
    std::string_view iri;
    bool declared = false;
  };

  size_t SlotOf(const ShortKey& name) const {
    size_t slot = name.Hash(kSlotBits);
    while (!(slots_[slot].name == name) && slots_[slot].name.low != 0) slot = (slot + 1) % kSlots;
    return slot;
  }
  Entry& CacheNamespace(std::string_view name, std::optional<std::string_view> iri);
  void SetGraph(bool open, std::string_view name);

  const TextContext* context_ = nullptr;
  StatementBatch* batch_ = nullptr;
  bool speculative_ = false;
  ContextReadSet reads_;

  // All prefixes that this parse has used or declared. The first 1,024 short ones are also in
  // `slots_`, an open-addressing hash table.
  std::unordered_map<std::string_view, Entry> prefixes_;
  std::array<Slot, kSlots> slots_{};
  std::vector<size_t> slots_used_;
  Arena texts_;

  std::optional<std::string> base_;  // Set only if this parse changed the base.
  std::optional<IriResolver> resolver_;
  std::optional<bool> in_graph_;
  bool graph_changed_ = false;
  std::string_view graph_;
  OpenStatement<std::string_view> statement_;
};

}  // namespace ingot::turtle
