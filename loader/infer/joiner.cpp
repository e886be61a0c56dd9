#include "loader/infer/joiner.h"

#include <algorithm>

#include "runtime/ops/task_ranges.h"

namespace ingot::infer {
namespace {

// Larger batches do not fit in the CPU caches.
constexpr size_t kMaxBatchMatches = size_t{1} << 18;

// For a premise whose subject and object are both unbound, returns the slot by which its matches
// should be sorted to suit the next premise.
Slot PreferredSortSlot(const Join& join, size_t depth) {
  const auto [subject, predicate, object] = join.premises[depth].atom->slots;
  if (depth + 1 == join.premises.size()) return join.projected[subject] ? subject : object;
  const std::array<Slot, 3>& next = join.premises[depth + 1].atom->slots;
  return next[kSubject] == object || (next[kSubject] != subject && next[kObject] == object)
             ? object
             : subject;
}

bool IsUsedAfter(const Join& join, size_t depth, Slot slot) {
  const auto in_premise = [&](const Premise& premise) {
    return std::ranges::count(premise.atom->slots, slot) > 0;
  };
  const auto in_constraint = [&](const Inequality& pair) {
    return pair.first == slot || pair.second == slot;
  };
  return join.projected[slot] ||
         std::ranges::any_of(std::span(join.premises).subspan(depth + 1), in_premise) ||
         std::ranges::any_of(join.constraints, in_constraint);
}

}  // namespace

// The execution plan for one premise.
struct Joiner::Step {
  // Pairs a column of a fact with a column of a match.
  using Link = std::pair<size_t, size_t>;

  // Adds the slots that this step binds to `known`.
  Step(const Join& join, size_t depth, std::span<const Operand> operands, std::vector<bool>& known)
      : age(join.premises[depth].age) {
    const Atom& atom = *join.premises[depth].atom;
    auto [first, predicate, second] = atom.slots;
    if (!known[first] && (known[second] || PreferredSortSlot(join, depth) == second)) {
      order = kPos;
      std::swap(first, second);
    }
    context = atom.context << kContextShift;
    skipped_tag = atom.skips_own_facts ? TagOf(join.rule_id) : ~uint64_t{0};
    each_predicate = !known[predicate] && known[first];
    key_columns = known[second] ? 3 : known[first] ? 2 : known[predicate] ? 1 : 0;
    const std::vector<bool> before = known;
    const std::array slots{predicate, first, second};
    for (size_t c = 0; c < slots.size(); ++c) {
      key[c] = operands[slots[c]];
      if (before[slots[c]]) continue;
      (known[slots[c]] ? repeated : bound).emplace_back(c, key[c].column);
      known[slots[c]] = true;
      is_semi_join &= !IsUsedAfter(join, depth, slots[c]);
    }
    for (const auto& [left, right] : join.constraints) {
      if (known[left] && known[right] && (depth == 0 || !before[left] || !before[right])) {
        inequalities.emplace_back(operands[left], operands[right]);
      }
    }
    is_semi_join &= inequalities.empty() && repeated.empty();
    if (join.equation && depth + 1 == join.premises.size() && key_columns == 2 && !each_predicate) {
      UseEquation(join, second, operands);
    }
  }

  // Sets `equated` if the join's Equation allows skipping matches.
  // Requires: this is the last step, and it binds only the slot `own`.
  void UseEquation(const Join& join, Slot own, std::span<const Operand> operands) {
    const auto [left, right, first] = *join.equation;
    if ((left == own) == (right == own)) return;
    const Slot other = left == own ? right : left;
    for (const auto& [a, b] : join.constraints) {
      if ((a == own && b != other) || (b == own && a != other)) return;
    }
    equated = operands[other];
    first_iri = first;
  }

  bool Accepts(const Row& fact, const Id* match) const {
    for (const Link& link : repeated) {
      if ((fact[link.first] & kIdMask) != match[link.second]) return false;
    }
    for (const auto& [left, right] : inequalities) {
      if (left.In(match) == right.In(match)) return false;
    }
    return true;
  }

  Age age;
  Order order = kPso;
  uint64_t context;
  uint64_t skipped_tag;
  std::array<Operand, 3> key;  // The operand for each column of a fact.
  size_t key_columns;          // How many leading columns form the search key.
  bool each_predicate;         // Whether the search is repeated for every predicate.
  bool is_semi_join = true;    // Whether it only matters that some fact matches.
  // If set, the only conclusion is that the slot this step binds is owl:sameAs this operand.
  std::optional<Operand> equated;
  Id first_iri = 0;
  std::vector<Link> bound;     // The variables that this step binds.
  std::vector<Link> repeated;  // Further occurrences of those variables in the same premise.
  std::vector<std::pair<Operand, Operand>> inequalities;
};

struct Joiner::Batch {
  Matches matches;
  size_t capacity = 0;
  std::array<Id*, kColumns> keys{};  // The search key of each match, followed by its index.
};

std::vector<Operand> Join::Operands() const {
  std::vector<Operand> operands;
  operands.reserve(fixed.size());
  size_t column = 0;
  for (const Id id : fixed) operands.push_back({id, id == 0 ? column++ : 0});
  return operands;
}

size_t Join::width() const { return static_cast<size_t>(std::ranges::count(fixed, 0)); }

Joiner::Joiner(FactStore& store, Progress& progress, uint64_t memory_bytes)
    : store_(store),
      progress_(progress),
      // The remaining third of the memory is for sorting.
      memory_(std::clamp<uint64_t>(memory_bytes * 2 / 3, 512 * kKiB, 64 * kMiB) / sizeof(Id),
              false) {}

Joiner::~Joiner() = default;

void Joiner::Run(const Join& join, Shard shard, const Consumer& consume) {
  Prepare(join, consume);
  shard_ = shard;
  Matches& seed = batches_[0].matches;
  std::fill_n(seed[seed.size++], seed.width, 0);
  Finish();
}

void Joiner::Run(const Join& join, const Matches& seeds, const Consumer& consume) {
  Prepare(join, consume);
  shard_ = {};
  Batch& batch = batches_[0];
  for (size_t i = 0; i < seeds.size; ++i) {
    std::copy_n(seeds[i], seeds.width, batch.matches[batch.matches.size++]);
    if (batch.matches.size == batch.capacity) Flush(0);
  }
  Finish();
}

void Joiner::Prepare(const Join& join, const Consumer& consume) {
  consume_ = &consume;
  const std::vector<Operand> operands = join.Operands();
  std::vector<bool> known = join.seeded;
  known.resize(operands.size());
  for (Slot slot = 0; slot < known.size(); ++slot)
    known[slot] = known[slot] || join.fixed[slot] != 0;
  steps_.clear();
  for (size_t depth = 0; depth < join.premises.size(); ++depth) {
    steps_.emplace_back(join, depth, operands, known);
  }

  const size_t width = join.width();
  const size_t max_matches = memory_.size() / (steps_.size() + 1) / (width + kColumns);
  CHECK(max_matches > 0);
  batches_.assign(steps_.size() + 1, {});
  Id* next = memory_.data();
  for (Batch& batch : batches_) {
    batch.capacity = std::min(
        max_matches, &batch == &batches_.back() ? join.max_batch_size : kMaxBatchMatches - 8);
    batch.matches = {std::exchange(next, next + batch.capacity * width), width};
    for (Id*& column : batch.keys) column = std::exchange(next, next + batch.capacity);
  }
}

void Joiner::Finish() {
  for (size_t depth = 0; depth < batches_.size(); ++depth) Flush(depth);
}

void Joiner::Flush(size_t depth) {
  Batch& batch = batches_[depth];
  if (batch.matches.size == 0) return;
  progress_.ThrowIfStopRequested();
  if (depth == steps_.size()) {
    (*consume_)(batch.matches);
    batch.matches.size = 0;
    return;
  }
  const Step& step = steps_[depth];
  const RowSpan keys = SortKeys(step, batch);
  for (FactStore::CachedSet& set : store_.Select(step.age)) {
    CachedRows& rows = set[step.order];
    if (!step.each_predicate) {
      MergeJoin(depth, keys, 0, rows);
      continue;
    }
    CachedRows::Cursor cursor(rows);
    for (cursor.Seek({step.context}); !cursor.AtEnd();) {
      const uint64_t key = cursor.rows()[0][0];
      if (key > step.context + kIdMask) break;
      MergeJoin(depth, keys, key & kIdMask, rows);
      cursor.SkipTo({key + 1});
    }
  }
  batch.matches.size = 0;
}

RowSpan Joiner::SortKeys(const Step& step, const Batch& batch) {
  const Matches matches = batch.matches;
  for (size_t c = 0; c < step.key.size(); ++c) {
    Id* const column = batch.keys[c];
    const Operand operand = step.key[c];
    if (c >= step.key_columns || (c == 0 && step.each_predicate)) {
      std::fill_n(column, matches.size, 0);
    } else {
      for (size_t i = 0; i < matches.size; ++i) column[i] = operand.In(matches[i]);
    }
  }
  for (size_t i = 0; i < matches.size; ++i) batch.keys[3][i] = i;
  const RowSpan keys{{batch.keys[0], batch.keys[1], batch.keys[2], batch.keys[3]}, matches.size};
  size_t ascending = 1;
  while (ascending < keys.size && keys[ascending - 1] < keys[ascending]) ++ascending;
  if (ascending == keys.size) return keys;

  RowBounds bounds;
  bounds.Include(keys);
  packed_.Reset(bounds, keys.size);
  packed_.Add(keys);
  packed_.Sort();
  for (size_t from = 0; from < keys.size; from += sorted_.size()) {
    packed_.Read(from, sorted_);
    for (size_t c = 0; c < kColumns; ++c) {
      std::copy_n(sorted_.column(c), sorted_.size(), batch.keys[c] + from);
    }
  }
  return keys;
}

void Joiner::MergeJoin(size_t depth, RowSpan keys, uint64_t predicate, CachedRows& rows) {
  const Step& step = steps_[depth];
  const uint64_t high = step.context | predicate;
  const auto begin_of = [&](size_t i) {
    return Row{high | keys.column[0][i], keys.column[1][i], keys.column[2][i], 0};
  };
  const auto end_of = [&](size_t i) {
    Row end = begin_of(i);
    end[std::max<size_t>(step.key_columns, 1) - 1] += step.key_columns == 0 ? kIdMask + 1 : 1;
    return end;
  };
  CachedRows::Cursor cursor(rows);
  cursor.Seek(begin_of(0));
  for (size_t i = 0; i < keys.size && !cursor.AtEnd();) {
    const Row begin = begin_of(i);
    cursor.SkipTo(begin);
    if (cursor.AtEnd()) return;
    const Row end = end_of(i);
    if (const Row next = cursor.rows()[0]; end <= next) {
      i = Gallop(i + 1, keys.size, [&](size_t j) { return end_of(j) <= next; });
      continue;
    }
    const size_t after =
        Gallop(i + 1, keys.size, [&](size_t j) { return SameFact(begin_of(j), begin); });
    JoinRange(depth, keys.From(i).First(after - i), cursor, end);
    i = after;
  }
}

void Joiner::JoinRange(size_t depth, RowSpan keys, CachedRows::Cursor& cursor, const Row& end) {
  uint64_t remaining = UINT64_MAX;
  if (depth == 0 && shard_.count > 1) {
    const uint64_t first = cursor.ordinal();
    cursor.SkipTo(end);
    const uint64_t from = RangeStart(first, cursor.ordinal(), shard_.index, shard_.count);
    remaining = RangeStart(first, cursor.ordinal(), shard_.index + 1, shard_.count) - from;
    cursor.SeekOrdinal(from);
  }
  while (remaining > 0 && !cursor.AtEnd()) {
    const RowSpan rows = cursor.rows();
    const size_t count = std::min<uint64_t>(
        remaining, Gallop(0, rows.size, [&](size_t i) { return rows[i] < end; }));
    if (!Extend(depth, keys, rows.First(count))) return;
    remaining -= count;
    cursor.Skip(count);
    if (count < rows.size) return;
  }
}

bool Joiner::Extend(size_t depth, RowSpan keys, RowSpan facts) {
  const Step& step = steps_[depth];
  const Matches in = batches_[depth].matches;
  Batch& out = batches_[depth + 1];
  const Aliases* const replaced = store_.replaced;
  bool all_mergeable = step.equated.has_value();
  for (size_t k = 0; k < keys.size && all_mergeable; ++k) {
    all_mergeable = step.equated->In(in[keys.column[3][k]]) >= step.first_iri;
  }
  for (size_t f = 0; f < facts.size; ++f) {
    const Row fact = facts[f];
    if (fact[3] == step.skipped_tag || (f > 0 && SameFact(fact, facts[f - 1])) ||
        (replaced != nullptr && replaced->OccursIn(fact))) {
      continue;
    }
    for (size_t k = 0; k < keys.size; ++k) {
      Id* const match = out.matches[out.matches.size];
      const Id* const partial = in[keys.column[3][k]];
      for (size_t c = 0; c < in.width; ++c) match[c] = partial[c];
      for (const Step::Link& link : step.bound) match[link.second] = fact[link.first] & kIdMask;
      if (step.Accepts(fact, match) && ++out.matches.size == out.capacity) Flush(depth + 1);
    }
    if (step.is_semi_join) return false;
    // All these matches are now in the class of this fact's term, so one of them can represent all.
    if (all_mergeable && fact[2] >= step.first_iri) keys = keys.First(1);
  }
  return true;
}

}  // namespace ingot::infer
