// Removes statements from an image (edit.h).

#include <fmt/core.h>

#include "format/rdf/term.h"
#include "loader/build/sort_chunks.h"
#include "loader/rewrite/prune_terms.h"
#include "loader/rewrite/source_images.h"
#include "runtime/ops/external_merge.h"
#include "runtime/ops/parallel_scan.h"
#include "tools/storage/edit/run_edit.h"

namespace ingot {
namespace {

constexpr const char* kRemovePhase = "remove";

// The result of removing statements from pso, or from a range of it.
struct Subtraction {
  Table rows;  // The rows that remain.
  uint64_t matched = 0;
  uint64_t read_only = 0;  // The matched rows that remain because they are read-only.

  static auto Fields(auto& self) { return std::tie(self.rows, self.matched, self.read_only); }
};

// Returns whether a row of pso is to be removed. Each task has its own, and passes rows in order.
using RowPredicate = std::function<bool(const Row&)>;

Subtraction Subtract(Workspace& workspace, const Table& pso,
                     const std::function<RowPredicate()>& new_predicate) {
  const auto subtract_range = [&](const ScanRange& range, Task& task) {
    const RowPredicate should_remove = new_predicate();
    Subtraction result;
    RowWriter writer(task.new_file());
    Rows retained(2 * kRowsPerBlock);
    range.ForEachRowBatch([&](RowSpan rows) {
      retained.Resize(0);
      for (size_t i = 0; i < rows.size; ++i) {
        const Row row = rows[i];
        if (should_remove(row)) {
          ++result.matched;
          if (StatusOf(row.back()) != Status::kReadOnly) continue;
          ++result.read_only;
        }
        retained.Add(row);
      }
      writer.Add(retained.span());
    });
    result.rows = std::move(writer).Finish();
    return result;
  };
  const ParallelScan scan(workspace, pso, {.name = "subtract", .phase = kRemovePhase});
  Subtraction all;
  for (Subtraction& partial : scan.Run<Subtraction>(subtract_range)) {
    all.rows.Append(std::move(partial.rows));
    all.matched += partial.matched;
    all.read_only += partial.read_only;
  }
  workspace.stages().ReleaseFiles(pso.paths());
  return all;
}

// Looks up ascending rows of pso in a table of such rows, ignoring their status.
class RowFinder {
 public:
  explicit RowFinder(const TableReader& table) : cursor_(table) {}

  bool Contains(Row row) {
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

void BuildRemainingImage(Workspace& workspace, const Table& dictionary, const Subtraction& result,
                         RemoveReport& report) {
  report.read_only = result.read_only;
  const PrunedTables pruned =
      PruneTerms(workspace, "used", dictionary, result.rows, kDictionaryCoding);
  BuildTables(workspace, pruned.dictionary, {pruned.pso}, report.edit.before.indexes(),
              report.edit);
}

void RemoveGraph(Workspace& workspace, const StoredImage& old, const std::string& iri,
                 RemoveReport& report) {
  std::string term;
  AppendIri(term, iri);
  const Table dictionary = old.Locate(kDictionaryTable);
  const auto graph = workspace.stages().Memoize<Id>("graph", [&] {
    const TableReader reader(workspace.files(), dictionary);
    StringCursor cursor(reader, 0);
    cursor.Seek(term);
    return !cursor.AtEnd() && cursor.text() == term ? cursor.ordinal() + 1 : kDefaultGraph;
  });
  Subtraction result;
  if (graph != kDefaultGraph) {
    result = Subtract(workspace, old.Locate("pso"), [graph] {
      return [graph](const Row& row) { return row.back() >> kStatusBits == graph; };
    });
  }
  if (result.matched == 0) {
    throw JobRejectedError(fmt::format(
        "{}: there is no graph {} in this image. Nothing was changed.", old.path, term));
  }
  BuildRemainingImage(workspace, dictionary, result, report);
}

// The terms of the image and of the inputs are merged into one dictionary, as for --append. Terms
// that occur only in the inputs are then pruned together with those that are no longer used.
void RemoveParsed(Workspace& workspace, const StoredImage& old, const ParsedInputs& parsed,
                  bool shared_blank_nodes, RemoveReport& report) {
  const std::span<const StoredImage> images(&old, 1);
  const IndexOrder* const orders[] = {FindIndexOrder("pso")};
  const MergedTerms terms =
      MergeTerms(workspace, CollectTermRuns(workspace, images, parsed, shared_blank_nodes));
  std::vector<Table> runs =
      std::move(SortChunks(workspace, parsed.chunks, terms.ids, orders)[0].runs);
  const Table to_remove = MergeDistinct(workspace, "named", kRemovePhase, std::move(runs));
  IndexRuns pso{orders[0]};
  AddImageRuns(workspace, images, parsed, terms, {&pso, 1});
  workspace.stages().ReleaseFiles(terms.ids.paths());

  const TableReader reader(workspace.files(), to_remove);
  const Subtraction result = Subtract(workspace, pso.runs[0], [&] {
    return [finder = std::make_shared<RowFinder>(reader)](const Row& row) {
      return finder->Contains(row);
    };
  });
  workspace.stages().ReleaseFiles(to_remove.paths());
  report.not_found = to_remove.items() - result.matched;
  BuildRemainingImage(workspace, terms.dictionary, result, report);
}

}  // namespace

RemoveReport Remove(const EditPlan& plan, const std::vector<Input>& inputs,
                    const ParseOptions& parse, Job& job) {
  if (inputs.empty() && parse.graph.empty()) {
    throw UsageError("nothing to remove: give --graph IRI, or files that contain the statements");
  }
  ReserveMemoryForInputs(inputs, job);
  EditSpec spec{.command = inputs.empty() ? "remove --graph" : "remove",
                .arguments = OptionFingerprintOf(parse)};
  spec.build = [&](Workspace& workspace, const StoredImage& old, RemoveReport& report) {
    const auto explicit_only = [&] {
      return StripInferredStatements(workspace, "explicit only", old);
    };
    if (inputs.empty()) return RemoveGraph(workspace, explicit_only(), parse.graph, report);
    ParsedInputs parsed = ParseInputs(workspace, inputs, parse);
    RemoveParsed(workspace, explicit_only(), parsed, parse.shared_blank_nodes, report);
    report.summary = std::move(parsed.summary);
  };
  return RunEdit(plan, spec, job, inputs);
}

}  // namespace ingot
