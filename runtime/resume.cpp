// Taking up what an earlier attempt left, after checking it (workspace.h).

#include <fmt/core.h>

#include <algorithm>

#include "base/error.h"
#include "base/hash.h"
#include "base/path.h"
#include "runtime/workspace.h"

namespace ingot {
namespace {

std::string ValueOf(const Identity& identity, const std::string& option) {
  const auto found = identity.find(option);
  return found == identity.end() || found->second.empty() ? "not set" : found->second;
}

// Empty if the work done under `earlier` holds.
std::string Difference(const Identity& earlier, const Recovery& recovery) {
  for (const Identity* side : {&recovery.identity, &earlier}) {
    for (const auto& [option, value] : *side) {
      const std::string was = ValueOf(earlier, option);
      const std::string is = ValueOf(recovery.identity, option);
      if (was == is || (recovery.still_holds && recovery.still_holds(option, earlier))) continue;
      return fmt::format("{} was {} and is now {}", option, was, is);
    }
  }
  return "";
}

// Which of the data that the earlier work depends on is different now. Empty if none is.
std::string_view ChangedData(const JobState& earlier, const Fingerprints& now) {
  const Fingerprints& was = earlier.fingerprints;
  if (was.sources != now.sources || (was.reads_image && was.image != now.image)) {
    return "the source images have";
  }
  // Until it is sealed, a job follows changes to its inputs and has moved nothing into the image.
  if (!earlier.sealed) return "";
  if (was.inputs != now.inputs) return "the inputs have";
  return was.image != now.image ? "the image has" : "";
}

// Reads the file from the disk, not from the page cache.
uint64_t ChecksumOfFile(Job& job, const std::string& path) {
  job.files().Evict(path);
  const std::unique_ptr<File> file = job.files().Open(path);
  RunningChecksum checksum;
  std::string buffer(256 * kKiB, '\0');
  while (const size_t size = file->Read(buffer)) {
    job.progress().ThrowIfStopRequested();
    checksum.Add({buffer.data(), size});
  }
  return checksum.value();
}

}  // namespace

void Workspace::Open(const std::string& image, const Recovery& recovery) {
  directory_ = WorkDirectory::Lock(files(), WorkPathOf(image), job_.temp());
  if (!directory_) {
    throw Error(fmt::format("{}: another Ingot process is writing this image", image));
  }
  journal_copy_path_ = JournalCopyPathOf(image);
  // Before the journal is read, so that a process that has only lost its lock writes it no more.
  if (directory_->was_in_use()) {
    directory_->Sweep([](const std::string& path) { return !path.ends_with(".claim.tmp"); });
  }
  const Fingerprints now =
      recovery.take_fingerprints ? recovery.take_fingerprints() : Fingerprints();
  if (!TakeUpPublishedJob(recovery, now) && (recovery.restart || !Resume(recovery, now, image))) {
    StartOver();
  }
  state_.identity = recovery.identity;
  state_.fingerprints = now;
  state_.command = recovery.command;
  // Without a lock, a claim at least keeps this process from publishing once another has started.
  if (ranks() == 1 && !directory_->lock_is_enforced()) directory_->Invite(1);
}

bool Workspace::TakeUpPublishedJob(const Recovery& recovery, const Fingerprints& now) {
  for (const std::string& path : {directory_->journal_path(), journal_copy_path_}) {
    std::unique_ptr<Ledger> ledger;
    try {
      ledger = std::make_unique<Ledger>(files(), executor_, path);
    } catch (const FileError&) {
      throw;
    } catch (const Error&) {
      // Resume reports this, if the other file doesn't settle the matter.
      if (recovery.restart) Journal(files(), path).Remove();
      continue;
    }
    const std::optional<JobState> earlier = ledger->FindAs<JobState>(JobState::kKey);
    if (!earlier || !earlier->IsPublished(now)) continue;
    // Only --restart can say that a pipe carries new data.
    if (Difference(earlier->identity, recovery).empty() &&
        earlier->fingerprints.inputs == now.inputs &&
        earlier->fingerprints.sources == now.sources && !(recovery.restart && now.reads_pipe)) {
      TakeUp(std::move(ledger), *earlier);
      return true;
    }
  }
  return false;
}

bool Workspace::Resume(const Recovery& recovery, const Fingerprints& now,
                       const std::string& image) {
  std::unique_ptr<Ledger> ledger;
  try {
    ledger = std::make_unique<Ledger>(files(), executor_, directory_->journal_path());
    // If only the copy is left and it can't be read, the job may be finished or not.
    if (!ledger->ever_committed()) Journal(files(), journal_copy_path_).Read();
  } catch (const DamageError& error) {
    throw Error(fmt::format(
        "{}\nWithout it the earlier attempt can't be resumed. {}", error.what(),
        files().Stat(journal_copy_path_)
            ? "It may have finished: look at the image, and add --restart to do the job again."
            : "Add --restart."));
  }
  const std::optional<JobState> earlier = ledger->FindAs<JobState>(JobState::kKey);
  if (!earlier) return false;
  if (earlier->IsPublished(now)) {
    job_.progress().Log("An earlier command had finished, apart from its clean-up: " +
                        earlier->command);
    return false;
  }
  if (const std::string change = Difference(earlier->identity, recovery); !change.empty()) {
    if (!earlier->failed_on_input) {
      throw Error(
          fmt::format("{}: there is unfinished work for this image, in which {}.\n"
                      "Add --restart to discard it, or resume it with: {}",
                      image, change, earlier->command));
    }
    job_.progress().Log(fmt::format("Starting over, because {}.", change));
    return false;
  }
  if (const std::string_view changed = ChangedData(*earlier, now); !changed.empty()) {
    throw Error(
        fmt::format("{}: there is unfinished work for this image, and {} changed since.\n"
                    "Add --restart to discard it. It came from: {}",
                    image, changed, earlier->command));
  }
  TakeUp(std::move(ledger), *earlier);
  return true;
}

void Workspace::TakeUp(std::unique_ptr<Ledger> ledger, const JobState& earlier) {
  ledger_ = std::move(ledger);
  earlier_ = state_ = earlier;
  state_.failed_on_input = false;
  ++state_.attempt;
  // The last commit may only have reached the page cache, and files are now deleted on its word.
  files().Sync(ledger_->journal_path());
  files().Sync(ParentPath(ledger_->journal_path()));
  // The ranks' folders are swept inside. The last stage decides for itself what to keep of its own.
  directory_->Sweep(
      [&](const std::string& path) { return ledger_->Holds(path) || !path.ends_with(".tmp"); });
}

void Workspace::StartOver() {
  Journal(files(), directory_->journal_path()).Remove();
  ledger_ = std::make_unique<Ledger>(files(), executor_, directory_->journal_path());
  directory_->Sweep([](const std::string&) { return false; });
}

std::optional<DamageError> Workspace::FindDamage(const std::string& path,
                                                 const std::string& location) const {
  const FileRecord expected = ledger_->RecordOf(path);
  const std::optional<FileInfo> info = files().Stat(location);
  if (!info) return DamageError(location, 0, "the file is missing");
  if (info->bytes != expected.bytes) {
    return DamageError(location, std::min(info->bytes, expected.bytes),
                       "the file has the wrong size");
  }
  if (expected.checksum && *expected.checksum != ChecksumOfFile(job_, location)) {
    return DamageError(location, 0, "the file does not match its checksum");
  }
  return std::nullopt;
}

void Workspace::CheckFiles() {
  if (!leads() || state_.sealed) return;
  for (const auto& [path, owner] : ledger_->Owners()) {
    if (!ledger_->Holds(path)) continue;
    const std::optional<DamageError> damage = FindDamage(path, path);
    if (!damage) continue;
    if (!owner.starts_with(state_.stage + "#")) throw DamageError(*damage);
    job_.progress().Log(fmt::format("{}; making it again.", damage->what()));
    ledger_->Forget([&lost = owner](const std::string& key) { return key == lost; });
  }
}

}  // namespace ingot
