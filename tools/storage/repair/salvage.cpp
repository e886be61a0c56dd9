// Saves what is left of a damaged image as a new one (repair.h).

#include "format/image/image.h"
#include "loader/merge_terms.h"
#include "loader/publish.h"
#include "loader/rewrite/add_index.h"
#include "sortmerge/segments.h"
#include "tools/storage/repair/remains.h"

namespace ingot {
namespace {

// The dictionary without its lost terms.
Table SaveTerms(Workspace& workspace, const TableScan& dictionary) {
  if (dictionary.content.count == 0) return dictionary.table;
  Job& job = workspace.job();
  const TableReader reader(job.files(), dictionary.table);
  job.Require(2 * kMiB + 6 * dictionary.table.largest_block, "the image's largest term");
  return workspace.Run<Table>({"terms", "save terms", "", 1}, [&](size_t, Task& task) {
    StringWriter writer(task.new_file(), kDictionaryCoding);
    StringCursor cursor(reader);
    std::string before;
    for (const ItemRange& range : dictionary.content.Usable(reader.items())) {
      for (uint64_t ordinal = range.begin; ordinal < range.end; ++ordinal) {
        job.progress().ThrowIfStopRequested();
        cursor.SeekOrdinal(ordinal);
        if (StartsSegment(cursor.text())) writer.EndBlock();
        writer.Add(cursor.text(), SharedPrefix(before, cursor.text()));
        before = cursor.text();
      }
    }
    return std::move(writer).Finish();
  })[0];
}

}  // namespace

SalvageReport Salvage(Job& job, const std::string& image, const std::string& output,
                      const Tuning& tuning) {
  CheckDestination(job.files(), output, true);
  Workspace workspace(job, output, {.identity = {{"the command", "repair --salvage"}}}, tuning);
  // What can be read of a failing disk may differ the next time, so no work is taken up again.
  workspace.set_resumable(false);
  if (!WasPublishing(workspace) && Image::IsAt(job.files(), output)) {
    throw Error(output + ": this image exists. Choose another name.");
  }
  ScanReport scan = Scan(job, image);
  Workspace scratch(job, tuning);
  ApplyParity(scratch, scan);
  const Remains remains = GatherRemains(scratch, scan);
  const Table terms = SaveTerms(scratch, scan.tables[0]);

  const Manifest saved = BuildAndPublish(workspace, output, [&] {
    Manifest manifest{.prefixes = scan.manifest->prefixes, .settings = scan.manifest->settings};
    if (WasPublishing(workspace)) return manifest;
    AddTable(workspace, std::string(kDictionaryTable), terms, manifest);
    AddIndex(workspace, "pso", {terms, &Remains::Order(), remains.statements}, manifest);
    AddMissingIndexes(workspace, scan.manifest->indexes(), manifest);
    return manifest;
  });
  return {saved.statements + saved.inferred, remains.loss};
}

}  // namespace ingot
