// Takes statements out (edit.h).

#include <fmt/core.h>

#include "format/rdf/term.h"
#include "loader/build/sort_chunks.h"
#include "loader/rewrite/prune_terms.h"
#include "loader/rewrite/source_images.h"
#include "runtime/ops/external_merge.h"
#include "runtime/ops/parallel_scan.h"
#include "tools/storage/edit/revise.h"

namespace ingot {
namespace {

constexpr const char* kRemovePhase = "remove";

// What is left of pso, or of a stretch of it.
struct Rest {
  Table rows;
  uint64_t named = 0;
  uint64_t read_only = 0;  // Of those named.

  static auto Fields(auto& self) { return std::tie(self.rows, self.named, self.read_only); }
};

// Says whether a row of pso is to go. One is made for each task, and sees its rows in order.
using IsNamed = std::function<bool(const Row&)>;

Rest Subtract(Workspace& workspace, const Table& pso, const std::function<IsNamed()>& make_test) {
  const ParallelScan stretches(workspace, pso, {.name = "subtract", .phase = kRemovePhase});
  Rest all;
  for (Rest& some : stretches.Run<Rest>([&](const ScanRange&stretch, Task&task) {
         const IsNamed is_named = make_test();
         Rest rest;
         RowWriter writer(task.new_file());
         Rows kept(2 * kRowsPerBlock);
         stretch.ForEachRowBatch([&](RowSpan rows) {
           kept.Resize(0);
           for (size_t i = 0; i < rows.size; ++i) {
             const Row row = rows[i];
             if (is_named(row)) {
               ++rest.named;
               if (StatusOf(row.back()) != Status::kReadOnly) continue;
               ++rest.read_only;
             }
             kept.Add(row);
           }
           writer.Add(kept.span());
         });
         rest.rows = std::move(writer).Finish();
         return rest;
       })) {
    all.rows.Append(std::move(some.rows));
    all.named += some.named;
    all.read_only += some.read_only;
  }
  workspace.Release(pso.paths());
  return all;
}

// Finds rising rows of pso in a table of such rows, whatever their status.
class RowFinder {
 public:
  explicit RowFinder(const TableReader& table) : cursor_(table) {}

  bool Has(Row row) {
    row.back() = row.back() >> kStatusBits << kStatusBits;
    if (!std::exchange(started_, true)) cursor_.Seek(row);
    while (!cursor_.Peek().empty() && cursor_.Peek()[0] < row) cursor_.Skip(1);
    if (cursor_.Peek().empty()) return false;
    Row next = cursor_.Peek()[0];
    next.back() = next.back() >> kStatusBits << kStatusBits;
    return next == row;
  }

 private:
  RowCursor cursor_;
  bool started_ = false;
};

void KeepRest(Workspace& workspace, const Table& dictionary, const Rest& rest,
              RemoveReport& report) {
  report.read_only = rest.read_only;
  const PrunedTables pruned = PruneTerms(workspace, "used", dictionary, rest.rows, kDictionaryCoding);
  AddStatements(workspace, pruned.dictionary, {pruned.pso}, report.edit.before.indexes(),
                report.edit);
}

void RemoveGraph(Workspace& workspace, const StoredImage& old, const std::string& iri,
                 RemoveReport& report) {
  std::string term;
  AppendIri(term, iri);
  const Table dictionary = old.Locate(kDictionaryTable);
  const auto graph = workspace.Remember<Id>("graph", [&] {
    const TableReader reader(workspace.files(), dictionary);
    StringCursor cursor(reader, 0);
    cursor.Seek(term);
    return !cursor.AtEnd() && cursor.text() == term ? cursor.ordinal() + 1 : kDefaultGraph;
  });
  Rest rest;
  if (graph != kDefaultGraph) {
    rest = Subtract(workspace, old.Locate("pso"), [graph] {
      return [graph](const Row& row) { return row.back() >> kStatusBits == graph; };
    });
  }
  if (rest.named == 0) {
    throw JobRejectedError(fmt::format("{}: there is no graph {} in this image. Nothing was changed.",
                              old.path, term));
  }
  KeepRest(workspace, dictionary, rest, report);
}

// The image and the inputs get one set of ids, as for appending. The terms that only the inputs
// have then go with those that are no longer used.
void RemoveParsed(Workspace& workspace, const StoredImage& old, const ParsedInputs& parsed,
                  bool shared_blank_nodes, RemoveReport& report) {
  const std::span<const StoredImage> images(&old, 1);
  const IndexOrder* const orders[] = {FindIndexOrder("pso")};
  const MergedTerms terms =
      MergeTerms(workspace, CollectTermRuns(workspace, images, parsed, shared_blank_nodes));
  std::vector<Table> runs =
      std::move(SortChunks(workspace, parsed.chunks, terms.ids, orders)[0].runs);
  const Table named = MergeDistinct(workspace, "named", kRemovePhase, std::move(runs));
  IndexRuns pso{orders[0]};
  AddImageRuns(workspace, images, parsed, terms, {&pso, 1});
  workspace.Release(terms.ids.paths());

  const TableReader reader(workspace.files(), named);
  const Rest rest = Subtract(workspace, pso.runs[0], [&] {
    return
        [finder = std::make_shared<RowFinder>(reader)](const Row& row) { return finder->Has(row); };
  });
  workspace.Release(named.paths());
  report.not_found = named.items() - rest.named;
  KeepRest(workspace, terms.dictionary, rest, report);
}

}  // namespace

RemoveReport Remove(const EditPlan& plan, const std::vector<Input>& inputs,
                    const ParseOptions& parse, Job& job) {
  if (inputs.empty() && parse.graph.empty()) {
    throw UsageError("say what to remove: --graph IRI, or the files that hold the statements");
  }
  ReserveMemoryForInputs(inputs, job);
  Change change{.command = inputs.empty() ? "remove --graph" : "remove",
                .arguments = IdentityOf(parse),
                .inputs = &inputs};
  change.make = [&](Workspace& workspace, const StoredImage& old, RemoveReport& report) {
    const auto stated = [&] { return StripInferredStatements(workspace, "explicit only", old); };
    if (inputs.empty()) return RemoveGraph(workspace, stated(), parse.graph, report);
    ParsedInputs parsed = ParseInputs(workspace, inputs, parse);
    RemoveParsed(workspace, stated(), parsed, parse.shared_blank_nodes, report);
    report.summary = std::move(parsed.summary);
  };
  return Revise(plan, change, job);
}

}  // namespace ingot
