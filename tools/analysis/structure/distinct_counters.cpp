#include "tools/analysis/structure/distinct_counters.h"

#include <algorithm>
#include <span>

namespace ingot::analysis {

struct alignas(64) DistinctCounters::Worker {
  struct Count {
    Id last = kNoId;
    uint64_t resources = 0;
    uint64_t triples = 0;
  };

  std::vector<Count> counts;
  std::vector<std::pair<uint32_t, Id>> examples;
};

uint32_t DistinctCounters::Add(bool with_examples) {
  // Each counter has a result for each side.
  memory_.Reserve(2 * sizeof(DistinctCount));
  with_examples_.push_back(with_examples ? 1 : 0);
  return static_cast<uint32_t>(with_examples_.size() - 1);
}

void DistinctCounters::AssignGroup(const TripleGroup& group,
                                   const std::vector<uint32_t>& counters) {
  if (counters.empty()) return;
  memory_.Reserve(3 * sizeof(uint32_t) * (counters.size() + 1));
  list_offsets_.At(group.packed_categories(), group.predicate) = lists_.size();
  lists_.push_back(static_cast<uint32_t>(counters.size()));
  lists_.insert(lists_.end(), counters.begin(), counters.end());
}

void DistinctCounters::CountBatch(const CategorizedBatch& pairs, Side side, Worker& worker) const {
  for (size_t i = 0; i < pairs.size; ++i) {
    const uint32_t* const list =
        &lists_[list_offsets_.Find(pairs.PackedCategories(i, side), pairs.predicate)];
    const Id key = pairs.keys[i];
    for (const uint32_t counter : std::span(list + 1, *list)) {
      Worker::Count& count = worker.counts[counter];
      if (count.resources < max_examples_ && count.last != key && with_examples_[counter] != 0) {
        worker.examples.emplace_back(counter, key);
      }
      count.resources += count.last != key ? 1 : 0;
      ++count.triples;
      count.last = key;
    }
  }
}

std::vector<DistinctCount> DistinctCounters::Count(Job& job, CategoryMap& categories,
                                                   Side side) const {
  const size_t size = with_examples_.size();
  const uint64_t worker_bytes = size * sizeof(Worker::Count) + 1;
  std::vector<Worker> workers(
      std::clamp<uint64_t>(memory_.available() / 2 / worker_bytes, 1, job.threads().count()));
  const MemoryReservation reservation(&memory_, workers.size() * worker_bytes);
  for (Worker& worker : workers) worker.counts.resize(size);
  categories.Scan(
      side, side == kBySubject ? "forward" : "reverse", workers.size(),
      [&](const CategorizedBatch& pairs) { CountBatch(pairs, side, workers[pairs.worker]); });

  std::vector<DistinctCount> totals(size);
  for (const Worker& worker : workers) {
    for (size_t i = 0; i < size; ++i) {
      totals[i].resources += worker.counts[i].resources;
      totals[i].repeated |= worker.counts[i].triples > worker.counts[i].resources;
    }
    for (const auto& [counter, id] : worker.examples) {
      std::vector<Id>& examples = totals[counter].examples;
      examples.insert(std::ranges::upper_bound(examples, id), id);
      if (examples.size() > max_examples_) examples.pop_back();
    }
  }
  return totals;
}

}  // namespace ingot::analysis
