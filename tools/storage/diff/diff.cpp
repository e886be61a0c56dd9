#include "tools/storage/diff/diff.h"

#include <fmt/core.h>

#include <deque>

#include "base/machine.h"
#include "format/syntax/writer.h"
#include "tools/common/resolve.h"
#include "tools/storage/diff/forms.h"
#include "tools/storage/diff/joint_ids.h"
#include "tools/storage/diff/pairing.h"

namespace ingot {
namespace diff {
namespace {

// Temporary tables that stay open for reading.
class Shelf {
 public:
  explicit Shelf(FileSystem& files) : files_(files) {}

  const TableReader* Keep(Table table) {
    return &readers_.emplace_back(files_, tables_.emplace_back(std::move(table)));
  }

 private:
  FileSystem& files_;
  std::deque<Table> tables_;
  std::deque<TableReader> readers_;
};

Sides Align(Workspace& workspace, const Image& first, const Image& second,
            const DiffOptions& options, Shelf& shelf) {
  Sides sides{{{&first, options.inferred}, {&second, options.inferred}}};
  for (Side& side : sides) side.joint = side.own = side.image->Find(kOrder.name);
  const std::vector<Table> maps = MapTerms(workspace, sides);
  for (size_t s = 0; s < maps.size(); ++s) {
    sides[s].joint = shelf.Keep(Translate(workspace, fmt::format("joint/{}", s), sides[s], maps[s],
                                          options.max_window_terms));
  }
  return sides;
}

// The statements of one side that are listed, in its own ids.
struct Listed {
  Table rows;
  uint64_t unsure = 0;  // Those among them that may have blank nodes.

  static auto Fields(auto& self) { return std::tie(self.rows, self.unsure); }
};
using Listing = std::vector<Listed>;  // One for each side.

uint64_t Size(const Listing& listing) { return listing[0].rows.items() + listing[1].rows.items(); }

// Where share `index` starts on each side. The larger one is cut evenly.
std::array<uint64_t, 2> Border(const Sides& sides, size_t index, size_t shares) {
  std::array<uint64_t, 2> border{sides[0].joint->items(), sides[1].joint->items()};
  if (index == 0) return {};
  if (index == shares) return border;
  const size_t larger = border[1] > border[0] ? 1 : 0;
  border[larger] = ShareStart(0, border[larger], index, shares);
  RowCursor cursor(*sides[larger].joint);
  cursor.SeekOrdinal(border[larger]);
  RowCursor other(*sides[1 - larger].joint);
  other.Seek(SideCursor::WithoutStatus(cursor.Peek()[0]));
  border[1 - larger] = other.ordinal();
  return border;
}

// Whether to list a statement, given whether the other side lacks it with these very labels.
using Judge = std::function<bool(size_t side, const IdStatement& own, bool alone)>;

// Without a judge, lists the statements that are alone.
Listing Compare(Workspace& workspace, const Sides& sides, const std::array<BlankTerms, 2>& terms,
                const Judge& judge) {
  const Stage stage = WalkStage(workspace, judge ? "judge" : "compare", "compare",
                                std::max(sides[0].own->items(), sides[1].own->items()));
  const auto compare = [&](size_t index, Task& task) {
    const std::array<uint64_t, 2> from = Border(sides, index, stage.tasks);
    const std::array<uint64_t, 2> to = Border(sides, index + 1, stage.tasks);
    SideCursor cursors[] = {{sides[0], from[0], to[0]}, {sides[1], from[1], to[1]}};
    RowSink sinks[] = {RowSink(task), RowSink(task)};
    Listing listing(2);
    const auto take = [&](size_t s, bool alone) {
      if (alone || judge) {
        const Row row = cursors[s].OwnRow();
        const IdStatement own = kOrder.ToStatement(row);
        if (!judge || judge(s, own, alone)) {
          sinks[s].Add(row);
          if (terms[s].MayBeIn(own)) ++listing[s].unsure;
        }
      }
      cursors[s].Next();
    };
    while (!cursors[0].AtEnd() && !cursors[1].AtEnd()) {
      const std::strong_ordering order = cursors[0].key() <=> cursors[1].key();
      if (std::is_lteq(order)) take(0, std::is_neq(order));
      if (std::is_gteq(order)) take(1, std::is_neq(order));
    }
    for (size_t s = 0; s < 2; ++s) {
      while (!cursors[s].AtEnd()) take(s, true);
      listing[s].rows = std::move(sinks[s]).Finish();
    }
    return listing;
  };
  Listing all(2);
  for (Listing& share : workspace.stages().Run<Listing>(stage, compare)) {
    for (size_t s = 0; s < 2; ++s) {
      all[s].rows.Append(std::move(share[s].rows));
      all[s].unsure += share[s].unsure;
    }
  }
  return all;
}

// A cursor on the dictionary of `image`, and one copy of a term.
uint64_t BytesToReadTerms(const Image& image) {
  const Table& dictionary = image.dictionary().table();
  return kTaskBytes + StringCursor::PeakBytes(dictionary) + dictionary.largest_block;
}

// The text of the statements that wait to be written.
uint64_t BytesOfText(const Image& image) {
  return kTaskBytes + kColumns * image.dictionary().table().largest_block;
}

void RequireMemoryToCompare(Job& job, const Image& first, const Image& second) {
  // What writing needs for the larger one is also enough to read both dictionaries at once.
  for (const Image* image : {&first, &second}) {
    job.ExpectMemoryNeed(BytesOfText(*image) + MostResolveBytes(*image));
  }
  for (const Image* image : {&first, &second}) {
    job.RequireMemory(BytesToReadTerms(*image), LargestTermOf(image->path()));
  }
}

// Checks for both images at once, so that a refusal names a size that is enough for both.
void RequireMemoryForBlankNodes(Job& job, const Sides& sides,
                                const std::array<BlankTerms, 2>& terms) {
  constexpr uint64_t kBytesPerNode = 5;
  uint64_t in_triple_terms = 0;
  uint64_t nodes = 0;
  uint64_t reading = 0;
  uint64_t writing = 0;
  for (size_t s = 0; s < 2; ++s) {
    const Image& image = *sides[s].image;
    const BlankTerms::Estimate estimate = terms[s].Measure(job.progress());
    in_triple_terms += estimate.bytes;
    nodes += estimate.nodes;
    reading = std::max(reading, BytesToReadTerms(image));
    writing = std::max(writing, BytesOfText(image) + MostResolveBytes(image));
  }
  job.ExpectMemoryNeed(in_triple_terms + kBytesPerNode * nodes + std::max(writing, kMinMemoryBytes));
  job.RequireMemory(in_triple_terms + reading, "matching the blank nodes in triple terms");
}

// Lists the statements without blank nodes that are alone, and the components without a partner.
// Sets the verdict, unless nothing is listed.
Listing CompareByShape(Workspace& workspace, const Sides& sides, std::array<BlankTerms, 2>& terms,
                       const DiffOptions& options, DiffReport& report) {
  RequireMemoryForBlankNodes(workspace.job(), sides, terms);
  BlankTerms::Outlines outlines;
  for (BlankTerms& side : terms) side.ReadTripleTerms(workspace.job(), outlines);
  const Components components[] = {{workspace, "link/0", sides[0], terms[0]},
                                   {workspace, "link/1", sides[1], terms[1]}};
  std::array<Table, 2> forms;
  for (size_t s = 0; s < 2; ++s) {
    forms[s] = SortForms(workspace, fmt::format("forms/{}", s), sides[s], components[s],
                         options.max_shared_component_bytes);
  }
  const Unpaired unpaired = PairComponents(
      workspace.job(), forms, {terms[0].nodes(), terms[1].nodes()}, options.search_steps);
  std::atomic<bool> ground_differs = false;
  Listing listing =
      Compare(workspace, sides, terms, [&](size_t s, const IdStatement& own, bool alone) -> bool {
        if (const auto component = components[s].Of(own)) return unpaired.components[s][*component];
        if (alone && !ground_differs) ground_differs = true;
        return alone;
      });
  report.given_up = unpaired.given_up;
  if (report.given_up > 0 && !ground_differs &&
      listing[0].rows.items() == listing[1].rows.items()) {
    report.verdict = DiffReport::Verdict::kUndecided;
  }
  return listing;
}

void Write(Job& job, const Side& side, const Table& rows, std::string_view sign, File& out) {
  if (rows.items() == 0) return;
  const uint64_t text_bytes = BytesOfText(*side.image);
  job.RequireMemory(text_bytes + LeastResolveBytes(*side.image), LargestTermOf(side.image->path()));
  const TableReader reader(job.files(), rows);
  const Selection all = Selection::All(reader, kOrder);
  const std::unique_ptr<Writer> writer = MakeWriter(Syntax::kNQuads);
  std::string text;
  // Room that is never written costs nothing, while growing would hold the text twice.
  text.reserve(text_bytes);
  const auto write = [&](uint64_t from, uint64_t to, const TermStore& terms) {
    if (from == 0) job.progress().BeginPhase("write", all.rows());
    RowCursor cursor(reader);
    all.ForEach(cursor, from, to, [&](const IdStatement& ids, Status) {
      Statement statement;
      terms.Spell({&ids, 1}, &statement);
      writer->Slice(nullptr, {&statement, 1}, text.append(sign));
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
  diff::RequireMemoryToCompare(job, first, second);
  Workspace workspace(job, options.tuning);
  diff::Shelf shelf(job.files());
  const diff::Sides sides = diff::Align(workspace, first, second, options, shelf);
  std::array<diff::BlankTerms, 2> terms{diff::BlankTerms(first), diff::BlankTerms(second)};

  DiffReport report{.verdict = DiffReport::Verdict::kDifferent};
  diff::Listing listing = diff::Compare(workspace, sides, terms, nullptr);
  // If one side's statements with blank nodes are all on the other, no relabelling does better.
  if (listing[0].unsure > 0 && listing[1].unsure > 0) {
    diff::Listing by_shape = diff::CompareByShape(workspace, sides, terms, options, report);
    // Both are true accounts. By label, a small change to a large component stays small.
    if (diff::Size(by_shape) <= diff::Size(listing)) listing = std::move(by_shape);
  }
  if (diff::Size(listing) == 0) report.verdict = DiffReport::Verdict::kSame;
  for (size_t s = 0; s < 2; ++s) {
    report.only_in[s] = listing[s].rows.items();
    ReturnFreedMemory();
    if (out != nullptr) diff::Write(job, sides[s], listing[s].rows, s == 0 ? "- " : "+ ", *out);
  }
  job.progress().EndPhase();
  return report;
}

}  // namespace ingot
