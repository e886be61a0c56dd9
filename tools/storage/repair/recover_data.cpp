#include "tools/storage/repair/recover_data.h"

#include <fmt/core.h>

#include <algorithm>
#include <deque>

#include "base/path.h"
#include "base/table/string_table.h"
#include "format/image/parity.h"
#include "format/syntax/common/quote.h"
#include "tools/common/sort_selections.h"

namespace ingot {
namespace {

constexpr size_t kMaxExamples = 20;

struct RestoredPart {
  std::string part;
  std::string parity;  // Empty if the part could not be restored exactly.

  static auto Fields(auto& self) { return std::tie(self.part, self.parity); }
};

RestoredPart RestorePart(Job& job, const Part& part, const PartCheck& found,
                         uint64_t parity_checksum, Task& task) {
  RestoredPart restored{part.path};
  if (found.part) {
    const std::unique_ptr<File> file = task.new_file()();
    CheckPart(job, part, parity_checksum, file.get());
    file->Close();
    restored.part = file->path();
  }
  if (!found.restorable) return restored;
  const std::unique_ptr<File> parity = task.new_file()();
  if (WriteParity(*job.files().Open(restored.part), *parity) != parity_checksum) {
    throw Error(fmt::format("{}: repeated reads return different data; check the disk", part.path));
  }
  parity->Close();
  restored.parity = parity->path();
  return restored;
}

// Maps the ids of a dictionary to their values after its lost terms have been removed.
class IdRenumbering {
 public:
  explicit IdRenumbering(const std::vector<OrdinalRange>& lost) : lost_(lost) {
    for (const OrdinalRange& range : lost)
      lost_before_.push_back(lost_before_.back() + range.end - range.begin);
  }

  uint64_t lost_terms() const { return lost_before_.back(); }

  // Returns nothing for a lost term.
  std::optional<Id> operator()(Id id) const {
    // A term's ordinal is its id minus one.
    const auto next = std::ranges::lower_bound(lost_, id, {}, &OrdinalRange::end);
    if (next != lost_.end() && next->begin < id) return std::nullopt;
    return id - lost_before_[static_cast<size_t>(next - lost_.begin())];
  }

 private:
  const std::vector<OrdinalRange>& lost_;
  std::vector<uint64_t> lost_before_{0};
};

// Chooses the indexes to read: one valid index if there is one, otherwise all that are not known to
// be inconsistent, and as a last resort the first.
std::vector<const TableScan*> ChooseSources(const ScanReport& report) {
  std::vector<const TableScan*> sources;
  for (const TableScan& scan : report.tables) {
    if (scan.is_index() && HasValidContent(scan)) return {&scan};
    if (scan.is_index() && !scan.inconsistent) sources.push_back(&scan);
  }
  const auto first = std::ranges::find_if(report.tables, &TableScan::is_index);
  if (sources.empty() && first != report.tables.end()) sources.push_back(&*first);
  return sources;
}

// Retains the first few lines of a list, and counts the rest.
class TruncatedList {
 public:
  void Add(const std::function<std::string()>& line) {
    if (lines_++ < kMaxExamples) text_ += fmt::format("  {}\n", line());
  }
  std::string text() const {
    return lines_ > kMaxExamples ? fmt::format("{}  and {} more\n", text_, lines_ - kMaxExamples)
                                 : text_;
  }

 private:
  std::string text_;
  size_t lines_ = 0;
};

std::string TermAt(StringCursor& terms, uint64_t ordinal) {
  terms.SeekOrdinal(ordinal);
  return Shortened(terms.text());
}

std::string DescribeLostTerms(const TableScan& dictionary, StringCursor& terms) {
  TruncatedList list;
  for (const OrdinalRange& range : dictionary.content.unusable) {
    list.Add([&] {
      return fmt::format(
          "{} between {} and {}", FormatCountOf(range.end - range.begin, "term"),
          range.begin == 0 ? "the start" : TermAt(terms, range.begin - 1),
          range.end == dictionary.table.items() ? "the end" : TermAt(terms, range.end));
    });
  }
  return list.text();
}

// Requires: `surviving` is in pso order.
std::string DescribeLostStatements(const TableReader& counts, const TableReader& surviving,
                                   const IdRenumbering& renumber, StringCursor& terms) {
  TruncatedList list;
  RowCursor cursor(counts);
  RowCursor surviving_rows(surviving);
  const auto rows_before = [&](Id predicate) {
    surviving_rows.Seek({predicate});
    return surviving_rows.ordinal();
  };
  for (cursor.Seek({kPredicate}); !cursor.Peek().empty() && cursor.Peek()[0][0] == kPredicate;) {
    const Id id = cursor.Peek()[0][1];
    uint64_t original = 0;
    for (; !cursor.Peek().empty() && cursor.Peek()[0] < Row{kPredicate, id + 1}; cursor.Skip(1)) {
      original += cursor.Peek()[0][3];
    }
    const std::optional<Id> new_id = renumber(id);
    const uint64_t remaining = new_id ? rows_before(*new_id + 1) - rows_before(*new_id) : 0;
    if (remaining >= original) continue;
    list.Add([&] {
      return fmt::format("{} of the {} with {}", FormatCount(original - remaining),
                         FormatCountOf(original, "statement"),
                         new_id ? TermAt(terms, id - 1) : "a lost predicate");
    });
  }
  return list.text();
}

}  // namespace

StagedFiles RestoreFromParity(Workspace& workspace, ScanReport& report) {
  if (!report.manifest) throw Error(DescribeScan(report) + "Nothing was changed.");
  std::vector<std::pair<TableScan*, size_t>> damaged;
  uint64_t bytes = 0;
  for (TableScan& scan : report.tables) {
    for (size_t part = 0; part < scan.parts.size(); ++part) {
      if (scan.parts[part].part) bytes += scan.table.parts[part].bytes();
      if (scan.parts[part].part || scan.parts[part].parity) damaged.emplace_back(&scan, part);
    }
  }
  Job& job = workspace.job();
  job.progress().BeginPhase("restore", bytes);
  const Stage stage{"restore", "", "", damaged.size(), job.WorkersFor(kPartCheckBytes)};
  const std::vector<RestoredPart> restored =
      workspace.stages().Run<RestoredPart>(stage, [&](size_t i, Task& task) {
        const auto [scan, part] = damaged[i];
        return RestorePart(job, scan->table.parts[part], scan->parts[part],
                           report.manifest->tables.at(scan->name).parity_checksums[part], task);
      });

  StagedFiles moves;
  for (size_t i = 0; i < damaged.size(); ++i) {
    const auto [scan, part] = damaged[i];
    const PartCheck& found = scan->parts[part];
    const std::string name(BaseName(std::exchange(scan->table.parts[part].path, restored[i].part)));
    if (found.restorable && found.part) moves[name] = restored[i].part;
    if (found.restorable && found.parity) moves[ParityName(name)] = restored[i].parity;
  }
  if (bytes > 0) ScanContent(job, report);
  return moves;
}

SurvivingData CollectSurvivingData(Workspace& workspace, const ScanReport& report) {
  const TableScan& dictionary = report.tables[0];
  const TableScan& counts = report.tables[1];
  const IdRenumbering renumber(dictionary.content.unusable);
  std::deque<TableReader> readers;
  std::vector<Selection> selections;
  for (const TableScan* source : ChooseSources(report)) {
    const TableReader& reader = readers.emplace_back(workspace.files(), source->table);
    for (const OrdinalRange& range : source->content.Usable(reader.items())) {
      selections.push_back({&reader, *FindIndexOrder(source->name), range.begin, range.end});
    }
  }
  SurvivingData surviving;
  const IndexOrder& order = SurvivingData::Order();
  surviving.statements = SortSelections(workspace, "remains", selections, [&]() -> RowEmitter {
    return [&](IdStatement ids, Status status, RowSpiller& rows) {
      for (Id& id : ids) {
        const std::optional<Id> new_id = renumber(id);
        if (!new_id) return;
        id = *new_id;
      }
      rows.Add(order.ToRow(ids, status));
    };
  });

  const uint64_t original = report.manifest->statements + report.manifest->inferred;
  surviving.loss.terms = renumber.lost_terms();
  surviving.loss.statements = original - std::min(original, surviving.statements.items());
  StringCursor terms(readers.emplace_back(workspace.files(), dictionary.table));
  surviving.loss.details = DescribeLostTerms(dictionary, terms);
  if (HasValidContent(counts)) {
    surviving.loss.details +=
        DescribeLostStatements({workspace.files(), counts.table},
                               {workspace.files(), surviving.statements}, renumber, terms);
  }
  return surviving;
}

}  // namespace ingot
