#pragma once

#include <vector>

#include "loader/infer/fact_sorter.h"
#include "loader/infer/planner.h"

namespace ingot::infer {

// Draws the conclusions of pieces. Not thread-safe.
class Deriver {
 public:
  // Requires: `rules`, `joiner` and `out` outlive this.
  Deriver(const Rules& rules, const Facts& facts, Joiner& joiner, FactSorter& out);

  // Leaves out some of the facts that it has given before, so pieces must come in the order of
  // their plan for each fact to get its least tag. Adds its time to `tally`. One round may make
  // any number of nodes, so a rule that passes its limit here is cut short, and `tally` shows that.
  void Run(const Piece& piece, Share share, Tally& tally);

 private:
  void MakeNodes(const Rule& rule, const std::vector<Slot>& free,
                 const std::vector<Operand>& operands, const Matches& matches);
  void Conclude(const Atom& atom, uint64_t tag, const std::vector<Operand>& operands,
                const Matches& matches);

  const Rules& rules_;
  Joiner& joiner_;
  FactSorter& out_;
  std::vector<std::array<uint64_t, 3>> recent_;
  uint64_t most_nodes_;
  std::vector<uint64_t> nested_nodes_;  // Made here, by source.
};

}  // namespace ingot::infer
