#include "tools/export/stores/nativestore/contexts.h"

#include <fmt/core.h>

#include <utility>

#include "format/rdf/term.h"
#include "format/rdf/utf8.h"
#include "runtime/ops/external_merge.h"
#include "runtime/ops/parallel_scan.h"
#include "runtime/run_resumable.h"
#include "sortmerge/row_filters.h"
#include "sortmerge/row_spiller.h"
#include "tools/export/stores/nativestore/encoding.h"

namespace ingot::nativestore {
namespace {

struct MeasuredGraphs {
  uint64_t bytes = 0;
  StoreWarning reserved_names;

  static auto Fields(auto& self) { return std::tie(self.bytes, self.reserved_names); }
};

bool MayHaveNamedGraphs(const StoreSource& source) {
  if (source.selection.inferred_graph) return true;
  RowCursor counts(source.image.counts());
  counts.Seek({kGraph, kDefaultGraph + 1});
  return !counts.Peek().empty() && !source.selection.merge_graphs;
}

// Returns runs of rows (graph, 0, 0, statements), in which a graph may have several rows.
std::vector<Table> CountGraphsInRange(const ScanRange& range, Task& task) {
  constexpr size_t kCachedGraphs = 16384;
  std::vector<std::pair<Id, uint64_t>> cache(kCachedGraphs);
  RowSpiller spiller(task.new_file(), range.spare_memory);
  const auto spill = [&](Id graph, uint64_t statements) {
    if (graph != kDefaultGraph) spiller.Add({graph, 0, 0, statements});
  };
  range.ForEachRowBatch([&](RowSpan rows) {
    for (size_t i = 0; i < rows.size; ++i) {
      const Id next = rows.column.back()[i] >> kStatusBits;
      if (next == kDefaultGraph) continue;
      auto& [graph, statements] = cache[next % kCachedGraphs];
      if (graph != next) spill(std::exchange(graph, next), std::exchange(statements, 0));
      ++statements;
    }
  });
  for (const auto& [graph, statements] : cache) spill(graph, statements);
  return std::move(spiller).Finish();
}

// Returns a row (graph, 0, 0, statements) for each named graph.
Table CountGraphs(Workspace& workspace, const Table& statements) {
  const ParallelScan scan(workspace, statements, {.name = "graphs/runs", .phase = "count graphs"});
  ExternalMerge merge(
      workspace, {.name = "graphs", .phase = "merge", .runs = scan.MakeRuns(CountGraphsInRange)});
  return Concatenate(std::move(merge).Run<Table>([&](const MergeInput& input, Task& task) {
    RowWriter writer(task.new_file());
    SummedRows sums;
    ReadRowsInRange(input, workspace.job().progress(),
                    [&](RowSpan rows) { writer.Add(sums.Filter(rows)); });
    writer.Add(sums.Filter({}));
    return std::move(writer).Finish();
  }));
}

// An entry is the number of statements, 1 for an IRI or 0 for a blank node, and the name.
std::string EncodeGraph(std::string_view term, uint64_t statements) {
  const bool is_iri = KindOf(term) == TermKind::kIri;
  const std::optional<std::string> name = EncodeJavaUtf(is_iri ? IriOf(term) : term.substr(2));
  if (!name) {
    throw JobRejectedError(fmt::format(
        "A NativeStore cannot hold a graph whose name has more than {} bytes: {}\n  Rename the "
        "graph, or add --merge-graphs.",
        kMaxJavaUtfBytes, Shortened(term)));
  }
  std::string entry;
  AppendBigEndian(entry, statements);
  return entry.append(1, is_iri ? '\1' : '\0').append(*name);
}

StoreWarning WarnOfReservedName(std::string_view term) {
  if (term != "<http://rdf4j.org/schema/rdf4j#nil>" &&
      term != "<http://www.openrdf.org/schema/sesame#nil>") {
    return {};
  }
  return {.kind = "reserved_graph_names",
          .text = "graphs whose name means the default graph in RDF4J's queries",
          .count = 1,
          .example = std::string(term)};
}

}  // namespace

StoreWarning WriteContexts(Workspace& workspace, const StoreSource& source, const TermIds& ids,
                           const Table& statements, StoreFolder& folder) {
  Table graphs = MayHaveNamedGraphs(source) ? CountGraphs(workspace, statements) : Table();
  // A scan sizes its tasks by the largest block, and these tasks read the dictionary too.
  graphs.largest_block = source.image.dictionary().table().largest_block;
  const auto plan_scan = [&](const std::string& name) {
    return ParallelScan(workspace, graphs,
                        {.name = name, .phase = "write", .detail = "graphs", .plan_name = "names"});
  };
  const auto for_each_graph = [&](const ScanRange& range, auto visit) {
    TermIdCursor cursor(workspace.files(), ids);
    Dictionary dictionary(source.image);
    const Id last_id = source.image.manifest().terms();
    const std::string_view added_term = source.added_term;
    range.ForEachRowBatch([&](RowSpan rows) {
      for (size_t i = 0; i < rows.size; ++i) {
        const Id id = cursor.ToImage(rows[i].front());
        const std::string_view term = id > last_id ? added_term : dictionary.Term(id);
        visit(term, EncodeGraph(term, rows[i].back()));
      }
    });
  };

  const auto measure = [&](const ScanRange& range, Task&) {
    MeasuredGraphs measured;
    for_each_graph(range, [&](std::string_view term, const std::string& entry) {
      measured.bytes += entry.size();
      measured.reserved_names.Add(WarnOfReservedName(term));
    });
    return measured;
  };
  std::string header = "ncf\1";
  AppendBigEndian(header, static_cast<uint32_t>(graphs.items()));
  std::vector<uint64_t> offsets{header.size()};
  StoreWarning reserved_names;
  for (const MeasuredGraphs& range : plan_scan("graphs/measure").Run<MeasuredGraphs>(measure)) {
    offsets.push_back(offsets.back() + range.bytes);
    reserved_names.Add(range.reserved_names);
  }

  folder.Write("contexts.dat", header);
  const std::string path = folder.Create("contexts.dat");
  plan_scan("graphs/write").Run<bool>([&](const ScanRange& range, Task& task) {
    RangeWriter file(task, path, offsets[range.index]);
    for_each_graph(range, [&](std::string_view, const std::string& entry) { file.Append(entry); });
    file.Close();
    return true;
  });
  workspace.stages().ReleaseFiles(graphs.paths());
  return reserved_names;
}

}  // namespace ingot::nativestore
