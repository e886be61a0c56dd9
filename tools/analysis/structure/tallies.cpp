#include "tools/analysis/structure/tallies.h"

#include <algorithm>
#include <span>

namespace ingot::analysis {

struct alignas(64) Tallies::Worker {
  struct Count {
    Id last = kNoId;
    uint64_t resources = 0;
    uint64_t triples = 0;
  };

  std::vector<Count> counts;
  std::vector<std::pair<uint32_t, Id>> examples;
};

uint32_t Tallies::Add(bool with_examples) {
  // One for each side.
  budget_.Take(2 * sizeof(Tally));
  with_examples_.push_back(with_examples ? 1 : 0);
  return static_cast<uint32_t>(with_examples_.size() - 1);
}

void Tallies::Feed(const Cell& cell, const std::vector<uint32_t>& tallies) {
  if (tallies.empty()) return;
  budget_.Take(3 * sizeof(uint32_t) * (tallies.size() + 1));
  cells_.At(cell.ends(), cell.predicate) = lists_.size();
  lists_.push_back(static_cast<uint32_t>(tallies.size()));
  lists_.insert(lists_.end(), tallies.begin(), tallies.end());
}

void Tallies::Take(const MarkedPairs& pairs, Side side, Worker& worker) const {
  for (size_t i = 0; i < pairs.size; ++i) {
    const uint32_t* const list = &lists_[cells_.Find(pairs.Ends(i, side), pairs.predicate)];
    const Id near = pairs.near[i];
    for (const uint32_t tally : std::span(list + 1, *list)) {
      Worker::Count& count = worker.counts[tally];
      if (count.resources < examples_ && count.last != near && with_examples_[tally] != 0) {
        worker.examples.emplace_back(tally, near);
      }
      count.resources += count.last != near ? 1 : 0;
      ++count.triples;
      count.last = near;
    }
  }
}

std::vector<Tally> Tallies::Count(Job& job, Marks& marks, Side side) const {
  const size_t size = with_examples_.size();
  const uint64_t worker_bytes = size * sizeof(Worker::Count) + 1;
  std::vector<Worker> workers(
      std::clamp<uint64_t>(budget_.left() / 2 / worker_bytes, 1, job.threads().count()));
  const Loan loan(budget_, workers.size() * worker_bytes);
  for (Worker& worker : workers) worker.counts.resize(size);
  marks.Scan(side, side == kBySubject ? "forward" : "reverse", workers.size(),
             [&](const MarkedPairs& pairs) { Take(pairs, side, workers[pairs.worker]); });

  std::vector<Tally> tallies(size);
  for (const Worker& worker : workers) {
    for (size_t i = 0; i < size; ++i) {
      tallies[i].resources += worker.counts[i].resources;
      tallies[i].repeated |= worker.counts[i].triples > worker.counts[i].resources;
    }
    for (const auto& [tally, id] : worker.examples) {
      std::vector<Id>& examples = tallies[tally].examples;
      examples.insert(std::ranges::upper_bound(examples, id), id);
      if (examples.size() > examples_) examples.pop_back();
    }
  }
  return tallies;
}

}  // namespace ingot::analysis
