#include "loader/infer/in_memory_rounds.h"

#include <algorithm>

#include "base/table/row_table.h"
#include "loader/infer/new_nodes.h"
#include "loader/infer/rule_evaluator.h"

namespace ingot::infer {
namespace {

// A fact is stored in both orders, and needs further space while its set is being merged.
constexpr uint64_t kBytesPerFactInMemory = 4 * sizeof(Row);

// Requires: `rows` was built in memory, and so has a single block.
RowSpan AllRows(CachedRows& rows) {
  CachedRows::Cursor cursor(rows);
  cursor.SeekOrdinal(0);
  return cursor.rows();
}

CachedRows MergeRows(RowSpan a, RowSpan b) {
  Rows all(a.size + b.size);
  while (!a.empty() && !b.empty()) {
    const Row next = b[0];
    const size_t count = Gallop(0, a.size, [&](size_t i) { return a[i] <= next; });
    for (size_t i = 0; i < count; ++i) all.Add(a[i]);
    a = std::exchange(b, a.From(count));
  }
  all.Add(a.empty() ? b : a);
  return CachedRows(std::move(all));
}

class RoundRunner {
 public:
  RoundRunner(const Workspace& workspace, const Rules& rules, const Facts& facts)
      : workspace_(workspace),
        facts_(facts),
        memory_(workspace.job().memory()),
        store_(workspace.files(), facts, memory_ / 4),
        joiner_(store_, workspace.job().progress(), memory_ / 16),
        planner_(rules.rules, facts, store_, joiner_),
        sorter_(nullptr, memory_ / 8),
        evaluator_(rules, facts, joiner_, sorter_) {}

  InMemoryResult Run(Task& task) && {
    const Stopwatch stopwatch;
    while (!store_.Select(Age::kNew).empty() && (!facts_.same_as || MergeClasses()) && RunRound()) {
      if (facts_in_memory_ * kBytesPerFactInMemory > memory_ / 4 ||
          FindNonterminatingRule(facts_, result_.stats) ||
          stopwatch.seconds() >= workspace_.checkpointer().interval_seconds()) {
        break;
      }
    }
    WriteFactSets(task);
    FactSorter aliases(task.new_file(), memory_ / 16);
    aliases_.ForEach([&](Id alias, Id representative) {
      aliases.Add({kAliasKey, alias, representative, TagOf(Rules::kEquality)});
    });
    result_.aliases = std::move(aliases).Finish();
    return std::move(result_);
  }

 private:
  uint64_t max_cost() const { return 2 * workspace_.tuning().min_task_items; }

  // Runs one round. Returns false, and adds no facts, if it is too large to run in memory.
  bool RunRound() {
    const std::vector<PlannedJoin> joins = planner_.Plan();
    result_.parallel_cost = 0;
    for (const PlannedJoin& planned : joins) result_.parallel_cost += planned.cost;
    if (result_.parallel_cost > max_cost()) return false;
    RuleStats stats{.rounds = 1};
    try {
      for (const PlannedJoin& planned : joins) evaluator_.Run(planned, Shard(), stats);
    } catch (const FactSorter::FullError&) {
      // The premises match few facts, but the join has a large result.
      result_.parallel_cost += 16 * sorter_.size();
      return false;
    }
    result_.parallel_cost = 0;
    store_.first_new = store_.sets.size();
    while (store_.first_new >= facts_.sets.size() + 2 &&
           SizeOf(store_.first_new - 2) <= 3 * SizeOf(store_.first_new - 1)) {
      MergeWithNext(store_.first_new - 2);
    }
    AddNewFacts(stats);
    result_.stats.Add(stats);
    return true;
  }

  void AddNewFacts(RuleStats& stats) {
    Rows pso(sorter_.size());
    sorter_.Drain([&](Rows& rows) {
      store_.RemoveKnown(rows);
      pso.Add(rows.span());
    });
    const RowSpan added = pso.span();
    if (added.empty()) return;
    stats.Count(added);
    facts_in_memory_ += added.size;
    for (size_t i = 0; i < added.size; ++i) sorter_.Add(Swapped(added[i]));
    Rows pos(added.size);
    sorter_.Drain([&](Rows& rows) { pos.Add(rows.span()); });
    // `pso` is copied to shrink it, since it was allocated before the known facts were removed.
    store_.sets.push_back({MergeRows(added, {}), CachedRows(std::move(pos))});
  }

  uint64_t SizeOf(size_t set) const { return store_.sets[set][kPso].size(); }

  void MergeWithNext(size_t set) {
    std::vector<FactStore::CachedSet>& sets = store_.sets;
    for (const Order order : {kPso, kPos}) {
      sets[set][order] = MergeRows(AllRows(sets[set][order]), AllRows(sets[set + 1][order]));
    }
    sets.erase(sets.begin() + static_cast<ptrdiff_t>(set) + 1);
    if (store_.first_new > set) --store_.first_new;
  }

  // Handles a small number of new aliases without a pass over all facts: the facts that contain
  // them are added again with representatives, and joins skip the originals from now on. Returns
  // false if ReplaceAliases has to do the work instead.
  bool MergeClasses() {
    for (std::vector<Id> new_aliases; FindAliases(new_aliases); new_aliases.clear()) {
      if (new_aliases.empty()) return true;
      std::ranges::sort(new_aliases);
      const auto is_new_alias = [&](Id id) { return std::ranges::binary_search(new_aliases, id); };
      if (std::ranges::any_of(facts_.constants, is_new_alias)) break;
      store_.replaced = &aliases_;
      try {
        for (FactStore::CachedSet& set : store_.sets) {
          for (const Order order : {kPso, kPos}) Canonicalize(set[order], order, new_aliases);
        }
      } catch (const FactSorter::FullError&) {
        break;
      }
      RuleStats stats;
      AddNewFacts(stats);
      result_.stats.Add(stats);
      if (facts_in_memory_ * kBytesPerFactInMemory > memory_ / 4) break;
    }
    return false;
  }

  // Merges the classes that new owl:sameAs facts connect, and appends the resulting aliases to
  // `new_aliases`. Returns false if there are too many to handle in memory.
  bool FindAliases(std::vector<Id>& new_aliases) {
    const uint64_t incremental_limit =
        std::min(max_cost() / 4, memory_ / 16 / Aliases::kBytesPerAlias);
    const uint64_t limit = facts_in_memory_ > 0
                               ? incremental_limit
                               : workspace_.cluster().min_memory() / 2 / Aliases::kBytesPerAlias;
    const Id same_as = facts_.constants[Rules::kSameAs];
    for (FactStore::CachedSet& set : store_.Select(Age::kNew)) {
      CachedRows::Cursor cursor(set[kPso]);
      for (cursor.Seek({same_as, facts_.first_iri}); !cursor.AtEnd(); cursor.Skip(1)) {
        const auto [key, subject, object, tag] = cursor.rows()[0];
        if (key != same_as) break;
        if (subject == object || object < facts_.first_iri) continue;
        workspace_.job().progress().ThrowIfStopRequested();
        const Id alias = aliases_.Union(subject, object, facts_.first_after_nodes);
        if (alias != 0 && aliases_.size() <= incremental_limit) new_aliases.push_back(alias);
        if (aliases_.size() > limit) return false;
      }
    }
    return aliases_.size() <= incremental_limit;
  }

  // Adds to the sorter, with representatives, each fact that has one of `new_aliases` in its first
  // two columns.
  void Canonicalize(CachedRows& rows, Order order, const std::vector<Id>& new_aliases) {
    CachedRows::Cursor cursor(rows);
    const auto canonicalize_until = [&](const Row& end) {
      for (; !cursor.AtEnd() && cursor.rows()[0] < end; cursor.Skip(1)) {
        const auto [key, first, second, tag] = cursor.rows()[0];
        const Row fact{(key & ~kIdMask) | aliases_.Find(key & kIdMask), aliases_.Find(first),
                       aliases_.Find(second), TagOf(Rules::kEquality)};
        sorter_.Add(order == kPso ? fact : Swapped(fact));
      }
    };
    for (cursor.SeekOrdinal(0); !cursor.AtEnd() && cursor.rows()[0][0] < kAliasKey;) {
      const uint64_t key = cursor.rows()[0][0];
      if (std::ranges::binary_search(new_aliases, key & kIdMask)) canonicalize_until({key + 1});
      while (!cursor.AtEnd() && cursor.rows()[0][0] == key) {
        const auto next = std::ranges::lower_bound(new_aliases, cursor.rows()[0][1]);
        cursor.SkipTo(next == new_aliases.end() ? Row{key + 1} : Row{key, *next});
        if (next != new_aliases.end()) canonicalize_until({key, *next + 1});
      }
    }
  }

  // Writes the facts in memory as at most two sets: the old facts and the new ones.
  void WriteFactSets(Task& task) {
    const size_t first = facts_.sets.size();
    while (store_.sets.size() > std::max(first, store_.first_new) + 1) {
      MergeWithNext(store_.sets.size() - 2);
    }
    while (store_.first_new > first + 1) MergeWithNext(store_.first_new - 2);
    const auto write = [&](CachedRows& rows) {
      RowWriter writer(task.new_file());
      writer.Add(AllRows(rows));
      return std::move(writer).Finish();
    };
    for (FactStore::CachedSet& set : std::span(store_.sets).subspan(first)) {
      result_.sets.push_back({write(set[kPso]), write(set[kPos])});
    }
    result_.first_new = store_.first_new;
  }

  const Workspace& workspace_;
  const Facts& facts_;
  uint64_t memory_;
  FactStore store_;
  Joiner joiner_;
  Planner planner_;
  FactSorter sorter_;
  RuleEvaluator evaluator_;
  Aliases aliases_;  // Only the aliases that this task found.
  uint64_t facts_in_memory_ = 0;
  InMemoryResult result_;
};

}  // namespace

InMemoryResult RunInMemoryRounds(const Workspace& workspace, const Rules& rules, const Facts& facts,
                                 Task& task) {
  return RoundRunner(workspace, rules, facts).Run(task);
}

}  // namespace ingot::infer
