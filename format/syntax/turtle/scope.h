#pragma once

#include <array>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "base/arena.h"
#include "format/rdf/iri.h"
#include "format/syntax/turtle/context.h"
#include "format/syntax/turtle/marks.h"

namespace ingot::turtle {

// Up to 16 bytes as two words, filled up with zeros.
struct ShortText {
  static constexpr size_t kMaxBytes = 16;

  // Requires: `size` is at most kMaxBytes, and that many bytes are readable.
  static ShortText Of(const char* bytes, size_t size) {
    static constexpr uint64_t kMasks[] = {~uint64_t{0}, ~uint64_t{0}, 0, 0};
    const char* const mask = reinterpret_cast<const char*>(kMasks) + kMaxBytes - size;
    return {LoadWord(bytes) & LoadWord(mask), LoadWord(bytes + 8) & LoadWord(mask + 8)};
  }

  size_t Hash(int bits) const { return (low + high) * 0x9E3779B97F4A7C15 >> (64 - bits); }
  bool operator==(const ShortText& other) const {
    return ((low ^ other.low) | (high ^ other.high)) == 0;
  }

  uint64_t low = 0;
  uint64_t high = 0;
};

// The context as one parse sees and changes it. Notes what the parse takes from the context it
// began with, so that a guess can be proved right even though that context was not the true one.
class Scope {
 public:
  // A namespace is the start of an IRI term: "<http://example.org/". This many bytes are readable
  // from its start, whatever its size.
  static constexpr size_t kReadableBytes = 64;

  // `context` and `batch` must outlive the parse.
  void Start(const TextContext& context, bool guessed, Batch& batch);
  // After the parse.
  ContextChange Change() const;
  ContextUse TakeUse();

  // Empty if the prefix is not declared. `name` ends with its colon.
  std::string_view FindNamespace(std::string_view name);
  // The same, but may also be empty if FindNamespace has not been asked yet.
  std::string_view RecallNamespace(const ShortText& name) const { return slots_[SlotOf(name)].iri; }
  void Declare(std::string_view name, std::string_view iri);

  // Null if there is no base.
  IriResolver* Base();
  void SetBase(std::string_view iri) {
    base_ = iri;
    resolver_.reset();
  }

  // A guess does not know at first whether it is between a graph's braces. It takes the answer that
  // is `likely` where the question first comes up.
  bool InGraph(bool likely);
  std::string_view graph() const { return graph_; }
  // Requires: InGraph was asked, and `name` lives as long as the batch.
  void OpenGraph(std::string_view name) { SetGraph(true, name); }
  void CloseGraph() { SetGraph(false, {}); }

  // Its terms live as long as the batch.
  OpenStatement<std::string_view>& statement() { return statement_; }

  // For emptying the batch in the middle of a statement: the views that must be made valid again.
  std::array<std::string_view*, 3> TermsInBatch() {
    return {&graph_, &statement_.subject, &statement_.predicate};
  }
  // Frees its copies of the prefixes that were used. Requires: none was declared in this parse.
  void ForgetNamespaces();

 private:
  static constexpr int kSlotBits = 11;
  static constexpr size_t kSlots = size_t{1} << kSlotBits;

  struct Slot {
    ShortText name;
    std::string_view iri;
  };
  struct Entry {
    std::string_view iri;
    bool declared = false;
  };

  size_t SlotOf(const ShortText& name) const {
    size_t slot = name.Hash(kSlotBits);
    while (!(slots_[slot].name == name) && slots_[slot].name.low != 0) slot = (slot + 1) % kSlots;
    return slot;
  }
  Entry& Remember(std::string_view name, std::optional<std::string_view> iri);
  void SetGraph(bool open, std::string_view name);

  const TextContext* context_ = nullptr;
  Batch* batch_ = nullptr;
  bool guessed_ = false;
  ContextUse use_;

  // The prefixes met in this parse. The first thousand short ones are in `slots_` too.
  std::unordered_map<std::string_view, Entry> prefixes_;
  std::array<Slot, kSlots> slots_{};
  std::vector<size_t> slots_used_;
  Arena texts_;

  std::optional<std::string> base_;  // If it was set in this parse.
  std::optional<IriResolver> resolver_;
  std::optional<bool> in_graph_;
  bool graph_changed_ = false;
  std::string_view graph_;
  OpenStatement<std::string_view> statement_;
};

}  // namespace ingot::turtle
