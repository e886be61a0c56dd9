// Saves the recoverable data of a damaged image as a new image (repair.h).

#include "base/path.h"
#include "format/image/image.h"
#include "loader/build/image_transaction.h"
#include "loader/build/merge_terms.h"
#include "loader/rewrite/add_index.h"
#include "sortmerge/segments.h"
#include "tools/storage/repair/recover_data.h"

namespace ingot {
namespace {

// Returns the dictionary without its lost terms.
Table CopySurvivingTerms(Workspace& workspace, const TableScan& dictionary) {
  if (HasValidContent(dictionary)) return dictionary.table;
  Job& job = workspace.job();
  const TableReader reader(job.files(), dictionary.table);
  job.RequireMemory(2 * kMiB + 6 * dictionary.table.largest_block, "the image's largest term");
  return workspace.stages().Run<Table>({"terms", "save terms", "", 1}, [&](size_t, Task& task) {
    StringWriter writer(task.new_file(), kDictionaryCoding);
    StringCursor cursor(reader);
    std::string previous;
    for (const OrdinalRange& range : dictionary.content.Usable(reader.items())) {
      for (uint64_t ordinal = range.begin; ordinal < range.end; ++ordinal) {
        job.progress().ThrowIfStopRequested();
        cursor.SeekOrdinal(ordinal);
        if (StartsSegment(cursor.text())) writer.EndBlock();
        writer.Add(cursor.text(), SharedPrefix(previous, cursor.text()));
        previous = cursor.text();
      }
    }
    return std::move(writer).Finish();
  })[0];
}

// A damaged image may lack its manifest, so it is identified by the sizes and times of its files.
std::vector<Input> FilesOf(FileSystem& files, const std::string& image) {
  if (!Image::ExistsAt(files, image)) Image::Open(files, image);  // Throws the reason.
  std::vector<Input> inputs;
  for (const std::string& name : files.List(image)) {
    const std::string path = JoinPath(image, name);
    const FileInfo info = files.Stat(path).value_or(FileInfo());
    inputs.push_back({{.path = path, .bytes = info.bytes, .modified_ns = info.modified_ns}});
  }
  return inputs;
}

}  // namespace

SalvageReport Salvage(Job& job, const std::string& image, const std::string& output,
                      const Tuning& tuning) {
  CheckDestination(job.files(), output, true);
  // A failing disk may return different data on the next attempt, so the work is never resumed.
  const RecoveryOptions recovery{.restart = true,
                                 .option_fingerprint = {{"the command", "repair --salvage"}}};
  ImageTransaction transaction(job, output, {}, FilesOf(job.files(), image), recovery, tuning);
  Workspace& workspace = transaction.workspace();
  workspace.checkpointer().set_resumable(false);
  if (!workspace.checkpointer().previous_attempt_published() &&
      Image::ExistsAt(job.files(), output)) {
    throw Error(output + ": this image exists. Choose another name.");
  }
  DataLoss loss;
  const Manifest saved = transaction.Publish(loss, [&] {
    ScanReport scan = ScanImage(job, image);
    Workspace scratch(job, tuning);
    RestoreFromParity(scratch, scan);
    const SurvivingData surviving = CollectSurvivingData(scratch, scan);
    const Table terms = CopySurvivingTerms(scratch, scan.tables[0]);
    loss = surviving.loss;
    Manifest manifest{.prefixes = scan.manifest->prefixes, .settings = scan.manifest->settings};
    AddTable(workspace, std::string(kDictionaryTable), terms, manifest);
    AddIndex(workspace, "pso", {terms, &SurvivingData::Order(), surviving.statements}, manifest);
    AddMissingIndexes(workspace, scan.manifest->indexes(), manifest);
    return manifest;
  });
  return {saved.statements + saved.inferred, loss};
}

}  // namespace ingot
