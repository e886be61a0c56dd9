#include "tools/compat/jena/jena_load.h"

#include <fmt/core.h>

#include <set>
#include <utility>

#include "base/hash.h"
#include "base/path.h"
#include "format/rdf/term.h"
#include "format/syntax/turtle/parse_document.h"
#include "loader/build/image_transaction.h"
#include "loader/build/parse_inputs.h"

namespace ingot::jena {
namespace {

constexpr const char* kLoadKey = "load";
constexpr const char* kDataIsKept = "\nThe parsed data is kept for the next attempt.";
constexpr std::string_view kLocation = "<http://jena.apache.org/2016/tdb#location>";

// The record of a finished load, with a fingerprint of what it read.
using FinishedLoad = std::pair<uint64_t, LoadReport>;

// Drops the work on the database, but not the image.
void DiscardStoreWork(StoreTransaction& transaction) {
  Workspace& workspace = transaction.workspace();
  RemoveTree(workspace.files(), transaction.folder().path());
  workspace.files().Sync(workspace.scratch().directory().path());
  workspace.checkpointer().DropRecordsExcept(kLoadKey);
}

// The load has its own journal, and decides by itself which of its work is still valid.
void RunLoad(const LoadPlan& plan, uint64_t fingerprint, Workspace& workspace) {
  Checkpointer& checkpointer = workspace.checkpointer();
  // Without a checkpoint, the next attempt would empty the directory that holds the load's work.
  checkpointer.Record(kLoadKey, ToRecord(FinishedLoad()));
  checkpointer.Checkpoint();
  FileSystem& files = workspace.files();
  if (files.Stat(plan.image)) {
    // This image is outdated or was never recorded. It is removed after its journals, so that a
    // crash in between leads here again.
    RemoveTree(files, WorkPathOf(plan.image));
    files.Remove(JournalCopyPathOf(plan.image));
    files.Sync(ParentPath(plan.image));
    RemoveTree(files, plan.image);
  }
  try {
    checkpointer.Record(kLoadKey, ToRecord(FinishedLoad{fingerprint, Load(plan, workspace.job())}));
  } catch (const Error&) {
    if (!files.Stat(WorkPathOf(plan.image)) && !files.Stat(plan.image)) checkpointer.Discard();
    throw;
  }
}

}  // namespace

DatabaseReport LoadDatabase(LoadPlan plan, const ExportOptions& options, Job& job) {
  StoreDestination destination = DestinationOf(options);
  DataFingerprints& fingerprints = destination.fingerprints;
  fingerprints = FingerprintInputs(plan.inputs);
  const uint64_t load_fingerprint =
      Checksum(ToRecord(OptionFingerprintOf(plan.parse)) + plan.rejects, fingerprints.inputs);
  // Other options do not require --restart here, because the work on the image remains valid.
  OptionFingerprint& option_values = destination.recovery.option_fingerprint;
  fingerprints.inputs = Checksum(ToRecord(option_values), load_fingerprint);
  option_values = {{"the command", "tdb2.tdbloader"}};

  plan.image = JoinPath(WorkPathOf(options.output), "image");
  plan.recovery = options.recovery;
  // Only the load's own work directory knows where its temporary files are.
  if (options.recovery.restart && job.files().Stat(WorkPathOf(plan.image))) {
    WorkDirectory::LockImage(job.files(), plan.image, "")->Remove();
  }

  StoreTransaction transaction(job, StoreKindOf(options), destination);
  Workspace& workspace = transaction.workspace();
  Checkpointer& checkpointer = workspace.checkpointer();
  const auto finished_load = [&] {
    return checkpointer.Find<FinishedLoad>(kLoadKey).value_or(FinishedLoad());
  };
  if (!WasPublishing(workspace)) {
    const std::optional<JobState>& previous = checkpointer.previous_attempt();
    if (previous && previous->fingerprints.inputs != fingerprints.inputs) {
      DiscardStoreWork(transaction);
    }
    if (finished_load().first != load_fingerprint) {
      RunLoad(plan, load_fingerprint, workspace);
    } else {
      job.progress().Log(fmt::format(
          "An earlier attempt has read the inputs, so they are not read again.{}",
          fingerprints.reads_pipe ? " To load new data from a pipe, add --restart." : ""));
    }
    checkpointer.Checkpoint();
  }

  DatabaseReport report{.load = finished_load().second};
  report.store = transaction.Publish([&] {
    try {
      return WriteStore(transaction, Image::Open(job.files(), plan.image), options);
    } catch (const UsageError& error) {
      throw UsageError(std::string(error.what()) + kDataIsKept);
    } catch (const JobRejectedError& error) {
      throw Error(std::string(error.what()) +
                  kDataIsKept);  // Another --jena-version may accept the data.
    }
  });
  return report;
}

std::string ReadLocation(FileSystem& files, const std::string& path) {
  std::set<std::string> locations;
  ParseTurtleDocument(ReadFile(files, path), path, "file:///", [&](const StatementBatch& batch) {
    for (const Statement& statement : batch.statements) {
      if (statement.predicate != kLocation || KindOf(statement.object) != TermKind::kLiteral)
        continue;
      locations.insert(Unescape(SplitLiteral(statement.object).escaped));
    }
  });
  if (locations.size() == 1 && !locations.contains("") && !locations.contains("--mem--")) {
    return *locations.begin();
  }
  throw Error(
      fmt::format("{}: this must give one folder as a string in tdb2:location, and gives {}. Use "
                  "--loc instead.",
                  path, locations.size() > 1 ? "several" : "none"));
}

}  // namespace ingot::jena
