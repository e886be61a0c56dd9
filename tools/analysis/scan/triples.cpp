#include "tools/analysis/scan/triples.h"

#include <fmt/core.h>

#include <algorithm>

#include "format/rdf/utf8.h"
#include "tools/analysis/scan/budget.h"

namespace ingot::analysis {
namespace {

Id GraphNamed(const Image& image, const std::string& name) {
  if (name == "default") return kDefaultGraph;
  const bool spelled = name.starts_with("_:") || name.starts_with('<');
  if (const std::optional<Id> id = Dictionary(image).Find(spelled ? name : "<" + name + ">")) {
    RowCursor counts(image.counts());
    counts.Seek({kGraph, *id});
    const RowSpan rows = counts.Peek();
    if (!rows.empty() && rows[0] < Row{kGraph, *id + 1}) return *id;
  }
  throw Error(fmt::format("{}: there is no graph {}", image.path(), Shortened(name)));
}

const TableReader* IndexNamed(const Image& image, std::string_view name) {
  if (const TableReader* index = image.Find(name)) return index;
  throw Error(fmt::format("{0}: there is no index {1}. Add it: ingot rebuild {0} --indexes {1}",
                          image.path(), name));
}

}  // namespace

Triples::Triples(const Image& image, const std::optional<std::string>& graph)
    : image_(image), indexes_{IndexNamed(image, "pso"), IndexNamed(image, "pos")} {
  if (graph) graph_ = GraphNamed(image, *graph);
}

Id Triples::Find(std::string_view term) const {
  return Dictionary(image_).Find(term).value_or(kNoId);
}

void RequireMemoryToAnalyse(Job& job, const Image& image) {
  constexpr uint64_t kLeastForResults = 8 * kMiB;
  const uint64_t cursor = TermCursorBytes(image);
  // A higher limit may allow more threads, which take up to a 24th of it.
  job.ExpectMemoryNeed(cursor + cursor / 16 + kMinMemoryBytes);
  job.RequireMemory(cursor + job.threads().count() * Budget::kThreadBytes + kLeastForResults,
              LargestTermOf(image.path()));
}

PairReader::PairReader(const Triples& triples, Side side, Progress& progress)
    : cursor_(triples.index(side)),
      progress_(progress),
      selects_(triples.image().manifest().graphs > 0 || triples.image().manifest().inferred > 0),
      graph_(triples.graph()) {}

PairReader::PairReader(const TableReader& table, Progress& progress)
    : cursor_(table), progress_(progress) {}

void PairReader::ForEach(const Range& range, const std::function<void(const Pairs&)>& take) {
  While(range, [&](const Pairs& pairs) {
    take(pairs);
    return true;
  });
}

void PairReader::While(const Range& range, const std::function<bool(const Pairs&)>& take) {
  last_ = {};
  cursor_.Seek(std::max(range.from, Row{range.from[0], range.first}));
  for (RowSpan rows; !(rows = cursor_.Peek()).empty() && rows[0] < range.to;) {
    progress_.ThrowIfStopRequested();
    const Id predicate = rows.column[0][0];
    const Id near = rows.column[1][0];
    if (near < range.first) {
      cursor_.Seek({predicate, range.first});
    } else if (near >= range.end) {
      const Row next{predicate + 1, range.first};
      if (next >= range.to) return;
      cursor_.Seek(next);
    } else {
      const size_t count = rows.LowerBound(std::min(range.to, Row{predicate, range.end}));
      rows = rows.First(std::min(count, kRowsPerBlock));
      cursor_.Skip(rows.size);
      const Pairs pairs =
          selects_ ? Select(rows) : Pairs{predicate, rows.column[1], rows.column[2], rows.size};
      if (pairs.size > 0 && !take(pairs)) return;
    }
  }
}

Pairs PairReader::Select(RowSpan rows) {
  const Id predicate = rows.column[0][0];
  if (predicate != last_[0]) last_ = {predicate};
  Id* const near = selected_.column(1);
  Id* const far = selected_.column(2);
  size_t size = 0;
  for (size_t i = 0; i < rows.size; ++i) {
    const uint64_t graph = rows.column[3][i];
    if (StatusOf(graph) == Status::kInferred) continue;
    if (graph_ && graph >> kStatusBits != *graph_) continue;
    if (rows.column[1][i] == last_[1] && rows.column[2][i] == last_[2]) continue;
    near[size] = last_[1] = rows.column[1][i];
    far[size++] = last_[2] = rows.column[2][i];
  }
  return {predicate, near, far, size};
}

std::vector<Range> SplitRows(const TableReader& table, size_t count) {
  std::vector<Range> ranges(1);
  RowCursor cursor(table);
  count = std::min<uint64_t>(count, table.items());
  for (size_t i = 1; i < count; ++i) {
    cursor.SeekOrdinal(table.items() / count * i);
    const Row row = cursor.Peek()[0];
    const Row border{row[0], row[1]};
    if (border == ranges.back().from) continue;
    ranges.back().to = border;
    ranges.push_back({.from = border});
  }
  return ranges;
}

}  // namespace ingot::analysis
