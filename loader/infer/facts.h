#pragma once

// The representation of facts during inference (docs/inference.md, "How it works").
//
// A fact is a row (key, subject, object, tag). It is stored a second time with the subject and the
// object swapped. The key is the predicate's id, with the number of a rule context in the high
// bits. The tag of an explicit statement is its graph and status, so an image's pso and pos tables
// can be used as facts without conversion. The tag of an inferred fact identifies the rule that
// first inferred it. Rows that differ only in their tags are the same fact.

#include <cstdint>
#include <tuple>
#include <vector>

#include "base/table/table.h"
#include "format/image/index_order.h"

namespace ingot::infer {

inline constexpr int kContextShift = 56;
inline constexpr uint64_t kIdMask = (uint64_t{1} << kContextShift) - 1;
// Marks the provisional id of a blank node that a rule created. The lower bits hash its match.
inline constexpr Id kNewNode = Id{1} << (kContextShift - 1);
// The id of a rule's constant that is not in the dictionary.
inline constexpr Id kNoTerm = kNewNode - 1;

// The keys of the engine's internal facts, which sort after all contexts. A kAliasKey fact is
// (alias, representative). A kNewNodeKey fact is (new node, further hash bits), where the lowest
// bit is set if the node is nested, that is, created from a match that contains another new node.
inline constexpr uint64_t kAliasKey = uint64_t{254} << kContextShift;
inline constexpr uint64_t kNewNodeKey = uint64_t{255} << kContextShift;

// The tag of the facts that a rule infers. `rule_id` is an index into Rules::names.
constexpr uint64_t TagOf(size_t rule_id) {
  return rule_id << kStatusBits | static_cast<uint64_t>(Status::kInferred);
}

inline bool SameFact(const Row& a, const Row& b) {
  return a[2] == b[2] && a[1] == b[1] && a[0] == b[0];
}
inline Row Swapped(const Row& fact) { return {fact[0], fact[2], fact[1], fact[3]}; }

enum Order : uint8_t { kPso, kPos };

// A set of facts, sorted in both orders. The sets of one inference are disjoint.
struct FactSet {
  Table pso;
  Table pos;

  const Table& in(Order order) const { return order == kPso ? pso : pos; }
  static auto Fields(auto& self) { return std::tie(self.pso, self.pos); }
};

// Counters for each rule, for the report and for detecting rules that do not terminate.
struct RuleStats {
  struct Counters {
    uint64_t facts = 0;
    uint64_t nested_nodes = 0;   // Blank nodes created from matches that contain new nodes.
    uint64_t nested_rounds = 0;  // Rounds in which the rule created nested nodes.
    uint64_t nanoseconds = 0;

    static auto Fields(auto& self) {
      return std::tie(self.facts, self.nested_nodes, self.nested_rounds, self.nanoseconds);
    }
  };

  Counters& operator[](size_t rule_id) {
    if (rule_id >= counters.size()) counters.resize(rule_id + 1);
    return counters[rule_id];
  }
  // Counts new facts. Requires: they were all inferred in the same round.
  void Count(RowSpan facts);
  // Adds the counters of another task of the same round, counting that round only once.
  void AddSameRound(const RuleStats& other);
  // Adds all counters of `other`, including the rounds.
  void Add(const RuleStats& other);

  uint64_t rounds = 0;
  std::vector<Counters> counters;  // Indexed by rule id.

  static auto Fields(auto& self) { return std::tie(self.rounds, self.counters); }
};

// The state of an inference between two stages.
struct Facts {
  // The first set has the explicit statements and nothing else.
  std::vector<FactSet> sets;
  // The index of the first set to which the rules have not been applied yet.
  uint64_t first_new = 0;
  std::vector<Id> constants;  // The id of each of Rules::terms, or of its representative.
  Id first_iri = 0;           // Lower ids are literals and triple terms.
  Id first_after_nodes = 0;   // The first term that sorts after the labels of new nodes.
  uint64_t explicit_statements = 0;
  bool same_as = false;  // Whether terms related by owl:sameAs are merged into classes.
  uint64_t aliases = 0;  // The number of terms that a representative has replaced.
  RuleStats stats;
};

}  // namespace ingot::infer
