#include "loader/parse/summary.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/path.h"
#include "runtime/ops/external_merge.h"

namespace ingot {
namespace {

std::string_view Severity(bool whole_file) { return whole_file ? "file skipped" : "skipped"; }

void CountRejection(const Rejection& rejection, bool whole_file, ParseSummary& summary) {
  const auto& [document, problem] = rejection;
  ++summary.errors[problem.kind];
  if (++(whole_file ? summary.skipped_files : summary.rejected) > ParseSummary::kShown) return;
  summary.first_errors.push_back(Describe(problem, document, Severity(whole_file)));
}

// Returns the note with its true line.
std::string TakeRejection(Note note, const Chunk& chunk, ParseSummary& summary) {
  auto rejection = FromRecord<Rejection>(note.record);
  rejection.problem.position = CountedFrom(chunk.counted_from, rejection.problem.position);
  CountRejection(rejection, note.kind == NoteKind::kSkippedFile, summary);
  const std::string record = ToRecord(rejection);
  note.record = record;
  return note.Encode();
}

ParseSummary ReadNotes(const MergeInput& input, const std::vector<Chunk>& chunks, Task& task,
                       Progress& progress) {
  ParseSummary summary;
  StringWriter rejections(task.new_file(), {});
  std::string last_prefixes;
  for (StringMerger merger(input.tables, "", input.read_ahead); !merger.AtEnd(); merger.Next()) {
    progress.ThrowIfStopRequested();
    const Note note = Note::Decode(merger.cursor().text());
    switch (note.kind) {
      case NoteKind::kExtent:
        if (FromRecord<Extent>(note.record).has_scope) summary.scopes.Add(note.document);
        break;
      case NoteKind::kPrefixes:
        if (note.record == last_prefixes) break;  // As in most folders of small files.
        last_prefixes = note.record;
        for (const auto& [name, iri] : FromRecord<PrefixList>(note.record)) {
          OfferPrefix(summary.prefixes, name, iri);
        }
        break;
      case NoteKind::kMended:
        for (const auto& [kind, count] : FromRecord<decltype(Batch::mended)>(note.record)) {
          summary.mended[kind] += count;
        }
        break;
      case NoteKind::kRejected:
      case NoteKind::kSkippedFile:
        // Never merged, so nothing need be shared.
        rejections.Add(TakeRejection(note, chunks[input.Origin(merger)], summary), 0);
        break;
      case NoteKind::kPassedOver:
        summary.passed_over += FromRecord<uint64_t>(note.record);
        break;
    }
  }
  summary.rejections = std::move(rejections).Finish();
  return summary;
}

}  // namespace

void OfferPrefix(std::map<std::string, std::string>& prefixes, const std::string& name,
                 const std::string& iri) {
  if (prefixes.size() < kMaxPrefixes && name.size() + iri.size() <= kMaxPrefixBytes) {
    prefixes.try_emplace(name, iri);
  }
}

void ScopeMap::Add(DocumentId document) {
  if (!ranges.empty()) {
    Range& last = ranges.back();
    const uint64_t size = count - last.scope;
    if (document == last.document + (size - 1) * last.step) return;
    if (size == 1) last.step = document - last.document;
    if (document == last.document + size * last.step) {
      ++count;
      return;
    }
  }
  ranges.push_back({document, count++, 1});
}

uint64_t ScopeMap::ScopeOf(DocumentId document) const {
  const auto after = std::ranges::upper_bound(ranges, document, {}, &Range::document);
  CHECK(after != ranges.begin());
  const Range& range = *std::prev(after);
  return range.scope + (document - range.document) / range.step;
}

bool ScopeMap::ChangesAny() const {
  return std::ranges::any_of(
      ranges, [](const Range& range) { return range.document != range.scope || range.step != 1; });
}

ParseSummary Summarise(Workspace& workspace, const std::vector<Chunk>& chunks) {
  MergeOptions job{
      .name = "notes", .items = ItemKind::kStrings, .keep_runs = true, .in_one_task = true};
  for (const Chunk& chunk : chunks) job.runs.push_back(chunk.notes);
  std::vector<ParseSummary> all =
      ExternalMerge(workspace, std::move(job))
          .Run<ParseSummary>([&](const MergeInput& input, Task& task) {
            return ReadNotes(input, chunks, task, workspace.job().progress());
          });
  return all.empty() ? ParseSummary() : std::move(all[0]);
}

void ForEachRejection(FileSystem& files, const ParseSummary& summary,
                      const std::function<void(const Rejection&, bool)>& visit) {
  const TableReader reader(files, summary.rejections);
  StringCursor cursor(reader);
  for (cursor.SeekOrdinal(0); !cursor.AtEnd(); cursor.Next()) {
    const Note note = Note::Decode(cursor.text());
    visit(FromRecord<Rejection>(note.record), note.kind == NoteKind::kSkippedFile);
  }
}

void WriteRejects(FileSystem& files, const ParseSummary& summary, const std::string& path) {
  const std::unique_ptr<File> file = files.Create(path);
  std::string text;
  ForEachRejection(files, summary, [&](const Rejection& rejection, bool whole_file) {
    // The reason is a comment, so that the file can be mended and loaded.
    const Problem& problem = rejection.problem;
    text +=
        fmt::format("# {}\n", Describe({.position = problem.position, .message = problem.message},
                                       rejection.document, Severity(whole_file)));
    if (!whole_file) text += problem.skipped;
    if (text.back() != '\n') text += '\n';
    if (text.size() > 256 * kKiB) file->Append(std::exchange(text, {}));
  });
  file->Append(text);
  const bool durable = file->Seekable() && path != "-";
  file->Close();
  if (!durable) return;
  files.Sync(path);
  files.Sync(ParentPath(path));
}

}  // namespace ingot
