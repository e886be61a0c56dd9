#pragma once

// What inference knows, as rows (docs/inference.md, "How it works").
//
// A fact is a row (key, subject, object, tag), and again with the subject and the object swapped.
// The key is the predicate, below the number of a context. The tag of an explicit statement is its
// graph and status, so an image's pso and pos are facts as they stand. That of any other names the
// rule that first inferred it. Rows that differ only in their tags are the same fact.

#include <cstdint>
#include <tuple>
#include <vector>

#include "base/table/table.h"
#include "format/image/index_order.h"

namespace ingot::infer {

inline constexpr int kContextShift = 56;
inline constexpr uint64_t kIdMask = (uint64_t{1} << kContextShift) - 1;
// Set in the provisional id of a blank node that a rule made. The rest is a hash of its origin.
inline constexpr Id kNewNode = Id{1} << (kContextShift - 1);
// For a constant that the dictionary lacks.
inline constexpr Id kNoTerm = kNewNode - 1;

// The engine's own facts, above all contexts. (alias, representative) for owl:sameAs, and
// (new node, more of its hash above a bit that is set if it was made from a new node).
inline constexpr uint64_t kAliasKey = uint64_t{254} << kContextShift;
inline constexpr uint64_t kNewNodeKey = uint64_t{255} << kContextShift;

// `source` is a place in Rules::names.
constexpr uint64_t TagOf(size_t source) {
  return source << kStatusBits | static_cast<uint64_t>(Status::kInferred);
}

inline bool SameFact(const Row& a, const Row& b) {
  return a[2] == b[2] && a[1] == b[1] && a[0] == b[0];
}
inline Row Swapped(const Row& fact) { return {fact[0], fact[2], fact[1], fact[3]}; }

enum Order : uint8_t { kPso, kPos };

// Some facts in both orders. No two levels share a fact.
struct Level {
  Table pso;
  Table pos;

  const Table& in(Order order) const { return order == kPso ? pso : pos; }
  static auto Fields(auto& self) { return std::tie(self.pso, self.pos); }
};

// The work of each source, by its place in Rules::names.
struct Tally {
  struct Source {
    uint64_t facts = 0;
    uint64_t nested_nodes = 0;   // Made from new nodes.
    uint64_t nested_rounds = 0;  // In which it made some.
    uint64_t nanoseconds = 0;

    static auto Fields(auto& self) {
      return std::tie(self.facts, self.nested_nodes, self.nested_rounds, self.nanoseconds);
    }
  };

  Source& operator[](size_t source) {
    if (source >= sources.size()) sources.resize(source + 1);
    return sources[source];
  }
  // Counts new facts, all of one round.
  void Count(RowSpan facts);
  // For the work of another task of the same round, and for that of later rounds.
  void AddShare(const Tally& other);
  void AddRounds(const Tally& later);

  uint64_t rounds = 0;
  std::vector<Source> sources;

  static auto Fields(auto& self) { return std::tie(self.rounds, self.sources); }
};

// The state between two stages.
struct Facts {
  // The first has the explicit statements, and only those.
  std::vector<Level> levels;
  // The rules have been applied to the levels before this one.
  uint64_t first_new = 0;
  std::vector<Id> constants;  // Of Rules::terms, each as its representative.
  Id first_iri = 0;           // The ids below are literals and triple terms.
  Id first_after_nodes = 0;   // The terms from this one on sort after the labels of new nodes.
  uint64_t explicit_statements = 0;
  bool same_as = false;  // Whether owl:sameAs joins names.
  uint64_t aliases = 0;
  Tally tally;
};

}  // namespace ingot::infer
