// Saves what is left of a damaged image as a new one (repair.h).

#include "base/path.h"
#include "format/image/image.h"
#include "loader/build/merge_terms.h"
#include "loader/rewrite/add_index.h"
#include "loader/build/image_transaction.h"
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

// What only an earlier attempt may have seen.
struct SalvageOutcome {
  Loss loss;

  static auto Fields(auto& self) {
    return std::tie(self.loss.terms, self.loss.statements, self.loss.details);
  }
};

// A damaged image may lack its manifest, so it is known by the sizes and times of its files.
std::vector<Input> FilesOf(FileSystem& files, const std::string& image) {
  if (!Image::ExistsAt(files, image)) Image::Open(files, image);  // Says why not.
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
  // What can be read of a failing disk may differ the next time, so no work is taken up again.
  const Recovery recovery{.restart = true, .identity = {{"the command", "repair --salvage"}}};
  ImageTransaction revision(job, output, {}, FilesOf(job.files(), image), recovery, tuning);
  Workspace& workspace = revision.workspace();
  workspace.set_resumable(false);
  if (!workspace.earlier_was_published() && Image::ExistsAt(job.files(), output)) {
    throw Error(output + ": this image exists. Choose another name.");
  }
  SalvageOutcome outcome;
  const Manifest saved = revision.Publish(outcome, [&] {
    ScanReport scan = Scan(job, image);
    Workspace scratch(job, tuning);
    ApplyParity(scratch, scan);
    const Remains remains = GatherRemains(scratch, scan);
    const Table terms = SaveTerms(scratch, scan.tables[0]);
    outcome.loss = remains.loss;
    Manifest manifest{.prefixes = scan.manifest->prefixes, .settings = scan.manifest->settings};
    AddTable(workspace, std::string(kDictionaryTable), terms, manifest);
    AddIndex(workspace, "pso", {terms, &Remains::Order(), remains.statements}, manifest);
    AddMissingIndexes(workspace, scan.manifest->indexes(), manifest);
    return manifest;
  });
  return {saved.statements + saved.inferred, outcome.loss};
}

}  // namespace ingot
