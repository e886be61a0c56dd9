#include "runtime/resume.h"

#include <fmt/core.h>

#include <exception>
#include <memory>
#include <utility>

#include "base/error.h"

namespace ingot {
namespace {

std::string OptionValue(const OptionFingerprint& options, const std::string& option) {
  const auto found = options.find(option);
  return found == options.end() || found->second.empty() ? "not set" : found->second;
}

// Describes the first change of an option that invalidates the previous work. Empty if none does.
std::string DescribeOptionChange(const JobState& previous, const RecoveryOptions& recovery) {
  const OptionFingerprint& old_options = previous.option_fingerprint;
  for (const OptionFingerprint* options : {&recovery.option_fingerprint, &old_options}) {
    for (const auto& [option, value] : *options) {
      const std::string old_value = OptionValue(old_options, option);
      const std::string new_value = OptionValue(recovery.option_fingerprint, option);
      if (old_value == new_value) continue;
      if (recovery.is_compatible && recovery.is_compatible(option, old_options)) continue;
      return fmt::format("{} was {} and is now {}", option, old_value, new_value);
    }
  }
  return "";
}

// Describes a change of the data that invalidates the previous work. Empty if there is none.
std::string_view DescribeDataChange(const JobState& previous, const DataFingerprints& current) {
  const DataFingerprints& old = previous.fingerprints;
  if (old.sources != current.sources || (old.reads_image && old.image != current.image)) {
    return "the source images have changed";
  }
  // Until it is sealed, a job handles changed inputs itself and has moved nothing into the image.
  if (!previous.sealed) return "";
  if (old.inputs != current.inputs) return "the inputs have changed";
  return old.image != current.image ? "the destination has changed" : "";
}

// Returns whether `previous` is the very job that is being run, and has published the image.
bool HasPublishedThisJob(const JobState& previous, const RecoveryOptions& recovery,
                         const DataFingerprints& current) {
  // A pipe may carry new data, and only --restart indicates that it does.
  return previous.IsPublished(current) && DescribeOptionChange(previous, recovery).empty() &&
         previous.fingerprints.inputs == current.inputs &&
         previous.fingerprints.sources == current.sources &&
         !(recovery.restart && current.reads_pipe);
}

// Returns false if the previous work may be discarded without --restart. Throws Error if it can be
// neither resumed nor discarded.
bool CanResume(const JobState& previous, const std::string& image, const RecoveryOptions& recovery,
               const DataFingerprints& current, Progress& progress) {
  if (previous.IsPublished(current)) {
    progress.Log("An earlier command had finished, apart from its clean-up: " + previous.command);
    return false;
  }
  if (const std::string change = DescribeOptionChange(previous, recovery); !change.empty()) {
    if (!previous.failed_on_input) {
      throw Error(
          fmt::format("{}: there is unfinished work for this path, in which {}.\n"
                      "Add --restart to discard it, or resume it with: {}",
                      image, change, previous.command));
    }
    progress.Log(fmt::format("Starting over, because {}.", change));
    return false;
  }
  if (const std::string_view change = DescribeDataChange(previous, current); !change.empty()) {
    throw Error(
        fmt::format("{}: there is unfinished work for this path, and {} since.\n"
                    "Add --restart to discard it. It was started with: {}",
                    image, change, previous.command));
  }
  return true;
}

[[noreturn]] void RethrowJournalError(const std::exception_ptr& error, bool copy_exists) {
  try {
    std::rethrow_exception(error);
  } catch (const DamageError& damage) {
    throw Error(fmt::format(
        "{}\nThe earlier attempt cannot be resumed without its journal. {}", damage.what(),
        copy_exists ? "It may have finished: check the result, and add --restart to repeat the job."
                    : "Add --restart."));
  }
}

}  // namespace

std::optional<JournalContents> FindResumableWork(Job& job, const WorkDirectory& directory,
                                                 const std::string& image,
                                                 const RecoveryOptions& recovery,
                                                 const DataFingerprints& current) {
  FileSystem& files = job.files();
  const std::string copy_path = JournalCopyPathOf(image);
  std::optional<JournalContents> unfinished;
  std::exception_ptr read_error;
  for (const std::string& path : {directory.journal_path(), copy_path}) {
    try {
      JournalContents contents(files, path);
      const std::optional<JobState> previous = contents.job_state();
      if (previous && HasPublishedThisJob(*previous, recovery, current)) return contents;
      if (path != copy_path && contents.journal.exists()) unfinished.emplace(std::move(contents));
    } catch (const FileError&) {
      throw;
    } catch (const Error&) {
      if (recovery.restart) Journal(files, path).Remove();
      if (!read_error) read_error = std::current_exception();
    }
  }
  if (recovery.restart) return std::nullopt;
  if (!unfinished) {
    // Even if only the copy is left and unreadable, it is unknown whether the job has finished.
    if (read_error) RethrowJournalError(read_error, files.Stat(copy_path).has_value());
    return std::nullopt;
  }
  const std::optional<JobState> previous = unfinished->job_state();
  if (previous && CanResume(*previous, image, recovery, current, job.progress())) return unfinished;
  return std::nullopt;
}

std::optional<UnfinishedWork> FindUnfinishedWork(FileSystem& files, const std::string& image) {
  UnfinishedWork work{.directory = WorkPathOf(image)};
  if (!files.Stat(work.directory)) return std::nullopt;
  const std::unique_ptr<WorkDirectory> directory =
      WorkDirectory::Lock(files, work.directory, "", WithoutLocks::kContinue);
  work.running = directory == nullptr;
  if (work.running) return work;
  work.bytes = directory->DiskUsage();
  try {
    work.state = JournalContents(files, directory->journal_path()).job_state();
  } catch (const JournalVersionError& error) {
    work.version_error = error.what();
  } catch (const DamageError& error) {
    throw DamageError(error.path(), error.offset(),
                      "the unfinished work cannot be resumed, so run its command with --restart");
  }
  return work;
}

}  // namespace ingot
