#include "tools/export/stores/hdt/sections.h"

#include <fmt/core.h>

#include <algorithm>

#include "format/rdf/term.h"
#include "format/syntax/common/quote.h"
#include "runtime/ops/external_merge.h"
#include "runtime/run_resumable.h"
#include "sortmerge/string_spiller.h"
#include "tools/common/sort_selections.h"

namespace ingot::hdt {
namespace {

constexpr uint64_t kStringsPerBlock = 16;
constexpr char kPlainFrontCoding = 2;
constexpr size_t kTextBlockBytes = 64 * kKiB;
// A sort entry consists of the section, the term in HDT's form, a zero byte, and the image's id.
constexpr size_t kTrailerBytes = 1 + sizeof(Id);

[[noreturn]] void ThrowUnrepresentable(std::string_view what, std::string_view term) {
  throw JobRejectedError(fmt::format(
      "HDT cannot represent {}: {}\n  N-Quads (.nq) and TriG (.trig) can represent every term.",
      what, Shortened(term)));
}

// Appends `term` in HDT's form, in which IRIs have no angle brackets and literals have no escapes.
void AppendHdtForm(std::string& to, std::string_view term) {
  if (KindOf(term) == TermKind::kTripleTerm) ThrowUnrepresentable("a triple term", term);
  if (KindOf(term) != TermKind::kLiteral) {
    to += KindOf(term) == TermKind::kIri ? IriOf(term) : term;
    return;
  }
  const LiteralParts parts = SplitLiteral(term);
  if (!parts.direction.empty()) ThrowUnrepresentable("a base direction", term);
  const size_t start = to.size();
  AppendUnescaped(to += '"', parts.escaped);
  if (to.find('\0', start) != std::string::npos) ThrowUnrepresentable("the character U+0000", term);
  to += term.substr(1 + parts.escaped.size());
}

// Returns a row (id, position) for each statement position in which a term occurs.
Table SortOccurrences(Workspace& workspace, const Selection& selection) {
  return SortSelections(workspace, "uses", {selection}, []() -> RowEmitter {
    return [last = IdStatement{}](const IdStatement& ids, Status, RowSpiller& rows) mutable {
      for (const TermPosition position : {kSubject, kPredicate, kObject}) {
        if (ids[position] != last[position]) rows.Add({ids[position], position});
      }
      last = ids;
    };
  });
}

// Adds a sort entry for each section to which a term with an id in [first, end) belongs.
void SpillTerms(const Image& image, const TableReader& occurrences, Id first, Id end,
                StringSpiller& spiller) {
  std::string entry;
  const auto add = [&](SectionName section, std::string_view term, Id id) {
    AppendHdtForm(entry.assign(1, static_cast<char>(section)), term);
    AppendFixed(entry += '\0', id);
    spiller.Add(entry);
  };
  Dictionary dictionary(image);
  RowCursor cursor(occurrences);
  for (cursor.Seek({first}); !cursor.Peek().empty() && cursor.Peek()[0][0] < end;) {
    const Id id = cursor.Peek()[0][0];
    std::array<bool, kColumns> occurs_as{};
    for (; !cursor.Peek().empty() && cursor.Peek()[0][0] == id; cursor.Skip(1)) {
      occurs_as[cursor.Peek()[0][1]] = true;
    }
    const std::string_view term = dictionary.Term(id);
    if (occurs_as[kPredicate]) add(kPredicates, term, id);
    if (occurs_as[kSubject]) add(occurs_as[kObject] ? kShared : kSubjects, term, id);
    if (occurs_as[kObject] && !occurs_as[kSubject]) add(kObjects, term, id);
  }
}

std::vector<Table> SortTerms(Workspace& workspace, const Image& image, const Table& occurrences) {
  constexpr uint64_t kMaxRunBytes = 64 * kMiB;
  Job& job = workspace.job();
  const Table& dictionary = image.dictionary().table();
  const uint64_t fixed = BytesToSortTerms(image) / 2;
  const size_t workers = job.WorkersFor(2 * fixed);
  const uint64_t memory = std::min((job.memory() / workers - fixed) * 3 / 4, kMaxRunBytes);
  const auto tasks = workspace.stages().Memoize<uint64_t>(
      "terms/runs/plan", [&] { return (dictionary.plain_bytes / memory / workers + 1) * workers; });
  const TableReader reader(job.files(), occurrences);
  const auto spill = [&](size_t index, Task& task) {
    StringSpiller spiller(task.new_file(), {.memory_bytes = memory});
    const Id end = dictionary.items() + 1;
    SpillTerms(image, reader, RangeStart(1, end, index, tasks),
               index + 1 < tasks ? RangeStart(1, end, index + 1, tasks) : UINT64_MAX, spiller);
    return spiller.Finish();
  };
  return Flatten(workspace.stages().Run<std::vector<Table>>(
      {"terms/runs", "sort terms", "", tasks, workers}, spill));
}

// Front-codes the sorted strings of one section into temporary tables.
class SectionWriter {
 public:
  explicit SectionWriter(Task& task) : text_(task.new_file()), offsets_(task.new_file()) {}

  uint64_t strings() const { return section_.strings; }

  void Add(std::string_view text) {
    size_t shared = 0;
    if (section_.strings++ % kStringsPerBlock == 0) {
      offsets_.AddRow({flushed_bytes_ + buffer_.size()});
    } else {
      shared = SharedPrefix(previous_, text);
      AppendVByte(buffer_, shared);
    }
    std::string_view rest = text.substr(shared);
    for (; rest.size() > kTextBlockBytes; rest.remove_prefix(kTextBlockBytes)) {
      buffer_ += rest.substr(0, kTextBlockBytes);
      FlushBuffer();
    }
    buffer_.append(rest) += '\0';
    if (buffer_.size() >= kTextBlockBytes) FlushBuffer();
    section_.plain_bytes += text.size();
    previous_ = text;
  }

  Section Finish() && {
    FlushBuffer();
    section_.text = std::move(text_).Finish();
    section_.text.largest_block = kTextBlockBytes;
    section_.offsets = std::move(offsets_).Finish();
    return std::move(section_);
  }

 private:
  void FlushBuffer() {
    for (size_t at = 0; at < buffer_.size(); at += kTextBlockBytes) {
      const std::string_view block = std::string_view(buffer_).substr(at, kTextBlockBytes);
      text_.Add("", block.size(), block);
    }
    flushed_bytes_ += buffer_.size();
    buffer_.clear();
  }

  BlockWriter text_;
  RowWriter offsets_;
  std::string previous_;
  std::string buffer_;
  uint64_t flushed_bytes_ = 0;
  Section section_;
};

struct NumberedTerms {
  std::vector<Section> sections;
  std::vector<Table> id_map_runs;

  static auto Fields(auto& self) { return std::tie(self.sections, self.id_map_runs); }
};

// Merges the sort entries into sections, and assigns HDT's ids.
NumberedTerms NumberTerms(const Image& image, const MergeInput& input, Task& task,
                          Progress& progress) {
  NumberedTerms result;
  RowSpiller id_map(task.new_file(), input.spare_memory);
  StringMerger merger(input.tables, "", input.read_ahead);
  for (const SectionName name : {kShared, kSubjects, kPredicates, kObjects}) {
    const uint64_t key_offset = name == kPredicates ? PredicateKeyOffset(image) : 0;
    const uint64_t first_id_offset =
        name == kSubjects || name == kObjects ? result.sections[0].strings : 0;
    SectionWriter writer(task);
    for (; !merger.AtEnd() && merger.cursor().text()[0] == static_cast<char>(name); merger.Next()) {
      progress.ThrowIfStopRequested();
      const std::string_view entry = merger.cursor().text();
      writer.Add(entry.substr(1, entry.size() - 1 - kTrailerBytes));
      id_map.Add({key_offset + LoadAs<Id>(&entry[entry.size() - sizeof(Id)]),
                  first_id_offset + writer.strings()});
    }
    result.sections.push_back(std::move(writer).Finish());
  }
  result.id_map_runs = std::move(id_map).Finish();
  return result;
}

}  // namespace

uint64_t BytesToSortTerms(const Image& image) {
  // A cursor has up to three copies of a term, and the spiller and its writer have three more. The
  // result is doubled to leave memory for the run that is being collected.
  return 2 * (2 * kMiB + 6 * image.dictionary().table().largest_block);
}

uint64_t Sections::CountIn(TermPosition position) const {
  if (position == kPredicate) return sections[kPredicates].strings;
  return sections[kShared].strings + sections[position == kSubject ? kSubjects : kObjects].strings;
}

Sections MakeSections(Workspace& workspace, const Image& image, const Selection& selection) {
  const Table occurrences = SortOccurrences(workspace, selection);
  if (occurrences.parts.empty()) return {};
  std::vector<Table> runs = SortTerms(workspace, image, occurrences);
  workspace.stages().ReleaseFiles(occurrences.paths());
  ExternalMerge merge(workspace, {.name = "terms",
                                  .phase = "merge terms",
                                  .items = ItemKind::kStrings,
                                  .runs = std::move(runs),
                                  .in_one_task = true});
  NumberedTerms numbered =
      std::move(merge).Run<NumberedTerms>([&](const MergeInput& input, Task& task) {
        return NumberTerms(image, input, task, workspace.job().progress());
      })[0];
  Sections result;
  std::ranges::move(numbered.sections, result.sections.begin());
  result.id_map = MergeDistinct(workspace, "numbers", "merge", std::move(numbered.id_map_runs));
  return result;
}

void WriteSection(Job& job, const Section& section, Encoder& encoder) {
  const TableReader text(job.files(), section.text);
  const TableReader offsets(job.files(), section.offsets);
  std::string preamble{kPlainFrontCoding};
  for (const uint64_t number : {section.strings, text.items(), kStringsPerBlock}) {
    AppendVByte(preamble, number);
  }
  encoder.WritePreamble(preamble);

  encoder.BeginSequence(offsets.items() + 1, WidthOf(text.items() | 1));
  RowCursor cursor(offsets);
  for (cursor.SeekOrdinal(0); !cursor.Peek().empty(); cursor.Skip(1)) {
    encoder.WriteNumber(cursor.Peek()[0][0]);
  }
  encoder.WriteNumber(text.items());
  encoder.EndData();

  BlockCursor blocks(text, 4 * kTextBlockBytes);
  for (blocks.SeekOrdinal(0); !blocks.AtEnd(); blocks.Next()) {
    job.progress().ThrowIfStopRequested();
    encoder.WriteData(blocks.Read());
  }
  encoder.EndData();
}

}  // namespace ingot::hdt
