#include "tools/query/run/scan.h"

#include <algorithm>

#include "format/image/cached_rows.h"
#include "format/image/index_names.h"

namespace ingot::sparql {

Access ChooseAccess(Dataset& dataset, Places known, TermPosition sorted_by) {
  // Roughly, the logarithm of how much each place narrows a search.
  static constexpr int kWorth[] = {16, 6, 14, 4};
  Access best{};
  int best_worth = -1;
  for (Dataset::Index& index : dataset.indexes()) {
    const auto& places = index.order->positions;
    if (places[0] == kGraph && !known[kGraph]) continue;
    for (const bool each_predicate : {false, true}) {
      if (each_predicate && (known[kPredicate] || places[0] == kSubject || places[0] == kObject))
        continue;
      Access access{&index, 0, each_predicate};
      int worth = 0;
      // The last column also holds the status, so it is compared, not sought.
      for (; access.prefix < 3; ++access.prefix) {
        const TermPosition place = places[access.prefix];
        if (!known[place] && !(each_predicate && place == kPredicate)) break;
        if (known[place]) worth += 2 * kWorth[place];
      }
      if (each_predicate) worth = worth / 3 - 2;
      if (access.prefix < 3 && places[access.prefix] == sorted_by) ++worth;
      if (worth > best_worth) std::tie(best, best_worth) = std::pair(access, worth);
    }
  }

  return best;
}

// Joins those solutions of a batch that give terms to the same places.
class Scan::Merge {
 public:
  Merge(const Scan& scan, const Pass& pass, const Solutions& in, const Solutions& keys, Output& out,
        Places known)
      : scan_(scan),
        pass_(pass),
        context_(scan.context_),
        dataset_(context_.dataset()),
        in_(in),
        keys_(keys),
        out_(out),
        access_(ChooseAccess(dataset_, known, scan.sorted_by_)),
        cursor_(dataset_, *access_.index),
        probes_(context_.memory()),
        matched_(scan.first_only_ ? in.size() : 0, false, context_.memory()) {
    for (size_t column = 0; column < kColumns; ++column) Classify(column, known);
  }

  void Add(size_t row) { probes_.push_back(row); }

  void Run() {
    SortProbes();
    if (!access_.each_predicate) return Sweep();
    const std::optional<Vector<Id>> listed = ListedPredicates();
    for (const Id predicate : listed ? *listed : dataset_.predicates()) {
      key_[predicate_column_] = predicate;
      Sweep();
      if (Done()) break;
    }
  }

 private:
  struct Link {
    size_t column;
    Variable variable;
  };
  // At most one for each column.
  struct Links {
    std::array<Link, kColumns> links{};
    size_t size = 0;

    void Add(Link link) { links[size++] = link; }
    const Link* begin() const { return links.data(); }
    const Link* end() const { return links.data() + size; }
  };

  void Classify(size_t column, Places known) {
    const TermPosition place = access_.index->order->positions[column];
    const Slot& slot = pass_.pattern[place];
    if (place == kPredicate) predicate_column_ = column;
    if (place == kGraph) graph_column_ = column;
    if (slot.is_constant()) {
      key_[column] = slot.id;
      if (column >= access_.prefix) compared_[column] = true;
    } else if (slot.is_variable()) {
      repeats_ |= std::ranges::count(free_, slot.variable, &Link::variable) > 0;
      (!known[place]             ? free_
       : column < access_.prefix ? sought_
                                 : residual_)
          .Add({column, slot.variable});
    }
  }

  const Id* Probe(size_t i) const { return keys_[probes_[i]]; }
  bool Done() const { return out_.done() || matches_ == probes_.size(); }

  // Those that the subjects or objects in hand occur with, if an index tells that cheaply.
  std::optional<Vector<Id>> ListedPredicates() const {
    const TableReader* const lists = context_.image().Find(kPredicateListsTable);
    const size_t column = predicate_column_ + 1;
    if (lists == nullptr || column >= access_.prefix ||
        probes_.size() > dataset_.predicates().size())
      return std::nullopt;
    const TermPosition place = access_.index->order->positions[column];
    Vector<Id> predicates(context_.memory());
    RowCursor cursor(*lists);
    for (size_t i = 0; i < probes_.size(); ++i) {
      const Id id = KeyOf(i)[column];
      cursor.Seek({place, id});
      for (RowSpan rows; !(rows = cursor.Peek()).empty() && rows[0][0] == place && rows[0][1] == id;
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
    Links keys = sought_;
    for (const Link& link : residual_) keys.Add(link);
    const auto below = [&](uint64_t a, uint64_t b) {
      for (const Link& key : keys) {
        const Id x = keys_[a][key.variable];
        const Id y = keys_[b][key.variable];
        if (x != y) return x < y;
      }
      return false;
    };
    if (std::ranges::is_sorted(probes_, below)) return;
    const Variable first = keys.links[0].variable;
    for (uint64_t& probe : probes_) probe |= keys_[probe][first] << Context::kBatchRowBits;
    context_.sorter().Sort(std::span(probes_));
    for (uint64_t& probe : probes_) probe &= (uint64_t{1} << Context::kBatchRowBits) - 1;
    for (size_t i = 0, end = 0; keys.size > 1 && i < probes_.size(); i = end) {
      end = Gallop(i, probes_.size(), [&](size_t j) { return Probe(j)[first] == Probe(i)[first]; });
      std::ranges::sort(std::span(probes_).subspan(i, end - i), below);
    }
  }

  Row KeyOf(size_t probe) const {
    Row key{};
    for (size_t c = 0; c < access_.prefix; ++c) key[c] = key_[c];
    for (const Link& link : sought_) key[link.column] = Probe(probe)[link.variable];
    return key;
  }

  // Compares the sought columns of one of `rows_` with `key`.
  std::strong_ordering Compare(size_t row, const Row& key) const {
    for (size_t c = 0; c < access_.prefix; ++c) {
      if (rows_.column[c][row] != key[c]) return rows_.column[c][row] <=> key[c];
    }
    return std::strong_ordering::equal;
  }

  // Makes `rows_` start with the first row that is not below `key`. False if there is none.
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

  void Sweep() {
    // With the predicate after a variable, the keys of this sweep may lie before those of the last.
    if (sought_.size > 0 && predicate_column_ > sought_.links[0].column) rows_ = {};
    for (size_t i = 0; i < probes_.size() && !Done();) {
      const Row key = KeyOf(i);
      if (!SkipTo(key)) return;
      if (std::is_gt(Compare(0, key))) {
        i = Gallop(i + 1, probes_.size(),
                   [&](size_t j) { return std::is_gt(Compare(0, KeyOf(j))); });
        continue;
      }
      const size_t end = Gallop(i + 1, probes_.size(), [&](size_t j) {
        return std::ranges::all_of(
            sought_, [&](const Link& link) { return Probe(j)[link.variable] == key[link.column]; });
      });
      JoinRange(key, i, end);
      i = end;
    }
  }

  // Joins the probes from `first` to `end` with the rows that start with `key`.
  void JoinRange(const Row& key, size_t first, size_t end) {
    Row last{};
    const size_t enough = scan_.first_only_ ? matches_ + end - first : SIZE_MAX;
    while (!rows_.empty()) {
      const size_t count =
          Gallop(0, rows_.size, [&](size_t i) { return std::is_eq(Compare(i, key)); });
      context_.Tick(count);
      for (size_t i = 0; i < count; ++i) {
        Row row = rows_[i];
        if (!Accept(row, last)) continue;
        JoinRow(row, first, end);
        if (out_.done() || matches_ == enough) return;
      }
      const bool ends_here = count < rows_.size;
      rows_ = ends_here ? rows_.From(count) : cursor_->Next();
      if (ends_here) return;
    }
  }

  // Whether `row` is a statement that the pattern asks for, and not the triple in `last` again.
  // Takes the status off it.
  bool Accept(Row& row, Row& last) const {
    if (!(StatusOf(row[3]) == Status::kInferred ? pass_.sees_inferred : pass_.sees_explicit))
      return false;
    row[3] >>= kStatusBits;
    for (size_t c = access_.prefix; c < kColumns; ++c) {
      if (compared_[c] && row[c] != key_[c]) return false;
    }
    const Slot& graph = pass_.pattern[kGraph];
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
    for (const Link& link : residual_) {
      const Id id = row[link.column];
      first = Gallop(first, end, [&](size_t j) { return Probe(j)[link.variable] < id; });
      end = Gallop(first, end, [&](size_t j) { return Probe(j)[link.variable] == id; });
    }
    if (pass_.names != Names::kAsStored) [[unlikely]]
      return JoinCopies(row, first, end);
    for (size_t i = first; i < end; ++i) {
      if (scan_.first_only_ && matched_[i]) continue;
      Id* const joined = out_.Add(Probe(i));
      for (const Link& link : free_) joined[link.variable] = row[link.column];
      if (repeats_ && !std::ranges::all_of(free_, [&](const Link& link) {
            return joined[link.variable] == row[link.column];
          })) {
        return out_.DropLast();
      }
      if (scan_.first_only_) {
        matched_[i] = true;
        ++matches_;
      }
    }
  }

  void JoinCopies(const Row& row, size_t first, size_t end) {
    SameAsClasses& same_as = *dataset_.same_as();
    IdStatement triple{};
    for (size_t c = 0; c < kColumns; ++c) triple[access_.index->order->positions[c]] = row[c];
    triple[kGraph] = kDefaultGraph;
    if (first == end || !same_as.HasOnlyRepresentatives(triple)) return;
    for (size_t i = first; i < end && !out_.done(); ++i) {
      if (scan_.first_only_ && matched_[i]) continue;
      Copies copies{scan_, same_as, pass_.names, in_[probes_[i]], triple, out_};
      if (!copies.Add(kSubject) && scan_.first_only_) {
        matched_[i] = true;
        ++matches_;
      }
    }
  }

  const Scan& scan_;
  const Pass pass_;
  Context& context_;
  Dataset& dataset_;
  const Solutions& in_;
  const Solutions& keys_;
  Output& out_;
  Access access_;
  Dataset::Cursor cursor_;
  RowSpan rows_;  // The rest of the cursor's block.

  Row key_{};  // The constants.
  std::array<bool, kColumns> compared_{};
  Links sought_;    // Bound variables, in the columns that are sought,
  Links residual_;  // and in later ones.
  Links free_;
  bool repeats_ = false;  // Whether a free variable stands twice.
  size_t predicate_column_ = 0;
  size_t graph_column_ = 0;

  Vector<uint64_t> probes_;  // Rows of `in_`.
  Vector<bool> matched_;
  size_t matches_ = 0;
};

void Scan::Match(const Pass& pass, const Solutions& in, const Solutions& keys, Output& out) {
  if (std::ranges::any_of(pass.pattern, [](const Slot& slot) {
        return slot.is_constant() && slot.id >= kLocalIds;
      })) {
    return;
  }
  // A term that the image lacks matches nothing.
  constexpr uint8_t kHopeless = 16;
  Vector<uint8_t> shapes(in.size(), context_.memory());
  for (size_t place = 0; place < pass.pattern.size(); ++place) {
    const Slot& slot = pass.pattern[place];
    for (size_t i = 0; i < in.size() && (slot.is_variable() || slot.is_constant()); ++i) {
      const Id id = slot.In(in[i]);
      if (id >= kLocalIds) shapes[i] |= kHopeless;
      if (id != kUnbound || slot.is_constant()) shapes[i] |= static_cast<uint8_t>(1 << place);
    }
  }
  std::bitset<2 * kHopeless> present;
  for (const uint8_t shape : shapes) present[shape] = true;
  for (uint8_t shape = 0; shape < kHopeless && !out.done(); ++shape) {
    if (!present[shape]) continue;
    const auto merge = std::make_unique<Merge>(*this, pass, in, keys, out, shape);
    for (size_t i = 0; i < in.size(); ++i) {
      if (shapes[i] == shape) merge->Add(i);
    }
    merge->Run();
  }
}

}  // namespace ingot::sparql
