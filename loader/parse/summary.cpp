#include "loader/parse/summary.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/path.h"
#include "runtime/ops/external_merge.h"

namespace ingot {
namespace {

std::string_view Severity(bool whole_file) { return whole_file ? "file skipped" : "skipped"; }

// Makes a rejection's position absolute, counts it, and returns the encoded record.
std::string ResolveRejection(MetadataRecord record, const Chunk& chunk, ParseSummary& summary) {
  auto rejection = FromRecord<Rejection>(record.payload);
  Diagnostic& diagnostic = rejection.diagnostic;
  diagnostic.position = AbsolutePosition(chunk.position_base, diagnostic.position);
  ++summary.errors[diagnostic.kind];
  const bool whole_file = record.kind == MetadataKind::kSkippedFile;
  if (++(whole_file ? summary.skipped_files : summary.rejected) <= ParseSummary::kMaxFirstErrors) {
    summary.first_errors.push_back(
        FormatDiagnostic(diagnostic, rejection.document, Severity(whole_file)));
  }
  const std::string payload = ToRecord(rejection);
  record.payload = payload;
  return record.Encode();
}

ParseSummary ReadMetadata(const MergeInput& input, const std::vector<Chunk>& chunks, Task& task,
                          Progress& progress) {
  ParseSummary summary;
  StringWriter rejections(task.new_file(), {});
  std::string last_prefixes;
  for (StringMerger merger(input.tables, "", input.read_ahead); !merger.AtEnd(); merger.Next()) {
    progress.ThrowIfStopRequested();
    const MetadataRecord record = MetadataRecord::Decode(merger.cursor().text());
    switch (record.kind) {
      case MetadataKind::kStatementRange:
        if (FromRecord<StatementRange>(record.payload).has_scoped_blank_nodes)
          summary.scopes.Add(record.document);
        break;
      case MetadataKind::kPrefixes:
        if (record.payload == last_prefixes) break;  // This is common among many small files.
        last_prefixes = record.payload;
        for (const auto& [name, iri] : FromRecord<PrefixList>(record.payload)) {
          AddPrefixIfNew(summary.prefixes, name, iri);
        }
        break;
      case MetadataKind::kFixCounts:
        for (const auto& [kind, count] :
             FromRecord<decltype(StatementBatch::fixes)>(record.payload)) {
          summary.fixes[kind] += count;
        }
        break;
      case MetadataKind::kSkippedStatement:
      case MetadataKind::kSkippedFile:
        // This table is never merged, so it needs no shared prefix lengths.
        rejections.Add(ResolveRejection(record, chunks[input.Origin(merger)], summary), 0);
        break;
      case MetadataKind::kIgnoredMembers:
        summary.ignored_files += FromRecord<uint64_t>(record.payload);
        break;
    }
  }
  summary.rejections = std::move(rejections).Finish();
  return summary;
}

}  // namespace

void AddPrefixIfNew(std::map<std::string, std::string>& prefixes, const std::string& name,
                    const std::string& iri) {
  if (prefixes.size() < kMaxPrefixes && name.size() + iri.size() <= kMaxPrefixBytes) {
    prefixes.try_emplace(name, iri);
  }
}

void BlankNodeScopeMap::Add(DocumentId document) {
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

uint64_t BlankNodeScopeMap::ScopeOf(DocumentId document) const {
  const auto after = std::ranges::upper_bound(ranges, document, {}, &Range::document);
  CHECK(after != ranges.begin());
  const Range& range = *std::prev(after);
  return range.scope + (document - range.document) / range.step;
}

bool BlankNodeScopeMap::RenumbersAny() const {
  return std::ranges::any_of(
      ranges, [](const Range& range) { return range.document != range.scope || range.step != 1; });
}

ParseSummary SummarizeMetadata(Workspace& workspace, const std::vector<Chunk>& chunks) {
  MergeOptions options{
      .name = "metadata", .items = ItemKind::kStrings, .keep_runs = true, .in_one_task = true};
  for (const Chunk& chunk : chunks) options.runs.push_back(chunk.metadata);
  std::vector<ParseSummary> all =
      ExternalMerge(workspace, std::move(options))
          .Run<ParseSummary>([&](const MergeInput& input, Task& task) {
            return ReadMetadata(input, chunks, task, workspace.job().progress());
          });
  return all.empty() ? ParseSummary() : std::move(all[0]);
}

void ForEachRejection(FileSystem& files, const ParseSummary& summary,
                      const std::function<void(const Rejection&, bool)>& visit) {
  const TableReader reader(files, summary.rejections);
  StringCursor cursor(reader);
  for (cursor.SeekOrdinal(0); !cursor.AtEnd(); cursor.Next()) {
    const MetadataRecord record = MetadataRecord::Decode(cursor.text());
    visit(FromRecord<Rejection>(record.payload), record.kind == MetadataKind::kSkippedFile);
  }
}

void WriteRejects(FileSystem& files, const ParseSummary& summary, const std::string& path) {
  const std::unique_ptr<File> file = files.Create(path);
  std::string text;
  ForEachRejection(files, summary, [&](const Rejection& rejection, bool whole_file) {
    // The reason is written as a comment, so that the file can be corrected and then loaded.
    const Diagnostic& diagnostic = rejection.diagnostic;
    text += fmt::format(
        "# {}\n", FormatDiagnostic({.position = diagnostic.position, .message = diagnostic.message},
                                   rejection.document, Severity(whole_file)));
    if (!whole_file) text += diagnostic.skipped;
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
