#include "tools/export/stores/hdt/hdt.h"

#include <fmt/core.h>

#include "base/machine.h"
#include "format/rdf/term.h"
#include "format/rdf/vocabulary.h"
#include "tools/common/sort_selections.h"
#include "tools/export/stores/hdt/sections.h"

namespace ingot {
namespace hdt {
namespace {

const IndexOrder& OrderStartingWith(TermPosition position) {
  return *FindIndexOrder(position == kSubject ? "spo" : position == kPredicate ? "pso" : "osp");
}

// Returns an emitter that replaces the id in `position` with HDT's id, and emits rows in `order`.
RowEmitter RenumberingEmitter(const TableReader& id_map, TermPosition position,
                              const IndexOrder& order) {
  const auto cursor = std::make_shared<RowCursor>(id_map);
  return [=, &order, mapping = Row{}](IdStatement ids, Status, RowSpiller& rows) mutable {
    if (position != kGraph && ids[position] != mapping[1]) {
      cursor->Seek({IdSpaceOf(position), ids[position]});
      mapping = cursor->Peek()[0];
    }
    ids[position] = mapping[2];
    ids[kGraph] = kDefaultGraph;
    rows.Add(order.ToRow(ids, Status::kExplicit));
  };
}

// Returns the triples with HDT's ids, in SPO order. Each step renumbers the position by which its
// input is sorted, so that it reads the id map sequentially, and then sorts by the next position.
Table Renumber(Workspace& workspace, Selection selection, const Table& id_map) {
  std::vector<TermPosition> steps{selection.order.positions[0]};
  for (const TermPosition position : {kPredicate, kObject, kSubject}) {
    if (position != steps[0]) steps.push_back(position);
  }
  const TableReader reader(workspace.files(), id_map);
  Table table;
  std::optional<TableReader> sorted;
  for (size_t step = 0; step < steps.size(); ++step) {
    const IndexOrder& order =
        OrderStartingWith(step + 1 < steps.size() ? steps[step + 1] : kSubject);
    Table next = SortSelections(workspace, fmt::format("triples{}", step), {selection},
                                [&] { return RenumberingEmitter(reader, steps[step], order); });
    workspace.stages().ReleaseFiles(table.paths());
    table = std::move(next);
    selection = Selection::All(sorted.emplace(workspace.files(), table), order);
  }
  return table;
}

// Calls `visit(triple, ends_pair, ends_subject)`. A pair is a subject and a predicate.
template <class Visit>
void ForEachTriple(Job& job, const TableReader& triples, Visit visit) {
  RowCursor cursor(triples);
  cursor.SeekOrdinal(0);
  std::optional<Row> last;
  for (RowSpan rows; !(rows = cursor.Next()).empty(); job.progress().Advance(rows.size)) {
    job.progress().ThrowIfStopRequested();
    for (size_t i = 0; i < rows.size; ++i) {
      const Row row = rows[i];
      if (last) {
        const bool ends_subject = row[kSubject] != (*last)[kSubject];
        visit(*last, ends_subject || row[kPredicate] != (*last)[kPredicate], ends_subject);
      }
      last = row;
    }
  }
  if (last) visit(*last, true, true);
}

void WriteTriples(Job& job, const TableReader& triples, const Sections& sections, Encoder& out) {
  constexpr int kPasses = 5;
  job.progress().BeginPhase("write", kPasses * triples.items(), "triples");
  out.WriteControlInfo(Component::kTriples, "<http://purl.org/HDT/hdt#triplesBitmap>", "order=1;");
  uint64_t pairs = 0;
  ForEachTriple(job, triples,
                [&](const Row&, bool ends_pair, bool) { pairs += ends_pair ? 1 : 0; });

  const auto write_data = [&](auto visit) {
    ForEachTriple(job, triples, visit);
    out.EndData();
  };
  out.BeginBitmap(pairs);
  write_data([&](const Row&, bool ends_pair, bool ends_subject) {
    if (ends_pair) out.WriteNumber(ends_subject ? 1 : 0);
  });
  out.BeginBitmap(triples.items());
  write_data([&](const Row&, bool ends_pair, bool) { out.WriteNumber(ends_pair ? 1 : 0); });
  out.BeginSequence(pairs, sections.CountIn(kPredicate));
  write_data([&](const Row& triple, bool ends_pair, bool) {
    if (ends_pair) out.WriteNumber(triple[kPredicate]);
  });
  out.BeginSequence(triples.items(), sections.CountIn(kObject));
  write_data([&](const Row& triple, bool, bool) { out.WriteNumber(triple[kObject]); });
}

void WriteHeader(const Sections& sections, uint64_t triples, Encoder& out) {
  std::string text;
  const auto add_triple = [&](std::string_view predicate, std::string_view object) {
    text += fmt::format("_:dataset <{}> {} .\n", predicate, object);
  };
  const auto count = [&](std::string_view name, uint64_t number) {
    add_triple(fmt::format("http://rdfs.org/ns/void#{}", name), fmt::format("\"{}\"", number));
  };
  add_triple(IriOf(rdf::kType), "<http://purl.org/HDT/hdt#Dataset>");
  add_triple(IriOf(rdf::kType), "<http://rdfs.org/ns/void#Dataset>");
  count("triples", triples);
  count("properties", sections.CountIn(kPredicate));
  count("distinctSubjects", sections.CountIn(kSubject));
  count("distinctObjects", sections.CountIn(kObject));
  out.WriteControlInfo(Component::kGlobal, "<http://purl.org/HDT/hdt#HDTv1>");
  out.WriteControlInfo(Component::kHeader, "ntriples", fmt::format("length={};", text.size()));
  out.WriteRaw(text);
}

void WriteDictionary(Job& job, const Sections& sections, Encoder& out) {
  job.progress().BeginPhase("write", sections.sections.size(), "dictionary");
  uint64_t bytes = 0;
  for (const Section& section : sections.sections) bytes += section.plain_bytes;
  out.WriteControlInfo(Component::kDictionary, "<http://purl.org/HDT/hdt#dictionaryFour>",
                       fmt::format("mapping=1;sizeStrings={};", bytes));
  for (const Section& section : sections.sections) {
    WriteSection(job, section, out);
    job.progress().Advance(1);
  }
}

}  // namespace
}  // namespace hdt

void RequireMemoryForHdt(Job& job, const Image& image) {
  job.RequireMemory(hdt::BytesToSortTerms(image), DescribeLargestTerm(image.path()));
}

uint64_t WriteHdt(Job& job, const Image& image, const Selection& selection, const Tuning& tuning,
                  Compression compression, OutputFile& file) {
  RequireMemoryForHdt(job, image);
  Workspace workspace(job, tuning);
  const hdt::Sections sections = hdt::MakeSections(workspace, image, selection);
  const Table table = hdt::Renumber(workspace, selection, sections.id_map);
  ReturnFreedMemory();
  const TableReader triples(job.files(), table);
  hdt::Encoder encoder(file, compression);
  hdt::WriteHeader(sections, triples.items(), encoder);
  hdt::WriteDictionary(job, sections, encoder);
  hdt::WriteTriples(job, triples, sections, encoder);
  encoder.Flush();
  return triples.items();
}

}  // namespace ingot
