#include "loader/build/merge_terms.h"

#include <algorithm>

#include "base/table/row_table.h"
#include "format/rdf/blank_nodes.h"
#include "runtime/ops/external_merge.h"
#include "sortmerge/segments.h"

namespace ingot {
namespace {

// The merged terms of one task, and its tables of TermIds.
using TermsTaskResult = std::pair<Table, std::vector<Table>>;

// Records which runs contain each term of one merge task, and writes that as rows of TermIds.
class IdWriter {
 public:
  IdWriter(uint64_t task, size_t runs, uint64_t memory_bytes, NewFile new_file)
      : task_(task),
        runs_(runs),
        new_file_(std::move(new_file)),
        occurrences_(std::min(memory_bytes / (2 * sizeof(uint32_t)), kMaxOccurrences), false) {}

  void Add(uint64_t run, bool new_term) {
    if (size_ == occurrences_.size()) Flush();
    occurrences_[size_++] = static_cast<uint32_t>(run << 1) | (new_term ? 1 : 0);
  }

  std::vector<Table> Finish() && {
    if (size_ > 0) Flush();
    return std::move(tables_);
  }

 private:
  static constexpr uint64_t kMaxOccurrences = uint64_t{1} << 26;

  // Groups the occurrences by run. A stable counting sort suffices, since they are in term order.
  void Flush() {
    std::vector<uint32_t> next(runs_ + 1);
    for (size_t i = 0; i < size_; ++i) ++next[(occurrences_[i] >> 1) + 1];
    for (size_t run = 0; run < runs_; ++run) next[run + 1] += next[run];
    const PageArray<uint32_t> ordinals(size_);
    uint32_t new_terms = 0;
    for (size_t i = 0; i < size_; ++i)
      ordinals[next[occurrences_[i] >> 1]++] = new_terms += occurrences_[i] & 1;

    RowWriter writer(new_file_);
    Rows rows(kRowsPerBlock);
    for (size_t run = 0, i = 0; run < runs_; ++run) {
      for (; i < next[run]; ++i) {
        rows.Add({run, task_, terms_ + ordinals[i] - 1, 0});
        if (!rows.full()) continue;
        writer.Add(rows.span());
        rows.Resize(0);
      }
    }
    writer.Add(rows.span());
    tables_.push_back(std::move(writer).Finish());
    terms_ += new_terms;
    size_ = 0;
  }

  uint64_t task_;
  size_t runs_;
  NewFile new_file_;
  // Each entry is a run's number, shifted left. The low bit marks the first occurrence of a term.
  PageArray<uint32_t> occurrences_;
  size_t size_ = 0;
  uint64_t terms_ = 0;  // The number of distinct terms flushed so far.
  std::vector<Table> tables_;
};

// Gives the blank nodes in a stream of merged terms their final scopes, which preserves the order.
class ScopeRewriter {
 public:
  explicit ScopeRewriter(const TermRuns& runs) : runs_(runs), needed_(runs.scopes.RenumbersAny()) {}

  // Updates `term`, and the length of the prefix that it has `shared` with the previous term.
  void Apply(std::string_view& term, size_t& shared) {
    if (!needed_ || (term[0] != '_' && !term.starts_with("<<"))) return;
    std::string next = ReplaceScopes(term, runs_.shared_blank_nodes,
                                     [&](uint64_t scope) { return runs_.scopes.ScopeOf(scope); });
    // If the previous term was of another kind, the shared prefix is empty, as it is with `last_`.
    shared = SharedPrefix(last_, next);
    last_ = std::move(next);
    term = last_;
  }

 private:
  const TermRuns& runs_;
  bool needed_;
  std::string last_;
};

TermsTaskResult MergeTermRange(const MergeInput& input, size_t run_count, const TermRuns& runs,
                               const StringCoding& coding, Task& task, Progress& progress) {
  StringWriter terms(task.new_file(), coding);
  IdWriter ids(input.index, run_count, input.spare_memory, task.new_file());
  ScopeRewriter scope_rewriter(runs);
  KeyRangeTracker tracker(input.range);
  for (StringMerger merger(input.tables, input.range.from, input.read_ahead); !merger.AtEnd();
       merger.Next()) {
    const bool new_term = !merger.is_duplicate();
    if (new_term) {
      std::string_view term = merger.cursor().text();
      size_t shared = merger.shared();
      scope_rewriter.Apply(term, shared);
      if (StartsSegment(term)) {
        progress.ThrowIfStopRequested();
        if (!tracker.EnterSegment(merger.cursor().text())) break;
        terms.EndBlock();
      }
      if (tracker.in_range()) terms.Add(term, shared);
    }
    if (tracker.in_range()) ids.Add(input.Origin(merger), new_term);
  }
  return {std::move(terms).Finish(), std::move(ids).Finish()};
}

}  // namespace

void TermIds::Read(FileSystem& files, uint64_t run,
                   const std::function<void(std::span<const Id>)>& consume) const {
  std::vector<Id> ids;
  for (const Table& table : tables) {
    const TableReader reader(files, table);
    RowCursor cursor(reader);
    cursor.Seek({run});
    for (RowSpan rows = cursor.Next(); !rows.empty(); rows = cursor.Next()) {
      ids.resize(rows.LowerBound({run + 1}));
      for (size_t i = 0; i < ids.size(); ++i)
        ids[i] = first_ids[rows.column[1][i]] + rows.column[2][i];
      consume(ids);
      if (ids.size() < rows.size) break;
    }
  }
}

MergedTerms MergeTerms(Workspace& workspace, TermRuns runs, const StringCoding& coding,
                       const std::string& name) {
  const size_t run_count = runs.tables.size();
  CHECK(run_count < uint64_t{1} << 31);
  ExternalMerge merge(workspace, {.name = name,
                                  .phase = "merge terms",
                                  .items = ItemKind::kStrings,
                                  .runs = std::move(runs.tables)});
  const auto merge_range = [&](const MergeInput& input, Task& task) {
    return MergeTermRange(input, run_count, runs, coding, task, workspace.job().progress());
  };
  MergedTerms merged;
  Id next_id = 1;
  for (auto& [terms, ids] : std::move(merge).Run<TermsTaskResult>(merge_range)) {
    merged.ids.first_ids.push_back(std::exchange(next_id, next_id + terms.items()));
    merged.dictionary.Append(std::move(terms));
    for (Table& table : ids) merged.ids.tables.push_back(std::move(table));
  }
  // Sorting a chunk costs one seek in each of these tables, so their number is limited.
  if (merged.ids.tables.size() > workspace.tuning().max_fan_in) {
    merged.ids.tables = ExternalMerge(workspace, {.name = name + "/ids",
                                                  .phase = "merge terms",
                                                  .runs = std::move(merged.ids.tables)})
                            .TakeRuns();
  }
  return merged;
}

}  // namespace ingot
