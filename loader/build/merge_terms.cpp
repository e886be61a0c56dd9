#include "loader/build/merge_terms.h"

#include <algorithm>

#include "base/table/row_table.h"
#include "format/rdf/blank_nodes.h"
#include "runtime/ops/external_merge.h"
#include "sortmerge/segments.h"

namespace ingot {
namespace {

struct TermsPiece {
  Table terms;
  std::vector<Table> ids;

  static auto Fields(auto& self) { return std::tie(self.terms, self.ids); }
};

// Collects which runs held each term of a task, and writes that in the order of the runs.
class IdWriter {
 public:
  IdWriter(uint64_t task, size_t runs, uint64_t memory_bytes, NewFile new_file)
      : task_(task),
        runs_(runs),
        new_file_(std::move(new_file)),
        uses_(std::min(memory_bytes / (2 * sizeof(uint32_t)), kMaxUses), false) {}

  void Add(uint64_t run, bool new_term) {
    if (size_ == uses_.size()) Flush();
    uses_[size_++] = static_cast<uint32_t>(run << 1) | (new_term ? 1 : 0);
  }

  std::vector<Table> Finish() && {
    if (size_ > 0) Flush();
    return std::move(tables_);
  }

 private:
  static constexpr uint64_t kMaxUses = uint64_t{1} << 26;

  // A counting sort: the ranks are in order already.
  void Flush() {
    std::vector<uint32_t> next(runs_ + 1);
    for (size_t i = 0; i < size_; ++i) ++next[(uses_[i] >> 1) + 1];
    for (size_t run = 0; run < runs_; ++run) next[run + 1] += next[run];
    const PageArray<uint32_t> ranks(size_);
    uint32_t new_terms = 0;
    for (size_t i = 0; i < size_; ++i) ranks[next[uses_[i] >> 1]++] = new_terms += uses_[i] & 1;

    RowWriter writer(new_file_);
    Rows rows(kRowsPerBlock);
    for (size_t run = 0, i = 0; run < runs_; ++run) {
      for (; i < next[run]; ++i) {
        rows.Add({run, task_, terms_ + ranks[i] - 1, 0});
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
  PageArray<uint32_t>
      uses_;  // A run's number, above a bit that is set for the first use of a term.
  size_t size_ = 0;
  uint64_t terms_ = 0;  // Flushed.
  std::vector<Table> tables_;
};

// Follows the merged terms, and gives each its final spelling. That keeps their order.
class Rescoper {
 public:
  explicit Rescoper(const Rescoping& rescoping)
      : rescoping_(rescoping), needed_(rescoping.scopes.ChangesAny()) {}

  void Apply(std::string_view& term, size_t& shared) {
    if (!needed_ || (term[0] != '_' && !term.starts_with("<<"))) return;
    std::string next = ReplaceScopes(term, rescoping_.shared_blank_nodes, [&](uint64_t scope) {
      return rescoping_.scopes.ScopeOf(scope);
    });
    // A term of another kind before it shares nothing with it, and neither does `last_` then.
    shared = SharedPrefix(last_, next);
    last_ = std::move(next);
    term = last_;
  }

 private:
  const Rescoping& rescoping_;
  bool needed_;
  std::string last_;
};

TermsPiece MergeSpan(const MergeInput& input, size_t runs, const Rescoping& rescoping,
                     const StringCoding& coding, Task& task, Progress& progress) {
  StringWriter terms(task.new_file(), coding);
  IdWriter ids(input.index, runs, input.spare_memory, task.new_file());
  Rescoper rescoper(rescoping);
  KeyRangeTracker gate(input.range);
  for (StringMerger merger(input.tables, input.range.from, input.read_ahead); !merger.AtEnd();
       merger.Next()) {
    const bool new_term = !merger.is_duplicate();
    if (new_term) {
      std::string_view term = merger.cursor().text();
      size_t shared = merger.shared();
      rescoper.Apply(term, shared);
      if (StartsSegment(term)) {
        progress.ThrowIfStopRequested();
        if (!gate.EnterSegment(merger.cursor().text())) break;
        terms.EndBlock();
      }
      if (gate.in_range()) terms.Add(term, shared);
    }
    if (gate.in_range()) ids.Add(input.Origin(merger), new_term);
  }
  return {std::move(terms).Finish(), std::move(ids).Finish()};
}

}  // namespace

void TermIds::Read(FileSystem& files, uint64_t run,
                   const std::function<void(std::span<const Id>)>& take) const {
  std::vector<Id> ids;
  for (const Table& table : tables) {
    const TableReader reader(files, table);
    RowCursor cursor(reader);
    cursor.Seek({run});
    for (RowSpan rows = cursor.Next(); !rows.empty(); rows = cursor.Next()) {
      ids.resize(rows.LowerBound({run + 1}));
      for (size_t i = 0; i < ids.size(); ++i)
        ids[i] = first_ids[rows.column[1][i]] + rows.column[2][i];
      take(ids);
      if (ids.size() < rows.size) break;
    }
  }
}

std::vector<std::string> TermIds::paths() const { return PathsOf(tables); }

MergedTerms MergeTerms(Workspace& workspace, std::vector<Table> runs, const Rescoping& rescoping,
                       const StringCoding& coding, const std::string& name) {
  const size_t run_count = runs.size();
  CHECK(run_count < uint64_t{1} << 31);
  ExternalMerge last(workspace, {.name = name,
                                 .phase = "merge terms",
                                 .items = ItemKind::kStrings,
                                 .runs = std::move(runs)});
  MergedTerms merged;
  Id next_id = 1;
  for (TermsPiece& piece : std::move(last).Run<TermsPiece>([&](const MergeInput&input, Task&task) {
         return MergeSpan(input, run_count, rescoping, coding, task, workspace.job().progress());
       })) {
    merged.ids.first_ids.push_back(std::exchange(next_id, next_id + piece.terms.items()));
    merged.dictionary.Append(std::move(piece.terms));
    for (Table& table : piece.ids) merged.ids.tables.push_back(std::move(table));
  }
  // Each chunk will seek in each of these.
  if (merged.ids.tables.size() > workspace.tuning().max_fan_in) {
    merged.ids.tables = ExternalMerge(workspace, {.name = name + "/ids",
                                                  .phase = "merge terms",
                                                  .runs = std::move(merged.ids.tables)})
                            .TakeRuns();
  }
  return merged;
}

}  // namespace ingot
