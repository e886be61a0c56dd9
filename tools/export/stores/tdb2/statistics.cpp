#include "tools/export/stores/tdb2/statistics.h"

#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <set>

#include "format/rdf/term.h"
#include "format/rdf/vocabulary.h"
#include "runtime/ops/parallel_scan.h"
#include "runtime/run_resumable.h"
#include "tools/common/sort_selections.h"
#include "tools/export/stores/tdb2/node_table.h"

namespace ingot::tdb2 {
namespace {

constexpr std::string_view kUnionGraphName = "<urn:x-arq:UnionGraph>";
// Jena keeps the file in memory, and searches the classes one by one for each query.
constexpr size_t kMaxPredicates = 5'000;
constexpr size_t kMaxClasses = 1'000;
constexpr size_t kMaxIriBytes = 500;

// Without these rules, Jena would evaluate a pattern with a variable predicate last, however
// selective it is. TERM is a term or a variable that is bound already, so the last rule applies
// once an earlier pattern has bound the predicate. The weights are those of Jena without
// statistics.
constexpr std::string_view kVariablePredicateRules =
    "  ((TERM VAR TERM) 2)\n"
    "  ((TERM VAR ANY) 10)\n"
    "  ((ANY VAR TERM) 20)\n"
    "  ((TERM TERM ANY) 2)\n";

// Retains the ids with the highest counts.
class MostFrequent {
 public:
  explicit MostFrequent(size_t limit) : limit_(limit) {}

  // Requires: all calls for one id are consecutive.
  void Add(Id id, uint64_t count) {
    if (id != current_.second) Flush();
    current_ = {current_.first + count, id};
  }

  // Calls `visit(term, count)`, with the highest count first. Returns the highest omitted count.
  uint64_t ForEach(const Image& image,
                   const std::function<void(std::string_view, uint64_t)>& visit) {
    Flush();
    Dictionary dictionary(image);
    for (const auto& [count, id] : retained_) {
      const std::string_view term = dictionary.Term(id);
      if (IsSafeInFile(term)) {
        visit(term, count);
      } else {
        max_omitted_ = std::max(max_omitted_, count);
      }
    }
    return max_omitted_;
  }

 private:
  // Jena resolves the IRIs in this file, and one that it rejects makes the whole file unusable.
  static bool IsSafeInFile(std::string_view term) {
    return KindOf(term) == TermKind::kIri && term.size() <= kMaxIriBytes &&
           !term.starts_with("<_:");
  }

  void Flush() {
    if (current_.first > 0) retained_.insert(std::exchange(current_, {}));
    if (retained_.size() <= limit_) return;
    max_omitted_ = std::max(max_omitted_, retained_.extract(--retained_.end()).value().first);
  }

  size_t limit_;
  std::pair<uint64_t, Id> current_;
  std::set<std::pair<uint64_t, Id>, std::greater<>> retained_;
  uint64_t max_omitted_ = 0;
};

}  // namespace

Statistics CountStatements(Workspace& workspace, const StoreSource& source) {
  const auto find = [&](std::string_view term) { return source.Find(term).value_or(UINT64_MAX); };
  const Id type = find(rdf::kType);
  const Id union_graph = find(kUnionGraphName);
  const std::array aliases{find(kDefaultGraphName), find(kGeneratedDefaultGraphName)};
  const Selection& selection = source.selection;
  const auto count = [&](const ScanRange& range, Task& task) {
    Statistics result;
    RowWriter counts(task.new_file());
    Row group{};
    RowCursor cursor(*selection.table);
    selection.ForEach(cursor, range.first, range.end, [&](const IdStatement& ids, Status) {
      if (ids[kGraph] == union_graph) {
        throw JobRejectedError(
            fmt::format("a TDB2 database cannot hold the graph {}, because Jena reserves that name "
                        "for the union of all "
                        "graphs. Rename the graph.",
                        kUnionGraphName));
      }
      const bool renamed = ids[kGraph] == aliases[0] || ids[kGraph] == aliases[1];
      result.renamed += renamed ? 1 : 0;
      ++(renamed || ids[kGraph] == kDefaultGraph ? result.triples : result.quads);
      const Id class_id = ids[kPredicate] == type ? ids[kObject] : 0;
      if (ids[kPredicate] != group[0] || class_id != group[1]) {
        if (group[3] > 0) counts.AddRow(group);
        group = {ids[kPredicate], class_id, range.index, 0};
      }
      ++group[3];
    });
    if (group[3] > 0) counts.AddRow(group);
    result.counts = std::move(counts).Finish();
    return result;
  };
  const ParallelScan scan = ScanSelection(workspace, selection, "statistics", "count");
  Statistics total;
  for (Statistics& range : scan.Run<Statistics>(count)) {
    total.triples += range.triples;
    total.quads += range.quads;
    total.renamed += range.renamed;
    total.counts.Append(std::move(range.counts));
  }
  return total;
}

std::string FormatStatistics(Job& job, const StoreSource& source, const Statistics& statistics) {
  MostFrequent predicates(kMaxPredicates);
  MostFrequent classes(kMaxClasses);
  ForEachRow(job, statistics.counts, [&](const Row& row) {
    predicates.Add(row[0], row[3]);
    if (row[1] != 0) classes.Add(row[1], row[3]);
  });
  std::string text =
      fmt::format("(stats\n  (meta (count {}))\n", statistics.triples + statistics.quads);
  // Jena takes the first rule that matches, so the classes precede rdf:type itself.
  classes.ForEach(source.image, [&](std::string_view term, uint64_t count) {
    text += fmt::format("  ((VAR {} {}) {})\n", rdf::kType, term, count);
  });
  const uint64_t other =
      predicates.ForEach(source.image, [&](std::string_view term, uint64_t count) {
        text += fmt::format("  ({} {})\n", term, count);
      });
  return text + fmt::format("{}  (other {})\n)\n", kVariablePredicateRules, other);
}

}  // namespace ingot::tdb2
