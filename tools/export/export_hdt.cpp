// Exports an image as an HDT file. Readers use any index that they find beside the file, and check
// only its number of triples, so an index must never lie beside a file that it was not made for.

#include <cerrno>

#include "base/path.h"
#include "runtime/run_resumable.h"
#include "tools/export/export_files.h"
#include "tools/export/select.h"
#include "tools/export/stores/hdt/hdt.h"
#include "tools/export/verify.h"

namespace ingot {
namespace {

constexpr char kHdtIndexSuffix[] = ".index.v1-1";
// Older readers use the second and third names. qEndpoint can keep the triples in other orders.
constexpr const char* kAllHdtIndexSuffixes[] = {kHdtIndexSuffix, ".index.v1-0", ".index",
                                                ".spo.idx",      ".sop.idx",    ".pso.idx",
                                                ".pos.idx",      ".osp.idx",    ".ops.idx"};

void RemoveHdtIndexes(FileSystem& files, const std::string& output) {
  // A reader may have opened the file through a symbolic link, or directly.
  for (const std::string& path : {output, RealPath(output)}) {
    for (const char* const suffix : kAllHdtIndexSuffixes) {
      if (files.Stat(path + suffix)) files.Remove(path + suffix);
    }
    // An earlier attempt may have removed an index without syncing.
    files.Sync(ParentPath(path));
  }
}

ExportReport WriteHdtFiles(Workspace& workspace, const Image& image, const ExportOptions& options,
                           Selection selection) {
  FileSystem& files = workspace.files();
  const bool is_direct = OutputFile::IsDirect(files, options.output);
  OutputFile file(files, options.output);
  // Without --hdt-index this is only a lock, which another export holds until its index is in
  // place.
  std::optional<OutputFile> index;
  const std::string index_path = options.output + kHdtIndexSuffix;
  if (!is_direct) index.emplace(files, index_path, OutputFile::Target::kReplace);

  std::optional<ExpandedSelection> expanded;
  if (ExpandedSelection::IsNeeded(image, selection)) {
    selection = expanded.emplace(workspace, image, selection).selection();
  }
  ExportReport report{.files = {options.output}};
  report.statements = WriteHdt(workspace, image, selection, CompressionOfName(options.output), file,
                               options.hdt_index ? &*index : nullptr);
  report.bytes = file.bytes();
  const std::string& unfinished = file.Close();
  if (options.verify) WarnNotVerified(workspace.job(), "HDT");
  if (is_direct) return report;

  // The slow steps come first, so that the file is without an index only for a moment.
  files.Sync(unfinished);
  if (options.hdt_index) {
    files.Sync(index->Close());
    workspace.scratch().directory().CheckOwnership();
  }
  RemoveHdtIndexes(files, options.output);
  file.Commit();
  if (options.hdt_index) {
    index->Commit();
    report.bytes += index->bytes();
    report.files.push_back(index_path);
  }
  return report;
}

}  // namespace

ExportReport ExportHdt(Job& job, const Image& image, const ExportOptions& options) {
  RequireMemoryForHdt(job, image);
  const Selection selection = SelectStatements(image, options, options.graph ? "cpso" : "pso");
  if (!options.hdt_index) {
    Workspace workspace(job, options.resolve.tuning);
    return WriteHdtFiles(workspace, image, options, selection);
  }
  const std::string directory = ParentPath(RealPath(options.output));
  if (!job.files().Stat(directory)) throw FileError("create", options.output, ENOENT);
  RecoveryOptions recovery = options.recovery;
  recovery.option_fingerprint = OptionFingerprintOf(options);
  recovery.option_fingerprint["--format"] = "hdt";
  recovery.compute_fingerprints = [&] { return DataFingerprints{.sources = FingerprintOf(image)}; };
  Workspace workspace(job, options.output, recovery, options.resolve.tuning);
  ExportReport report;
  RunResumable(workspace, [&] {
    workspace.checkpointer().VerifyFiles();
    report = WriteHdtFiles(workspace, image, options, selection);
  });
  job.files().Sync(directory);
  return report;
}

}  // namespace ingot
