#include "loader/infer/facts.h"

#include <algorithm>

namespace ingot::infer {

void Tally::Count(RowSpan facts) {
  for (size_t i = 0; i < facts.size; ++i) {
    const Row fact = facts[i];
    Source& source = (*this)[fact[3] >> kStatusBits];
    if (fact[0] < kAliasKey) {
      ++source.facts;
    } else if (fact[0] == kNewNodeKey && (fact[2] & 1) != 0) {
      ++source.nested_nodes;
      source.nested_rounds = 1;
    }
  }
}

void Tally::AddShare(const Tally& other) {
  AddRounds(other);
  for (Source& source : sources) source.nested_rounds = std::min<uint64_t>(source.nested_rounds, 1);
}

void Tally::AddRounds(const Tally& later) {
  rounds += later.rounds;
  for (size_t i = 0; i < later.sources.size(); ++i) {
    Source& source = (*this)[i];
    source.facts += later.sources[i].facts;
    source.nested_nodes += later.sources[i].nested_nodes;
    source.nested_rounds += later.sources[i].nested_rounds;
    source.nanoseconds += later.sources[i].nanoseconds;
  }
}

}  // namespace ingot::infer
