#include "tools/export/stores/hdt/sections.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/arena.h"
#include "format/rdf/term.h"
#include "format/syntax/quote.h"
#include "runtime/ops/external_merge.h"
#include "runtime/ops/parallel_scan.h"
#include "tools/common/sorted_rows.h"

namespace ingot::hdt {
namespace {

constexpr uint64_t kStringsPerBlock = 16;
constexpr char kPlainFrontCoding = 2;
constexpr size_t kSpoolBytes = 64 * kKiB;
constexpr size_t kViewBytes = sizeof(const char*) + sizeof(size_t);
// A term is sorted as its section, its spelling, a zero byte, and its id in the image.
constexpr size_t kTrailerBytes = 1 + sizeof(Id);

[[noreturn]] void CannotHold(std::string_view what, std::string_view term) {
  throw Error(
      fmt::format("HDT can't hold {}: {}\n  N-Quads (.nq) and TriG (.trig) hold everything.", what,
                  Shortened(term)));
}

// IRIs have no brackets, and literals no escapes.
void AppendSpelling(std::string& to, std::string_view term) {
  if (KindOf(term) == TermKind::kTripleTerm) CannotHold("a triple term", term);
  if (KindOf(term) != TermKind::kLiteral) {
    to += KindOf(term) == TermKind::kIri ? IriOf(term) : term;
    return;
  }
  const LiteralParts parts = SplitLiteral(term);
  if (!parts.direction.empty()) CannotHold("a base direction", term);
  const size_t start = to.size();
  AppendUnescaped(to += '"', parts.escaped);
  if (to.find('\0', start) != std::string::npos) CannotHold("the character U+0000", term);
  to += term.substr(1 + parts.escaped.size());
}

// Rows (id, place), for each place in which a term occurs.
Table SortUses(Workspace& workspace, const Selection& selection) {
  return SortSelections(workspace, "uses", {selection}, []() -> RowMaker {
    return [last = IdStatement{}](const IdStatement& ids, Status, RowSpiller& rows) mutable {
      for (const Place place : {kSubject, kPredicate, kObject}) {
        if (ids[place] != last[place]) rows.Add({ids[place], place});
      }
      last = ids;
    };
  });
}

// Turns terms into sorted runs, within a fixed memory.
class TermSpiller {
 public:
  TermSpiller(Task& task, uint64_t memory_bytes) : task_(task), memory_bytes_(memory_bytes) {}

  void Add(SectionName section, std::string_view term, Id id) {
    AppendSpelling(entry_.assign(1, static_cast<char>(section)), term);
    AppendFixed(entry_ += '\0', id);
    entries_.push_back(arena_.Copy(entry_));
    // A vector that grows holds its elements twice.
    if (arena_.bytes() + 2 * entries_.size() * kViewBytes >= memory_bytes_) Spill();
  }

  std::vector<Table> Finish() && {
    if (!entries_.empty()) Spill();
    return std::move(runs_);
  }

 private:
  void Spill() {
    std::sort(entries_.begin(), entries_.end());
    StringWriter writer(task_.new_file(), {});
    std::string_view before;
    for (const std::string_view entry : entries_) {
      writer.Add(entry, SharedPrefix(before, entry));
      before = entry;
    }
    runs_.push_back(std::move(writer).Finish());
    entries_.clear();
    arena_.Clear();
  }

  Task& task_;
  uint64_t memory_bytes_;
  std::string entry_;
  Arena arena_;
  std::vector<std::string_view> entries_;
  std::vector<Table> runs_;
};

void SpillTerms(const Image& image, const TableReader& uses, Id first, Id end,
                TermSpiller& spiller) {
  Dictionary dictionary(image);
  RowCursor cursor(uses);
  for (cursor.Seek({first}); !cursor.Peek().empty() && cursor.Peek()[0][0] < end;) {
    const Id id = cursor.Peek()[0][0];
    std::array<bool, kColumns> in{};
    for (; !cursor.Peek().empty() && cursor.Peek()[0][0] == id; cursor.Skip(1)) {
      in[cursor.Peek()[0][1]] = true;
    }
    const std::string_view term = dictionary.Term(id);
    if (in[kPredicate]) spiller.Add(kPredicates, term, id);
    if (in[kSubject]) spiller.Add(in[kObject] ? kShared : kSubjects, term, id);
    if (in[kObject] && !in[kSubject]) spiller.Add(kObjects, term, id);
  }
}

std::vector<Table> SortTerms(Workspace& workspace, const Image& image, const Table& uses) {
  constexpr uint64_t kMaxRunBytes = 64 * kMiB;
  Job& job = workspace.job();
  const Table& dictionary = image.dictionary().table();
  const uint64_t fixed = BytesToSortTerms(image) / 2;
  const size_t workers = job.WorkersFor(2 * fixed);
  const uint64_t memory = std::min((job.memory() / workers - fixed) * 3 / 4, kMaxRunBytes);
  const size_t tasks = (dictionary.plain_bytes / memory / workers + 1) * workers;
  const TableReader reader(job.files(), uses);
  const auto spill = [&](size_t index, Task& task) {
    TermSpiller spiller(task, memory);
    const Id end = dictionary.items() + 1;
    SpillTerms(image, reader, ShareStart(1, end, index, tasks),
               index + 1 < tasks ? ShareStart(1, end, index + 1, tasks) : UINT64_MAX, spiller);
    return std::move(spiller).Finish();
  };
  return Flatten(
      workspace.stages().Run<std::vector<Table>>({"terms/runs", "sort terms", "", tasks, workers}, spill));
}

class SectionWriter {
 public:
  explicit SectionWriter(Task& task) : text_(task.new_file()), offsets_(task.new_file()) {}

  uint64_t strings() const { return section_.strings; }

  void Add(std::string_view text) {
    size_t shared = 0;
    if (section_.strings++ % kStringsPerBlock == 0) {
      offset_.Resize(0);
      offset_.Add({spooled_ + spool_.size()});
      offsets_.Add(offset_.span());
    } else {
      shared = SharedPrefix(before_, text);
      AppendVByte(spool_, shared);
    }
    std::string_view rest = text.substr(shared);
    for (; rest.size() > kSpoolBytes; rest.remove_prefix(kSpoolBytes)) {
      spool_ += rest.substr(0, kSpoolBytes);
      Spool();
    }
    spool_.append(rest) += '\0';
    if (spool_.size() >= kSpoolBytes) Spool();
    section_.plain_bytes += text.size();
    before_ = text;
  }

  Section Finish() && {
    Spool();
    section_.text = std::move(text_).Finish();
    section_.text.largest_block = kSpoolBytes;
    section_.offsets = std::move(offsets_).Finish();
    return std::move(section_);
  }

 private:
  void Spool() {
    for (size_t at = 0; at < spool_.size(); at += kSpoolBytes) {
      const std::string_view block = std::string_view(spool_).substr(at, kSpoolBytes);
      text_.Add("", block.size(), block);
    }
    spooled_ += spool_.size();
    spool_.clear();
  }

  BlockWriter text_;
  RowWriter offsets_;
  Rows offset_{1};
  std::string before_;
  std::string spool_;
  uint64_t spooled_ = 0;
  Section section_;
};

struct Numbered {
  std::vector<Section> sections;
  std::vector<Table> number_runs;

  static auto Fields(auto& self) { return std::tie(self.sections, self.number_runs); }
};

Numbered NumberTerms(const MergeInput& input, Task& task, Progress& progress) {
  Numbered result;
  RowSpiller numbers(task.new_file(), input.spare_memory);
  StringMerger merger(input.tables, "", input.read_ahead);
  for (const SectionName name : {kShared, kSubjects, kPredicates, kObjects}) {
    const uint64_t key = NumberKey(name == kPredicates ? kPredicate : kSubject);
    const uint64_t before = name == kSubjects || name == kObjects ? result.sections[0].strings : 0;
    SectionWriter writer(task);
    for (; !merger.AtEnd() && merger.cursor().text()[0] == static_cast<char>(name); merger.Next()) {
      progress.ThrowIfStopRequested();
      const std::string_view entry = merger.cursor().text();
      writer.Add(entry.substr(1, entry.size() - 1 - kTrailerBytes));
      numbers.Add({key, LoadAs<Id>(&entry[entry.size() - sizeof(Id)]), before + writer.strings()});
    }
    result.sections.push_back(std::move(writer).Finish());
  }
  result.number_runs = std::move(numbers).Finish();
  return result;
}

}  // namespace

uint64_t BytesToSortTerms(const Image& image) {
  // A cursor holds a term three times, and the spiller and its writer as often again. The other
  // half is for the run that is being collected.
  return 2 * (2 * kMiB + 6 * image.dictionary().table().largest_block);
}

uint64_t Sections::CountIn(Place place) const {
  if (place == kPredicate) return sections[kPredicates].strings;
  return sections[kShared].strings + sections[place == kSubject ? kSubjects : kObjects].strings;
}

Sections MakeSections(Workspace& workspace, const Image& image, const Selection& selection) {
  const Table uses = SortUses(workspace, selection);
  if (uses.parts.empty()) return {};
  std::vector<Table> runs = SortTerms(workspace, image, uses);
  workspace.stages().ReleaseFiles(uses.paths());
  ExternalMerge last(workspace, {.name = "terms",
                                 .phase = "merge terms",
                                 .items = MergeJob::Items::kStrings,
                                 .runs = std::move(runs),
                                 .in_one_task = true});
  Numbered numbered = std::move(last).Run<Numbered>([&](const MergeInput& input, Task& task) {
    return NumberTerms(input, task, workspace.job().progress());
  })[0];
  Sections result;
  std::ranges::move(numbered.sections, result.sections.begin());
  result.numbers = MergeDistinct(workspace, "numbers", "merge", std::move(numbered.number_runs));
  return result;
}

void WriteSection(Job& job, const Section& section, Encoder& encoder) {
  const TableReader text(job.files(), section.text);
  const TableReader offsets(job.files(), section.offsets);
  std::string preamble{kPlainFrontCoding};
  for (const uint64_t number : {section.strings, text.items(), kStringsPerBlock}) {
    AppendVByte(preamble, number);
  }
  encoder.Preamble(preamble);

  encoder.BeginSequence(offsets.items() + 1, text.items());
  RowCursor cursor(offsets);
  for (cursor.SeekOrdinal(0); !cursor.Peek().empty(); cursor.Skip(1)) {
    encoder.Number(cursor.Peek()[0][0]);
  }
  encoder.Number(text.items());
  encoder.EndData();

  BlockCursor blocks(text, 4 * kSpoolBytes);
  for (blocks.SeekOrdinal(0); !blocks.AtEnd(); blocks.Next()) {
    job.progress().ThrowIfStopRequested();
    encoder.Data(blocks.Read());
  }
  encoder.EndData();
}

}  // namespace ingot::hdt
