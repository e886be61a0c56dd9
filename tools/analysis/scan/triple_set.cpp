#include "tools/analysis/scan/triple_set.h"

#include <fmt/core.h>

#include <algorithm>

#include "format/rdf/utf8.h"
#include "tools/analysis/scan/analysis_memory.h"

namespace ingot::analysis {
namespace {

Id GraphNamed(const Image& image, const std::string& name) {
  if (name == "default") return kDefaultGraph;
  const bool is_term = name.starts_with("_:") || name.starts_with('<');
  if (const std::optional<Id> id = Dictionary(image).Find(is_term ? name : "<" + name + ">")) {
    RowCursor counts(image.counts());
    counts.Seek({kGraph, *id});
    const RowSpan rows = counts.Peek();
    if (!rows.empty() && rows[0] < Row{kGraph, *id + 1}) return *id;
  }
  throw Error(fmt::format("{}: the image has no graph {}", image.path(), Shortened(name)));
}

const TableReader* IndexNamed(const Image& image, std::string_view name) {
  if (const TableReader* index = image.Find(name)) return index;
  throw Error(
      fmt::format("{0}: the image has no {1} index. Add it: ingot rebuild {0} --indexes {1}",
                  image.path(), name));
}

}  // namespace

TripleSet::TripleSet(const Image& image, const std::optional<std::string>& graph)
    : image_(image), indexes_{IndexNamed(image, "pso"), IndexNamed(image, "pos")} {
  if (graph) graph_ = GraphNamed(image, *graph);
}

Id TripleSet::Find(std::string_view term) const {
  return Dictionary(image_).Find(term).value_or(kNoId);
}

void RequireAnalysisMemory(Job& job, const Image& image) {
  constexpr uint64_t kMinResultBytes = 8 * kMiB;
  const uint64_t cursor = TermCursorBytes(image);
  // A higher --memory may allow more threads, whose buffers use up to 1/24 of it.
  job.ExpectMemoryNeed(cursor + cursor / 16 + kMinMemoryBytes);
  job.RequireMemory(cursor + job.threads().count() * kScanThreadBytes + kMinResultBytes,
                    DescribeLargestTerm(image.path()));
}

PairReader::PairReader(const TripleSet& triples, Side side, Progress& progress)
    : cursor_(triples.index(side)),
      progress_(progress),
      filters_(triples.image().manifest().graphs > 0 || triples.image().manifest().inferred > 0),
      graph_(triples.graph()) {}

PairReader::PairReader(const TableReader& table, Progress& progress)
    : cursor_(table), progress_(progress) {}

void PairReader::ForEach(const PairRange& range,
                         const std::function<void(const PairBatch&)>& visit) {
  ForEachWhile(range, [&](const PairBatch& pairs) {
    visit(pairs);
    return true;
  });
}

void PairReader::ForEachWhile(const PairRange& range,
                              const std::function<bool(const PairBatch&)>& visit) {
  last_ = {};
  cursor_.Seek(std::max(range.from, Row{range.from[0], range.first}));
  for (RowSpan rows; !(rows = cursor_.Peek()).empty() && rows[0] < range.to;) {
    progress_.ThrowIfStopRequested();
    const Id predicate = rows.column[0][0];
    const Id key = rows.column[1][0];
    if (key < range.first) {
      cursor_.Seek({predicate, range.first});
    } else if (key >= range.end) {
      const Row next{predicate + 1, range.first};
      if (next >= range.to) return;
      cursor_.Seek(next);
    } else {
      const size_t count = rows.LowerBound(std::min(range.to, Row{predicate, range.end}));
      rows = rows.First(std::min(count, kRowsPerBlock));
      cursor_.Skip(rows.size);
      const PairBatch pairs =
          filters_ ? Filter(rows) : PairBatch{predicate, rows.column[1], rows.column[2], rows.size};
      if (pairs.size > 0 && !visit(pairs)) return;
    }
  }
}

PairBatch PairReader::Filter(RowSpan rows) {
  const Id predicate = rows.column[0][0];
  if (predicate != last_[0]) last_ = {predicate};
  Id* const keys = filtered_.column(1);
  Id* const values = filtered_.column(2);
  size_t size = 0;
  for (size_t i = 0; i < rows.size; ++i) {
    const uint64_t graph = rows.column[3][i];
    if (StatusOf(graph) == Status::kInferred) continue;
    if (graph_ && graph >> kStatusBits != *graph_) continue;
    if (rows.column[1][i] == last_[1] && rows.column[2][i] == last_[2]) continue;
    keys[size] = last_[1] = rows.column[1][i];
    values[size++] = last_[2] = rows.column[2][i];
  }
  return {predicate, keys, values, size};
}

std::vector<PairRange> SplitRows(const TableReader& table, size_t count) {
  std::vector<PairRange> ranges(1);
  RowCursor cursor(table);
  count = std::min<uint64_t>(count, table.items());
  for (size_t i = 1; i < count; ++i) {
    cursor.SeekOrdinal(table.items() / count * i);
    const Row row = cursor.Peek()[0];
    const Row boundary{row[0], row[1]};
    if (boundary == ranges.back().from) continue;
    ranges.back().to = boundary;
    ranges.push_back({.from = boundary});
  }
  return ranges;
}

}  // namespace ingot::analysis
