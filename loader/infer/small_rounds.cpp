#include "loader/infer/small_rounds.h"

#include <algorithm>

#include "base/table/row_table.h"
#include "loader/infer/deriver.h"
#include "loader/infer/new_nodes.h"

namespace ingot::infer {
namespace {

// In both orders, and one of them again while it is merged.
constexpr uint64_t kBytesPerHeldFact = 4 * sizeof(Row);

// Requires: it is in memory, and so in one block.
RowSpan AllOf(CachedRows& rows) {
  CachedRows::Cursor cursor(rows);
  cursor.SeekOrdinal(0);
  return cursor.rows();
}

CachedRows Merged(RowSpan a, RowSpan b) {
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
        deriver_(rules, facts, joiner_, sorter_) {}

  SmallRounds Run(Task& task) && {
    const Stopwatch stopwatch;
    while (!store_.Of(Age::kNew).empty() && (!facts_.same_as || JoinClasses()) && Round()) {
      if (held_ * kBytesPerHeldFact > memory_ / 4 || FindEndlessRule(facts_, result_.tally) ||
          stopwatch.seconds() >= workspace_.checkpointer().interval_seconds()) {
        break;
      }
    }
    WriteLevels(task);
    FactSorter aliases(task.new_file(), memory_ / 16);
    aliases_.ForEach([&](Id alias, Id representative) {
      aliases.Add({kAliasKey, alias, representative, TagOf(Rules::kEquality)});
    });
    result_.aliases = std::move(aliases).Finish();
    return std::move(result_);
  }

 private:
  uint64_t max_weight() const { return 2 * workspace_.tuning().min_task_items; }

  // False if it is too large.
  bool Round() {
    const std::vector<Piece> pieces = planner_.Plan();
    result_.large_weight = WeightOf(pieces);
    if (result_.large_weight > max_weight()) return false;
    Tally tally{.rounds = 1};
    try {
      for (const Piece& piece : pieces) deriver_.Run(piece, Share(), tally);
    } catch (const FactSorter::Full&) {
      // Its premises are few, but they join in many ways.
      result_.large_weight += 16 * sorter_.size();
      return false;
    }
    result_.large_weight = 0;
    store_.first_new = store_.layers.size();
    while (store_.first_new >= facts_.levels.size() + 2 &&
           SizeOf(store_.first_new - 2) <= 3 * SizeOf(store_.first_new - 1)) {
      MergeWithNext(store_.first_new - 2);
    }
    AddNewFacts(tally);
    result_.tally.AddRounds(tally);
    return true;
  }

  void AddNewFacts(Tally& tally) {
    Rows pso(sorter_.size());
    sorter_.Drain([&](Rows& rows) {
      store_.DropKnown(rows);
      pso.Add(rows.span());
    });
    const RowSpan added = pso.span();
    if (added.empty()) return;
    tally.Count(added);
    held_ += added.size;
    for (size_t i = 0; i < added.size; ++i) sorter_.Add(Swapped(added[i]));
    Rows pos(added.size);
    sorter_.Drain([&](Rows& rows) { pos.Add(rows.span()); });
    // Copied, as it has room for all that was known too.
    store_.layers.push_back({Merged(added, {}), CachedRows(std::move(pos))});
  }

  uint64_t SizeOf(size_t layer) const { return store_.layers[layer][kPso].size(); }

  void MergeWithNext(size_t layer) {
    std::vector<Store::Layer>& layers = store_.layers;
    for (const Order order : {kPso, kPos}) {
      layers[layer][order] = Merged(AllOf(layers[layer][order]), AllOf(layers[layer + 1][order]));
    }
    layers.erase(layers.begin() + static_cast<ptrdiff_t>(layer) + 1);
    if (store_.first_new > layer) --store_.first_new;
  }

  // A few aliases cost only as much as the facts that have them: those are added anew with their
  // representatives, and passed over from now on. False if that is left to ReplaceAliases.
  bool JoinClasses() {
    for (std::vector<Id> joined; FindAliases(joined); joined.clear()) {
      if (joined.empty()) return true;
      std::ranges::sort(joined);
      const auto is_joined = [&](Id id) { return std::ranges::binary_search(joined, id); };
      if (std::ranges::any_of(facts_.constants, is_joined)) break;
      store_.replaced = &aliases_;
      try {
        for (Store::Layer& layer : store_.layers) {
          for (const Order order : {kPso, kPos}) Restate(layer[order], order, joined);
        }
      } catch (const FactSorter::Full&) {
        break;
      }
      Tally tally;
      AddNewFacts(tally);
      result_.tally.AddRounds(tally);
      if (held_ * kBytesPerHeldFact > memory_ / 4) break;
    }
    return false;
  }

  // Joins the ends of new owl:sameAs facts. False if there were more than a few.
  bool FindAliases(std::vector<Id>& joined) {
    const uint64_t few = std::min(max_weight() / 4, memory_ / 16 / Aliases::kBytesPerAlias);
    const uint64_t most = held_ > 0 ? few : workspace_.cluster().min_memory() / 2 / Aliases::kBytesPerAlias;
    const Id same_as = facts_.constants[Rules::kSameAs];
    for (Store::Layer& layer : store_.Of(Age::kNew)) {
      CachedRows::Cursor cursor(layer[kPso]);
      for (cursor.Seek({same_as, facts_.first_iri}); !cursor.AtEnd(); cursor.Skip(1)) {
        const auto [key, subject, object, tag] = cursor.rows()[0];
        if (key != same_as) break;
        if (subject == object || object < facts_.first_iri) continue;
        workspace_.job().progress().ThrowIfStopRequested();
        const Id alias = aliases_.Join(subject, object, facts_.first_after_nodes);
        if (alias != 0 && aliases_.size() <= few) joined.push_back(alias);
        if (aliases_.size() > most) return false;
      }
    }
    return aliases_.size() <= few;
  }

  // Gives the sorter each fact that has one of `joined` in its first two columns.
  void Restate(CachedRows& rows, Order order, const std::vector<Id>& joined) {
    CachedRows::Cursor cursor(rows);
    const auto restate_until = [&](const Row& end) {
      for (; !cursor.AtEnd() && cursor.rows()[0] < end; cursor.Skip(1)) {
        const auto [key, first, second, tag] = cursor.rows()[0];
        const Row fact{(key & ~kIdMask) | aliases_.Find(key & kIdMask), aliases_.Find(first),
                       aliases_.Find(second), TagOf(Rules::kEquality)};
        sorter_.Add(order == kPso ? fact : Swapped(fact));
      }
    };
    for (cursor.SeekOrdinal(0); !cursor.AtEnd() && cursor.rows()[0][0] < kAliasKey;) {
      const uint64_t key = cursor.rows()[0][0];
      if (std::ranges::binary_search(joined, key & kIdMask)) restate_until({key + 1});
      while (!cursor.AtEnd() && cursor.rows()[0][0] == key) {
        const auto next = std::ranges::lower_bound(joined, cursor.rows()[0][1]);
        cursor.SkipTo(next == joined.end() ? Row{key + 1} : Row{key, *next});
        if (next != joined.end()) restate_until({key, *next + 1});
      }
    }
  }

  // One for the old facts in memory, and one for the new.
  void WriteLevels(Task& task) {
    const size_t first = facts_.levels.size();
    while (store_.layers.size() > std::max(first, store_.first_new) + 1) {
      MergeWithNext(store_.layers.size() - 2);
    }
    while (store_.first_new > first + 1) MergeWithNext(store_.first_new - 2);
    const auto write = [&](CachedRows& rows) {
      RowWriter writer(task.new_file());
      writer.Add(AllOf(rows));
      return std::move(writer).Finish();
    };
    for (Store::Layer& layer : std::span(store_.layers).subspan(first)) {
      result_.levels.push_back({write(layer[kPso]), write(layer[kPos])});
    }
    result_.first_new = store_.first_new;
  }

  const Workspace& workspace_;
  const Facts& facts_;
  uint64_t memory_;
  Store store_;
  Joiner joiner_;
  Planner planner_;
  FactSorter sorter_;
  Deriver deriver_;
  Aliases aliases_;    // Those found here.
  uint64_t held_ = 0;  // Facts in memory.
  SmallRounds result_;
};

}  // namespace

SmallRounds RunSmallRounds(const Workspace& workspace, const Rules& rules, const Facts& facts,
                           Task& task) {
  return RoundRunner(workspace, rules, facts).Run(task);
}

}  // namespace ingot::infer
