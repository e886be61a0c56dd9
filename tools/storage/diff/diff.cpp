#include "tools/storage/diff/diff.h"

#include <fmt/core.h>

#include <deque>

#include "base/machine.h"
#include "format/syntax/factories.h"
#include "runtime/ops/task_ranges.h"
#include "tools/common/resolve_terms.h"
#include "tools/storage/diff/canonical_forms.h"

namespace ingot {
namespace diff {
namespace {

// The statements of one side that the diff reports, in original ids.
struct SideDifference {
  Table rows;
  uint64_t maybe_blank = 0;  // The number of these statements that may contain blank nodes.

  static auto Fields(auto& self) { return std::tie(self.rows, self.maybe_blank); }
};
using Difference = std::vector<SideDifference>;  // One for each side.

uint64_t Size(const Difference& difference) {
  return difference[0].rows.items() + difference[1].rows.items();
}

// Returns the first row of range `index` on each side. The larger side is divided evenly.
std::array<uint64_t, 2> RowBoundary(const Sides& sides, size_t index, size_t ranges) {
  std::array<uint64_t, 2> boundary{sides[0].joint->items(), sides[1].joint->items()};
  if (index == 0) return {};
  if (index == ranges) return boundary;
  const size_t larger = boundary[1] > boundary[0] ? 1 : 0;
  boundary[larger] = RangeStart(0, boundary[larger], index, ranges);
  RowCursor cursor(*sides[larger].joint);
  cursor.SeekOrdinal(boundary[larger]);
  RowCursor other(*sides[1 - larger].joint);
  other.Seek(SideCursor::WithoutStatus(cursor.Peek()[0]));
  boundary[1 - larger] = other.ordinal();
  return boundary;
}

// Decides whether to report a statement. `unmatched` is true if the other side does not have it
// with the same blank node labels.
using ReportFilter = std::function<bool(size_t side, const IdStatement& original, bool unmatched)>;

// Merges both sides, and collects the statements that `filter` accepts. Without a filter, it
// collects the unmatched statements.
Difference Compare(Workspace& workspace, const Sides& sides,
                   const std::array<BlankNodeTerms, 2>& terms, const ReportFilter& filter) {
  const Stage stage =
      PlanScanStage(workspace, filter ? "filter" : "compare", "compare",
                    std::max(sides[0].original->items(), sides[1].original->items()));
  const auto compare = [&](size_t index, Task& task) {
    const std::array<uint64_t, 2> from = RowBoundary(sides, index, stage.tasks);
    const std::array<uint64_t, 2> to = RowBoundary(sides, index + 1, stage.tasks);
    SideCursor cursors[] = {{sides[0], from[0], to[0]}, {sides[1], from[1], to[1]}};
    RowWriter writers[] = {RowWriter(task.new_file()), RowWriter(task.new_file())};
    Difference difference(2);
    const auto consume = [&](size_t s, bool unmatched) {
      if (unmatched || filter) {
        const Row row = cursors[s].OriginalRow();
        const IdStatement original = kOrder.ToStatement(row);
        if (!filter || filter(s, original, unmatched)) {
          writers[s].AddRow(row);
          if (terms[s].MayHaveBlankNodes(original)) ++difference[s].maybe_blank;
        }
      }
      cursors[s].Next();
    };
    while (!cursors[0].AtEnd() && !cursors[1].AtEnd()) {
      const std::strong_ordering order = cursors[0].key() <=> cursors[1].key();
      if (std::is_lteq(order)) consume(0, std::is_neq(order));
      if (std::is_gteq(order)) consume(1, std::is_neq(order));
    }
    for (size_t s = 0; s < 2; ++s) {
      while (!cursors[s].AtEnd()) consume(s, true);
      difference[s].rows = std::move(writers[s]).Finish();
    }
    return difference;
  };
  Difference all(2);
  for (Difference& result : workspace.stages().Run<Difference>(stage, compare)) {
    for (size_t s = 0; s < 2; ++s) {
      all[s].rows.Append(std::move(result[s].rows));
      all[s].maybe_blank += result[s].maybe_blank;
    }
  }
  return all;
}

// Returns the memory for a cursor on the dictionary of `image`, and for one copy of a term.
uint64_t BytesToReadTerms(const Image& image) {
  const Table& dictionary = image.dictionary().table();
  return kTaskBytes + StringCursor::PeakBytes(dictionary) + dictionary.largest_block;
}

uint64_t TextBufferBytes(const Image& image) {
  return kTaskBytes + kColumns * image.dictionary().table().largest_block;
}

void RequireMemoryToCompare(Job& job, const Image& first, const Image& second) {
  // The memory for writing the larger image is also enough to read both dictionaries at once.
  for (const Image* image : {&first, &second}) {
    job.ExpectMemoryNeed(TextBufferBytes(*image) + MaxResolveBytes(*image));
  }
  for (const Image* image : {&first, &second}) {
    job.RequireMemory(BytesToReadTerms(*image), DescribeLargestTerm(image->path()));
  }
}

// Checks both images together, so that an error names a --memory that is enough for both.
void RequireMemoryForBlankNodes(Job& job, const Sides& sides,
                                const std::array<BlankNodeTerms, 2>& terms) {
  constexpr uint64_t kBytesPerNode = 5;
  uint64_t in_triple_terms = 0;
  uint64_t nodes = 0;
  uint64_t reading = 0;
  uint64_t writing = 0;
  for (size_t s = 0; s < 2; ++s) {
    const Image& image = *sides[s].image;
    const BlankNodeTerms::Estimate estimate = terms[s].EstimateSize(job.progress());
    in_triple_terms += estimate.bytes;
    nodes += estimate.nodes;
    reading = std::max(reading, BytesToReadTerms(image));
    writing = std::max(writing, TextBufferBytes(image) + MaxResolveBytes(image));
  }
  job.ExpectMemoryNeed(in_triple_terms + kBytesPerNode * nodes +
                       std::max(writing, kMinMemoryBytes));
  job.RequireMemory(in_triple_terms + reading, "matching the blank nodes in triple terms");
}

// Collects the unmatched statements without blank nodes, and the components that have no isomorphic
// counterpart. Sets `report.given_up`, and changes the verdict if it is undecided.
Difference CompareByIsomorphism(Workspace& workspace, const Sides& sides,
                                std::array<BlankNodeTerms, 2>& terms, const DiffOptions& options,
                                DiffReport& report) {
  RequireMemoryForBlankNodes(workspace.job(), sides, terms);
  BlankNodeTerms::Skeletons skeletons;
  for (BlankNodeTerms& side : terms) side.ReadTripleTerms(workspace.job(), skeletons);
  const ComponentIndex components[] = {{workspace, "link/0", sides[0], terms[0]},
                                       {workspace, "link/1", sides[1], terms[1]}};
  std::array<Table, 2> forms;
  for (size_t s = 0; s < 2; ++s) {
    forms[s] = SortForms(workspace, fmt::format("forms/{}", s), sides[s], components[s],
                         options.max_shared_component_bytes);
  }
  const Unpaired unpaired = PairComponents(
      workspace.job(), forms, {terms[0].nodes(), terms[1].nodes()}, options.search_steps);
  std::atomic<bool> ground_differs = false;
  Difference difference = Compare(
      workspace, sides, terms, [&](size_t s, const IdStatement& original, bool unmatched) -> bool {
        if (const auto component = components[s].Of(original))
          return unpaired.components[s][*component];
        if (unmatched && !ground_differs) ground_differs = true;
        return unmatched;
      });
  report.given_up = unpaired.given_up;
  if (report.given_up > 0 && !ground_differs &&
      difference[0].rows.items() == difference[1].rows.items()) {
    report.verdict = DiffReport::Verdict::kUndecided;
  }
  return difference;
}

void Write(Job& job, const Side& side, const Table& rows, std::string_view sign, File& out) {
  if (rows.items() == 0) return;
  const uint64_t text_bytes = TextBufferBytes(*side.image);
  job.RequireMemory(text_bytes + MinResolveBytes(*side.image),
                    DescribeLargestTerm(side.image->path()));
  const TableReader reader(job.files(), rows);
  const Selection all = Selection::All(reader, kOrder);
  const std::unique_ptr<RdfWriter> writer = MakeWriter(Syntax::kNQuads);
  std::string text;
  // Reserved pages cost no memory until they are written, whereas growing would copy the text.
  text.reserve(text_bytes);
  const auto write = [&](uint64_t from, uint64_t to, const TermStore& terms) {
    if (from == 0) job.progress().BeginPhase("write", all.rows());
    RowCursor cursor(reader);
    all.ForEach(cursor, from, to, [&](const IdStatement& ids, Status) {
      Statement statement;
      terms.LookUp({&ids, 1}, &statement);
      writer->WriteStatements(nullptr, {&statement, 1}, text.append(sign));
      if (text.size() < 64 * kKiB) return;
      job.progress().ThrowIfStopRequested();
      job.progress().Advance(static_cast<uint64_t>(std::ranges::count(text, '\n')));
      out.Append(text);
      text.clear();
    });
  };
  ResolveTerms(job, *side.image, all, {.memory_bytes = job.memory() - text_bytes}, write);
  out.Append(text);
}

}  // namespace
}  // namespace diff

DiffReport Diff(Job& job, const Image& first, const Image& second, const DiffOptions& options,
                File* out) {
  using namespace diff;
  RequireMemoryToCompare(job, first, second);
  Workspace workspace(job, options.tuning);
  Sides sides{{{&first, options.inferred}, {&second, options.inferred}}};
  for (Side& side : sides) side.joint = side.original = side.image->Find(kOrder.name);
  const std::vector<Table> joint =
      TranslateToJointIds(workspace, sides, options.max_map_range_terms);
  std::deque<TableReader> readers;
  for (size_t s = 0; s < joint.size(); ++s)
    sides[s].joint = &readers.emplace_back(job.files(), joint[s]);
  std::array<BlankNodeTerms, 2> terms{BlankNodeTerms(first), BlankNodeTerms(second)};

  DiffReport report{.verdict = DiffReport::Verdict::kDifferent};
  Difference difference = Compare(workspace, sides, terms, nullptr);
  // If all statements with blank nodes of one side are matched, relabelling cannot improve on that.
  if (difference[0].maybe_blank > 0 && difference[1].maybe_blank > 0) {
    Difference by_isomorphism = CompareByIsomorphism(workspace, sides, terms, options, report);
    // Both results are valid. Comparing by label reports a small change to a large component more
    // briefly.
    if (Size(by_isomorphism) <= Size(difference)) difference = std::move(by_isomorphism);
  }
  if (Size(difference) == 0) report.verdict = DiffReport::Verdict::kSame;
  for (size_t s = 0; s < 2; ++s) {
    report.only_in[s] = difference[s].rows.items();
    ReturnFreedMemory();
    if (out != nullptr) Write(job, sides[s], difference[s].rows, s == 0 ? "- " : "+ ", *out);
  }
  job.progress().EndPhase();
  return report;
}

}  // namespace ingot
