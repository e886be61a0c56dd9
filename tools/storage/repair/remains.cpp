#include "tools/storage/repair/remains.h"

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

constexpr size_t kMaxListed = 20;

struct Restored {
  std::string part;
  std::string parity;  // Empty if the part is not as it once was.

  static auto Fields(auto& self) { return std::tie(self.part, self.parity); }
};

Restored RestorePart(Job& job, const Part& part, const PartCheck& found, uint64_t parity_checksum,
                     Task& task) {
  Restored restored{part.path};
  if (found.part) {
    const std::unique_ptr<File> file = task.new_file()();
    CheckPart(job, part, parity_checksum, file.get());
    file->Close();
    restored.part = file->path();
  }
  if (!found.restorable) return restored;
  const std::unique_ptr<File> parity = task.new_file()();
  if (WriteParity(*job.files().Open(restored.part), *parity) != parity_checksum) {
    throw Error(fmt::format("{}: it reads differently each time; suspect the disk", part.path));
  }
  parity->Close();
  restored.parity = parity->path();
  return restored;
}

// From the ids of a dictionary to those that are left when its lost terms are taken out.
class Renumbering {
 public:
  explicit Renumbering(const std::vector<ItemRange>& lost) : lost_(lost) {
    for (const ItemRange& range : lost) before_.push_back(before_.back() + range.end - range.begin);
  }

  uint64_t lost_terms() const { return before_.back(); }

  // Empty for a lost term.
  std::optional<Id> operator()(Id id) const {
    // A term's ordinal is its id less one.
    const auto next = std::ranges::lower_bound(lost_, id, {}, &ItemRange::end);
    if (next != lost_.end() && next->begin < id) return std::nullopt;
    return id - before_[static_cast<size_t>(next - lost_.begin())];
  }

 private:
  const std::vector<ItemRange>& lost_;
  std::vector<uint64_t> before_{0};
};

// One sound index, or else all that agree with the rest as far as is known, or else the first.
std::vector<const TableScan*> ChooseSources(const ScanReport& report) {
  std::vector<const TableScan*> sources;
  for (const TableScan& scan : report.tables) {
    if (scan.is_index() && IsSound(scan)) return {&scan};
    if (scan.is_index() && !scan.disagrees) sources.push_back(&scan);
  }
  const auto first = std::ranges::find_if(report.tables, &TableScan::is_index);
  if (sources.empty() && first != report.tables.end()) sources.push_back(&*first);
  return sources;
}

// Keeps the first few lines.
class List {
 public:
  bool full() const { return lines_ >= kMaxListed; }
  void Add(const std::function<std::string()>& line) {
    if (!full()) text_ += fmt::format("  {}\n", line());
    ++lines_;
  }
  std::string text() const {
    return lines_ > kMaxListed ? fmt::format("{}  and {} more\n", text_, lines_ - kMaxListed)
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
  List list;
  for (const ItemRange& range : dictionary.content.unusable) {
    list.Add([&] {
      return fmt::format(
          "{} between {} and {}", FormatCountOf(range.end - range.begin, "term"),
          range.begin == 0 ? "the start" : TermAt(terms, range.begin - 1),
          range.end == dictionary.table.items() ? "the end" : TermAt(terms, range.end));
    });
  }
  return list.text();
}

// `remains` are in pso order.
std::string DescribeLostStatements(const TableReader& counts, const TableReader& remains,
                                   const Renumbering& renumber, StringCursor& terms) {
  List list;
  RowCursor cursor(counts);
  RowCursor left(remains);
  const auto rows_before = [&](Id predicate) {
    left.Seek({predicate});
    return left.ordinal();
  };
  for (cursor.Seek({kPredicate}); !cursor.Peek().empty() && cursor.Peek()[0][0] == kPredicate;) {
    const Id id = cursor.Peek()[0][1];
    uint64_t had = 0;
    for (; !cursor.Peek().empty() && cursor.Peek()[0] < Row{kPredicate, id + 1}; cursor.Skip(1)) {
      had += cursor.Peek()[0][3];
    }
    const std::optional<Id> now = renumber(id);
    const uint64_t has = now ? rows_before(*now + 1) - rows_before(*now) : 0;
    if (has >= had) continue;
    list.Add([&] {
      return fmt::format("{} of the {} with {}", FormatCount(had - has), FormatCountOf(had, "statement"),
                         now ? TermAt(terms, id - 1) : "a lost predicate");
    });
  }
  return list.text();
}

}  // namespace

StagedFiles ApplyParity(Workspace& workspace, ScanReport& report) {
  if (!report.manifest) {
    throw Error(fmt::format("{}Nothing was changed.", DescribeScan(report)));
  }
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
  const std::vector<Restored> restored = workspace.Run<Restored>(stage, [&](size_t i, Task& task) {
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

Remains GatherRemains(Workspace& workspace, const ScanReport& report) {
  const TableScan& dictionary = report.tables[0];
  const TableScan& counts = report.tables[1];
  const Renumbering renumber(dictionary.content.unusable);
  std::deque<TableReader> readers;
  std::vector<Selection> selections;
  for (const TableScan* source : ChooseSources(report)) {
    const TableReader& reader = readers.emplace_back(workspace.files(), source->table);
    for (const ItemRange& range : source->content.Usable(reader.items())) {
      selections.push_back({&reader, *FindIndexOrder(source->name), range.begin, range.end});
    }
  }
  Remains remains;
  const IndexOrder& order = Remains::Order();
  remains.statements = SortSelections(workspace, "remains", selections, [&]() -> RowEmitter {
    return [&](IdStatement ids, Status status, RowSpiller& rows) {
      for (Id& id : ids) {
        const std::optional<Id> now = renumber(id);
        if (!now) return;
        id = *now;
      }
      rows.Add(order.ToRow(ids, status));
    };
  });

  const uint64_t had = report.manifest->statements + report.manifest->inferred;
  remains.loss.terms = renumber.lost_terms();
  remains.loss.statements = had - std::min(had, remains.statements.items());
  StringCursor terms(readers.emplace_back(workspace.files(), dictionary.table));
  remains.loss.details = DescribeLostTerms(dictionary, terms);
  if (IsSound(counts)) {
    remains.loss.details +=
        DescribeLostStatements({workspace.files(), counts.table},
                               {workspace.files(), remains.statements}, renumber, terms);
  }
  return remains;
}

}  // namespace ingot
