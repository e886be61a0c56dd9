#include "tools/query/run/index_scan.h"

#include <algorithm>

#include "format/image/cached_rows.h"
#include "format/image/index_names.h"

namespace ingot::sparql {

AccessPath ChooseAccessPath(Dataset& dataset, PositionSet known, TermPosition sorted_by) {
  // Each score is roughly the logarithm of the factor by which a known position narrows a search.
  static constexpr int kScores[] = {16, 6, 14, 4};
  AccessPath best{};
  int best_score = -1;
  for (Dataset::Index& index : dataset.indexes()) {
    const auto& positions = index.order->positions;
    if (positions[0] == kGraph && !known[kGraph]) continue;
    for (const bool each_predicate : {false, true}) {
      if (each_predicate &&
          (known[kPredicate] || positions[0] == kSubject || positions[0] == kObject)) {
        continue;
      }
      AccessPath access{&index, 0, each_predicate};
      int score = 0;
      // The last column also holds the status, so it cannot be part of the seek key.
      for (; access.prefix < 3; ++access.prefix) {
        const TermPosition position = positions[access.prefix];
        if (!known[position] && !(each_predicate && position == kPredicate)) break;
        if (known[position]) score += 2 * kScores[position];
      }
      if (each_predicate) score = score / 3 - 2;
      if (access.prefix < 3 && positions[access.prefix] == sorted_by) ++score;
      if (score > best_score) std::tie(best, best_score) = std::pair(access, score);
    }
  }
  return best;
}

// Merge-joins an index with those solutions of a batch that bind the same positions of the pattern.
class IndexScan::MergeJoin {
 public:
  MergeJoin(const IndexScan& scan, const Pass& pass, const SolutionBatch& in,
            const SolutionBatch& keys, OutputBuffer& out, PositionSet known)
      : scan_(scan),
        pass_(pass),
        context_(scan.context_),
        dataset_(context_.dataset()),
        in_(in),
        keys_(keys),
        out_(out),
        access_(ChooseAccessPath(dataset_, known, scan.sorted_by_)),
        cursor_(dataset_, *access_.index),
        probes_(context_.memory()),
        matched_(scan.first_only_ ? in.size() : 0, false, context_.memory()) {
    for (size_t column = 0; column < kColumns; ++column) Classify(column, known);
  }

  void Add(size_t row) { probes_.push_back(row); }

  void Run() {
    SortProbes();
    if (!access_.each_predicate) return MergePass();
    const std::optional<Vector<Id>> listed = ListedPredicates();
    for (const Id predicate : listed ? *listed : dataset_.predicates()) {
      key_[predicate_column_] = predicate;
      MergePass();
      if (Done()) break;
    }
  }

 private:
  // Associates an index column with the variable that the pattern has there.
  struct ColumnVariable {
    size_t column;
    Variable variable;
  };
  // A list with at most one entry for each column.
  struct ColumnVariables {
    std::array<ColumnVariable, kColumns> entries{};
    size_t size = 0;

    void Add(ColumnVariable entry) { entries[size++] = entry; }
    const ColumnVariable* begin() const { return entries.data(); }
    const ColumnVariable* end() const { return entries.data() + size; }
  };

  void Classify(size_t column, PositionSet known) {
    const TermPosition position = access_.index->order->positions[column];
    const PatternTerm& term = pass_.pattern[position];
    if (position == kPredicate) predicate_column_ = column;
    if (position == kGraph) graph_column_ = column;
    if (term.is_constant()) {
      key_[column] = term.id;
      if (column >= access_.prefix) compared_[column] = true;
    } else if (term.is_variable()) {
      repeats_ |= std::ranges::count(free_variables_, term.variable, &ColumnVariable::variable) > 0;
      (!known[position]          ? free_variables_
       : column < access_.prefix ? seek_variables_
                                 : residual_variables_)
          .Add({column, term.variable});
    }
  }

  const Id* Probe(size_t i) const { return keys_[probes_[i]]; }
  bool Done() const { return out_.done() || matches_ == probes_.size(); }

  // Returns the predicates that occur with the probes' subjects or objects, or nullopt if the
  // predicate-lists index is absent or would not be cheaper than trying every predicate.
  std::optional<Vector<Id>> ListedPredicates() const {
    const TableReader* const lists = context_.image().Find(kPredicateListsTable);
    const size_t column = predicate_column_ + 1;
    if (lists == nullptr || column >= access_.prefix ||
        probes_.size() > dataset_.predicates().size())
      return std::nullopt;
    const TermPosition position = access_.index->order->positions[column];
    Vector<Id> predicates(context_.memory());
    RowCursor cursor(*lists);
    for (size_t i = 0; i < probes_.size(); ++i) {
      const Id id = KeyOf(i)[column];
      cursor.Seek({position, id});
      for (RowSpan rows;
           !(rows = cursor.Peek()).empty() && rows[0][0] == position && rows[0][1] == id;
           cursor.Skip(1)) {
        context_.Tick();
        predicates.push_back(rows[0][2]);
      }
    }
    std::ranges::sort(predicates);
    predicates.erase(std::unique(predicates.begin(), predicates.end()), predicates.end());
    return predicates;
  }

  void SortProbes() {
    ColumnVariables keys = seek_variables_;
    for (const ColumnVariable& entry : residual_variables_) keys.Add(entry);
    const auto less = [&](uint64_t a, uint64_t b) {
      for (const ColumnVariable& key : keys) {
        const Id x = keys_[a][key.variable];
        const Id y = keys_[b][key.variable];
        if (x != y) return x < y;
      }
      return false;
    };
    if (std::ranges::is_sorted(probes_, less)) return;
    const Variable first = keys.entries[0].variable;
    for (uint64_t& probe : probes_) probe |= keys_[probe][first] << Context::kBatchRowBits;
    context_.sorter().Sort(std::span(probes_));
    for (uint64_t& probe : probes_) probe &= (uint64_t{1} << Context::kBatchRowBits) - 1;
    for (size_t i = 0, end = 0; keys.size > 1 && i < probes_.size(); i = end) {
      end = Gallop(i, probes_.size(), [&](size_t j) { return Probe(j)[first] == Probe(i)[first]; });
      std::ranges::sort(std::span(probes_).subspan(i, end - i), less);
    }
  }

  Row KeyOf(size_t probe) const {
    Row key{};
    for (size_t c = 0; c < access_.prefix; ++c) key[c] = key_[c];
    for (const ColumnVariable& entry : seek_variables_) {
      key[entry.column] = Probe(probe)[entry.variable];
    }
    return key;
  }

  // Compares the seek columns of `rows_[row]` with `key`.
  std::strong_ordering Compare(size_t row, const Row& key) const {
    for (size_t c = 0; c < access_.prefix; ++c) {
      if (rows_.column[c][row] != key[c]) return rows_.column[c][row] <=> key[c];
    }
    return std::strong_ordering::equal;
  }

  // Advances `rows_` to the first row that is not less than `key`. Returns false if there is none.
  bool SkipTo(const Row& key) {
    if (rows_.empty() || std::is_lt(Compare(rows_.size - 1, key))) {
      context_.Tick(64);
      cursor_->Seek(key);
      rows_ = cursor_->Next();
    } else {
      rows_ =
          rows_.From(Gallop(0, rows_.size, [&](size_t i) { return std::is_lt(Compare(i, key)); }));
    }
    return !rows_.empty();
  }

  void MergePass() {
    // If the predicate column follows a variable, this pass may start before the last one ended.
    if (seek_variables_.size > 0 && predicate_column_ > seek_variables_.entries[0].column) {
      rows_ = {};
    }
    for (size_t i = 0; i < probes_.size() && !Done();) {
      const Row key = KeyOf(i);
      if (!SkipTo(key)) return;
      if (std::is_gt(Compare(0, key))) {
        i = Gallop(i + 1, probes_.size(),
                   [&](size_t j) { return std::is_gt(Compare(0, KeyOf(j))); });
        continue;
      }
      const size_t end = Gallop(i + 1, probes_.size(), [&](size_t j) {
        return std::ranges::all_of(seek_variables_, [&](const ColumnVariable& entry) {
          return Probe(j)[entry.variable] == key[entry.column];
        });
      });
      JoinRange(key, i, end);
      i = end;
    }
  }

  // Joins the probes from `first` to `end` with the rows that start with `key`.
  void JoinRange(const Row& key, size_t first, size_t end) {
    Row last{};
    const size_t max_matches = scan_.first_only_ ? matches_ + end - first : SIZE_MAX;
    while (!rows_.empty()) {
      const size_t count =
          Gallop(0, rows_.size, [&](size_t i) { return std::is_eq(Compare(i, key)); });
      context_.Tick(count);
      for (size_t i = 0; i < count; ++i) {
        Row row = rows_[i];
        if (!Accept(row, last)) continue;
        JoinRow(row, first, end);
        if (out_.done() || matches_ == max_matches) return;
      }
      const bool ends_here = count < rows_.size;
      rows_ = ends_here ? rows_.From(count) : cursor_->Next();
      if (ends_here) return;
    }
  }

  // Whether `row` is visible, matches the pattern's constants, and does not repeat the triple in
  // `last`. Removes the status bits from `row`.
  bool Accept(Row& row, Row& last) const {
    if (!(StatusOf(row[3]) == Status::kInferred ? pass_.include_inferred
                                                : pass_.include_explicit)) {
      return false;
    }
    row[3] >>= kStatusBits;
    for (size_t c = access_.prefix; c < kColumns; ++c) {
      if (compared_[c] && row[c] != key_[c]) return false;
    }
    const PatternTerm& graph = pass_.pattern[kGraph];
    if (graph.is_constant()) return true;
    if (graph.is_variable()) return dataset_.IsNamed(row[graph_column_]);
    if (!(pass_.any_graph || dataset_.InDefaultGraph(row[3])) ||
        (row[2] == last[2] && row[1] == last[1] && row[0] == last[0])) {
      return false;
    }
    last = row;
    return true;
  }

  void JoinRow(const Row& row, size_t first, size_t end) {
    for (const ColumnVariable& entry : residual_variables_) {
      const Id id = row[entry.column];
      first = Gallop(first, end, [&](size_t j) { return Probe(j)[entry.variable] < id; });
      end = Gallop(first, end, [&](size_t j) { return Probe(j)[entry.variable] == id; });
    }
    if (pass_.same_as_mode != SameAsMode::kAsStored) [[unlikely]]
      return JoinExpanded(row, first, end);
    for (size_t i = first; i < end; ++i) {
      if (scan_.first_only_ && matched_[i]) continue;
      Id* const joined = out_.Add(Probe(i));
      for (const ColumnVariable& entry : free_variables_) {
        joined[entry.variable] = row[entry.column];
      }
      if (repeats_ && !std::ranges::all_of(free_variables_, [&](const ColumnVariable& entry) {
            return joined[entry.variable] == row[entry.column];
          })) {
        return out_.DropLast();
      }
      if (scan_.first_only_) {
        matched_[i] = true;
        ++matches_;
      }
    }
  }

  void JoinExpanded(const Row& row, size_t first, size_t end) {
    SameAsClasses& same_as = *dataset_.same_as();
    IdStatement triple{};
    for (size_t c = 0; c < kColumns; ++c) triple[access_.index->order->positions[c]] = row[c];
    triple[kGraph] = kDefaultGraph;
    if (first == end || !same_as.HasOnlyRepresentatives(triple)) return;
    for (size_t i = first; i < end && !out_.done(); ++i) {
      if (scan_.first_only_ && matched_[i]) continue;
      SameAsExpansion expansion{scan_, same_as, pass_.same_as_mode, in_[probes_[i]], triple, out_};
      if (!expansion.Add(kSubject) && scan_.first_only_) {
        matched_[i] = true;
        ++matches_;
      }
    }
  }

  const IndexScan& scan_;
  const Pass pass_;
  Context& context_;
  Dataset& dataset_;
  const SolutionBatch& in_;
  const SolutionBatch& keys_;
  OutputBuffer& out_;
  AccessPath access_;
  Dataset::PooledCursor cursor_;
  RowSpan rows_;  // The unread rows of the cursor's current block.

  Row key_{};                              // The pattern's constants, by column.
  std::array<bool, kColumns> compared_{};  // Marks the constants that are not in the seek key.
  ColumnVariables seek_variables_;         // The bound variables in the seek key.
  ColumnVariables residual_variables_;     // The bound variables in later columns.
  ColumnVariables free_variables_;         // The variables that the join binds.
  bool repeats_ = false;                   // Whether one of those occurs twice in the pattern.
  size_t predicate_column_ = 0;
  size_t graph_column_ = 0;

  Vector<uint64_t> probes_;  // Row numbers in `in_`.
  Vector<bool> matched_;
  size_t matches_ = 0;
};

void IndexScan::Match(const Pass& pass, const SolutionBatch& in, const SolutionBatch& keys,
                      OutputBuffer& out) {
  if (std::ranges::any_of(pass.pattern, [](const PatternTerm& term) {
        return term.is_constant() && term.id >= kQueryIds;
      })) {
    return;
  }
  // Each row gets a bit mask of its bound positions. A term that the image lacks matches nothing.
  constexpr uint8_t kNoMatch = 16;
  Vector<uint8_t> masks(in.size(), context_.memory());
  for (size_t position = 0; position < pass.pattern.size(); ++position) {
    const PatternTerm& term = pass.pattern[position];
    for (size_t i = 0; i < in.size() && (term.is_variable() || term.is_constant()); ++i) {
      const Id id = term.IdIn(in[i]);
      if (id >= kQueryIds) masks[i] |= kNoMatch;
      if (id != kUnbound || term.is_constant()) masks[i] |= static_cast<uint8_t>(1 << position);
    }
  }
  std::bitset<2 * kNoMatch> present;
  for (const uint8_t mask : masks) present[mask] = true;
  for (uint8_t mask = 0; mask < kNoMatch && !out.done(); ++mask) {
    if (!present[mask]) continue;
    const auto merge = std::make_unique<MergeJoin>(*this, pass, in, keys, out, mask);
    for (size_t i = 0; i < in.size(); ++i) {
      if (masks[i] == mask) merge->Add(i);
    }
    merge->Run();
  }
}

}  // namespace ingot::sparql
