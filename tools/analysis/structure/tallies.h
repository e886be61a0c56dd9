#pragma once

// What no sum over cells can tell: how many different resources stand at each end of a link, and
// whether one of them stands there twice.

#include <vector>

#include "tools/analysis/scan/key_table.h"
#include "tools/analysis/scan/marks.h"

namespace ingot::analysis {

// One end of the triples of some cells, all of one predicate.
struct Tally {
  uint64_t resources = 0;
  bool repeated = false;
  std::vector<Id> examples;  // The first few resources, if they were asked for.
};

class Tallies {
 public:
  Tallies(size_t examples, Budget& budget) : examples_(examples), budget_(budget), cells_(budget) {}

  // Returns the number of a new tally.
  uint32_t Add(bool with_examples = false);
  // The triples of `cell` count towards each of `tallies`, which are distinct.
  void Feed(const Cell& cell, const std::vector<uint32_t>& tallies);

  // For each tally, its end on `side`. Requires: marks.Prepare(side).
  std::vector<Tally> Count(Job& job, Marks& marks, Side side) const;

 private:
  struct Worker;

  void Take(const MarkedPairs& pairs, Side side, Worker& worker) const;

  size_t examples_;
  Budget& budget_;
  std::vector<uint8_t> with_examples_;
  KeyTable cells_;  // Where each cell's list starts.
  // Each list is its length and then its tallies. The first, for all other cells, is empty.
  std::vector<uint32_t> lists_{0};
};

}  // namespace ingot::analysis
