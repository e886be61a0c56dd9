#include "loader/infer/deriver.h"

#include <algorithm>

#include "base/hash.h"
#include "base/stopwatch.h"
#include "loader/infer/new_nodes.h"

namespace ingot::infer {
namespace {

constexpr int kRecentBits = 12;
// With these, a row that notes a new node still sorts as 128 bits.
constexpr int kFurtherHashBits = 47;

struct TooManyNodes {};

}  // namespace

Deriver::Deriver(const Rules& rules, const Facts& facts, Joiner& joiner, FactSorter& out)
    : rules_(rules),
      joiner_(joiner),
      out_(out),
      recent_(size_t{1} << kRecentBits),
      most_nodes_(MostNestedNodes(facts)),
      nested_nodes_(rules.names.size()) {}

void Deriver::Run(const Piece& piece, Share share, Tally& tally) {
  const Stopwatch stopwatch;
  const Rule& rule = *piece.rule;
  const std::vector<Operand> operands = piece.join.Operands();
  const std::vector<Slot> free = rule.FreeVariables();
  try {
    joiner_.Run(piece.join, share, [&](const Matches& matches) {
      if (!free.empty()) MakeNodes(rule, free, operands, matches);
      for (const Atom& atom : rule.conclusions)
        Conclude(atom, TagOf(rule.source), operands, matches);
    });
  } catch (const TooManyNodes&) {
    tally[rule.source].nested_nodes = nested_nodes_[rule.source];
  }
  tally[rule.source].nanoseconds += static_cast<uint64_t>(stopwatch.seconds() * 1e9);
}

void Deriver::MakeNodes(const Rule& rule, const std::vector<Slot>& free,
                        const std::vector<Operand>& operands, const Matches& matches) {
  const uint64_t seed = Checksum(rules_.names[rule.source], rule.source);
  const std::vector<bool> in_premises = rule.InPremises();
  std::vector<Id> origin;
  for (size_t i = 0; i < matches.size; ++i) {
    origin.assign(1, 0);
    for (Slot slot = 0; slot < operands.size(); ++slot) {
      if (in_premises[slot]) origin.push_back(operands[slot].In(matches[i]));
    }
    const uint64_t nested = std::ranges::max(origin) >= kNewNode ? 1 : 0;
    if ((nested_nodes_[rule.source] += nested * free.size()) > most_nodes_) throw TooManyNodes();
    const std::string_view bytes(reinterpret_cast<const char*>(origin.data()),
                                 origin.size() * sizeof(Id));
    for (const Slot slot : free) {
      origin[0] = slot;
      const Id node = kNewNode | Checksum(bytes, seed) % (kNewNode - 1);
      const uint64_t further = Checksum(bytes, ~seed) >> (64 - kFurtherHashBits);
      matches[i][operands[slot].column] = node;
      out_.Add({kNewNodeKey, node, further << 1 | nested, TagOf(rule.source)});
    }
  }
}

void Deriver::Conclude(const Atom& atom, uint64_t tag, const std::vector<Operand>& operands,
                       const Matches& matches) {
  const Operand subject = operands[atom.slots[kSubject]];
  const Operand predicate = operands[atom.slots[kPredicate]];
  const Operand object = operands[atom.slots[kObject]];
  const uint64_t context = atom.context << kContextShift;
  for (size_t i = 0; i < matches.size; ++i) {
    const Id* const match = matches[i];
    const auto fails = [&](const Inequality& pair) {
      return operands[pair.first].In(match) == operands[pair.second].In(match);
    };
    if (!atom.constraints.empty() && std::ranges::any_of(atom.constraints, fails)) continue;
    const Row fact{context | predicate.In(match), subject.In(match), object.In(match), tag};
    const uint64_t hash =
        fact[0] * 0xc2b2ae3d27d4eb4f + fact[1] * 0x9e3779b97f4a7c15 + fact[2] * 0xd6e8feb86659fd93;
    std::array<uint64_t, 3>& recent = recent_[hash >> (64 - kRecentBits)];
    if (((recent[0] ^ fact[0]) | (recent[1] ^ fact[1]) | (recent[2] ^ fact[2])) == 0) continue;
    recent = {fact[0], fact[1], fact[2]};
    out_.Add(fact);
  }
}

}  // namespace ingot::infer
