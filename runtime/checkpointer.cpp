#include "runtime/checkpointer.h"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <utility>

#include "base/hash.h"
#include "base/path.h"
#include "runtime/resume.h"

namespace ingot {
namespace {

// Reads from the disk, not from the page cache. Stops early at the end of the file.
uint64_t ChecksumOfRange(Job& job, const std::string& path, uint64_t offset, uint64_t bytes) {
  job.files().Evict(path);
  const std::unique_ptr<File> file = job.files().Open(path);
  RunningChecksum checksum;
  std::string buffer(256 * kKiB, '\0');
  while (const size_t size =
             file->ReadAt(offset, {buffer.data(), std::min(bytes, buffer.size())})) {
    job.progress().ThrowIfStopRequested();
    checksum.Add({buffer.data(), size});
    offset += size;
    bytes -= size;
  }
  return checksum.value();
}

}  // namespace

Checkpointer::Checkpointer(Job& job, Cluster& cluster, ScratchSpace& scratch,
                           double interval_seconds, AttemptInfo attempt)
    : job_(job),
      cluster_(cluster),
      scratch_(scratch),
      interval_seconds_(interval_seconds),
      attempt_(std::move(attempt)) {}

// Because this constructor delegates, the destructor runs even if its body throws.
Checkpointer::Checkpointer(Job& job, Cluster& cluster, ScratchSpace& scratch,
                           const std::string& image, const RecoveryOptions& recovery)
    : Checkpointer(job, cluster, scratch, recovery.interval_seconds, {}) {
  CHECK(cluster.is_root());
  durable_ = true;
  journal_copy_path_ = JournalCopyPathOf(image);
  WorkDirectory& directory = scratch.directory();
  // An earlier process that has only lost its lock must stop writing the journal before it is read.
  directory.RevokeEarlierClaims();
  if (recovery.compute_fingerprints) attempt_.fingerprints = recovery.compute_fingerprints();
  if (auto contents = FindResumableWork(job, directory, image, recovery, attempt_.fingerprints)) {
    Resume(std::move(*contents));
  } else {
    StartOver();
  }
  const MutexLock lock(mutex_);
  state_.option_fingerprint = recovery.option_fingerprint;
  state_.fingerprints = attempt_.fingerprints;
  state_.command = recovery.command;
}

Checkpointer::Checkpointer(Job& job, Cluster& cluster, ScratchSpace& scratch)
    : Checkpointer(job, cluster, scratch, std::numeric_limits<double>::infinity(), {}) {
  StartOver();
}

Checkpointer::~Checkpointer() {
  if (store_) scratch_.set_retained(has_checkpoint());
}

void Checkpointer::Resume(JournalContents contents) {
  WorkDirectory& directory = scratch_.directory();
  attempt_.previous = contents.job_state();
  store_ = std::make_unique<RecordStore>(cluster_, scratch_, std::move(contents));
  {
    const MutexLock lock(mutex_);
    state_ = *attempt_.previous;
    state_.failed_on_input = false;
    directory.set_attempt(++state_.attempt);
  }
  // The last commit may only be in the page cache, and the deletions below rely on it.
  job_.files().Sync(store_->journal_path());
  job_.files().Sync(ParentPath(store_->journal_path()));
  // Subdirectories stay: they hold the files of each process, or a partly assembled image.
  directory.RemoveFilesExcept(
      [&](const std::string& path) { return store_->OwnsFile(path) || !path.ends_with(".tmp"); });
}

void Checkpointer::StartOver() {
  const std::string journal_path = scratch_.directory().journal_path();
  Journal(job_.files(), journal_path).Remove();
  store_ = std::make_unique<RecordStore>(cluster_, scratch_,
                                         JournalContents(job_.files(), journal_path));
  scratch_.directory().RemoveFilesExcept([](const std::string&) { return false; });
}

void Checkpointer::Record(const std::string& key, std::string value, Task& task) {
  if (!cluster_.is_root()) return;
  has_completed_tasks_ = true;
  store_->Put(key, std::move(value), task.TakeFiles());
}

void Checkpointer::Record(const std::string& key, std::string value) {
  if (cluster_.is_root()) store_->Put(key, std::move(value));
}

void Checkpointer::DropRecordsExcept(const std::string& prefix) {
  if (!cluster_.is_root()) return;
  store_->EraseIf([&](const std::string& key) { return !key.starts_with(prefix); });
}

void Checkpointer::ReleaseFiles(const std::vector<std::string>& paths) {
  if (cluster_.process_count() > 1) {
    store().ReleaseFiles(paths);
  } else {
    // Freeing a file's pages is slow enough to be worth doing in parallel.
    job_.threads().ForEach(paths.size(), SIZE_MAX,
                           [&](size_t index, size_t) { store_->ReleaseFiles({paths[index]}); });
  }
  if (store_->has_pending_deletes()) Checkpoint();
}

std::optional<DamageError> Checkpointer::FindDamage(const std::string& path,
                                                    const std::string& location) const {
  const FileMetadata expected = store().MetadataOf(path);
  const std::optional<FileInfo> info = job_.files().Stat(location);
  if (!info) return DamageError(location, 0, "the file is missing");
  if (info->bytes != expected.bytes) {
    return DamageError(location, std::min(info->bytes, expected.bytes),
                       "the file has the wrong size");
  }
  if (!expected.checksum) return std::nullopt;
  return FindDamage({path, 0, expected.bytes, *expected.checksum}, location);
}

std::vector<WrittenRange> Checkpointer::WrittenRanges() const {
  std::vector<WrittenRange> ranges;
  for (auto& [owner, range] : store().Ranges()) ranges.push_back(std::move(range));
  return ranges;
}

std::optional<DamageError> Checkpointer::FindDamage(const WrittenRange& range,
                                                    const std::string& location) const {
  if (!job_.files().Stat(location)) return DamageError(location, 0, "the file is missing");
  if (ChecksumOfRange(job_, location, range.offset, range.bytes) == range.checksum) {
    return std::nullopt;
  }
  return DamageError(location, range.offset, "the file does not match its checksum");
}

void Checkpointer::VerifyFiles() {
  if (!cluster_.is_root()) return;
  const JobState state = CopyOfState();
  if (state.sealed) return;
  const auto handle = [&](const std::optional<DamageError>& damage, const std::string& owner) {
    if (!damage) return;
    if (!owner.starts_with(state.stage + "#")) throw DamageError(*damage);
    job_.progress().Log(fmt::format("{}; recreating it.", damage->what()));
    store_->EraseIf([&](const std::string& key) { return key == owner; });
  };
  for (const auto& [path, owner] : store_->FileOwners()) {
    // The file's record may have been dropped because of another file.
    if (store_->OwnsFile(path)) handle(FindDamage(path, path), owner);
  }
  for (const auto& [owner, range] : store_->Ranges()) handle(FindDamage(range, range.path), owner);
}

std::string Checkpointer::TaskKey(const std::string& stage, size_t index) {
  return fmt::format("{}#{}", stage, index);
}

void Checkpointer::set_current_stage(const std::string& stage) {
  const MutexLock lock(mutex_);
  state_.stage = stage;
}

bool Checkpointer::CheckpointIsDue() {
  const MutexLock lock(mutex_);
  return durable_ && resumable_ && since_checkpoint_.seconds() >= interval_seconds_;
}

void Checkpointer::Checkpoint() {
  if (!durable_ || !resumable_) return;
  {
    const MutexLock lock(mutex_);
    if (const Progress::Snapshot now = job_.progress().Read(); !now.phase.empty()) {
      state_.phase = now.detail.empty() ? now.phase : fmt::format("{}, {}", now.phase, now.detail);
      state_.percent = static_cast<uint64_t>(100 * std::max(now.fraction, 0.0));
    }
    store_->Put(JobState::kKey, ToRecord(state_));
  }
  store_->Commit();
  const MutexLock lock(mutex_);
  since_checkpoint_.Restart();
  checkpoint_running_ = false;
}

void Checkpointer::CheckpointIfDue() {
  {
    const MutexLock lock(mutex_);
    if (checkpoint_running_ || since_checkpoint_.seconds() < interval_seconds_) return;
    checkpoint_running_ = durable_ && resumable_;
  }
  Checkpoint();
}

void Checkpointer::CheckpointAfterFailure() noexcept {
  try {
    if (has_completed_tasks_ || (CopyOfState().failed_on_input && has_checkpoint())) Checkpoint();
  } catch (const std::exception&) {
    // The previous checkpoint remains valid.
  }
}

void Checkpointer::MarkFailedOnInput() {
  const MutexLock lock(mutex_);
  state_.failed_on_input = true;
}

JobState Checkpointer::CopyOfState() {
  const MutexLock lock(mutex_);
  return state_;
}

void Checkpointer::Seal(uint64_t new_image_fingerprint) {
  {
    const MutexLock lock(mutex_);
    state_.sealed = true;
    state_.new_image_fingerprint = new_image_fingerprint;
  }
  resumable_ = true;
  // An attempt that resumed from the copy has nothing left to commit.
  if (store().journal_path() == journal_copy_path_) return;
  Checkpoint();
  scratch_.CloseImageFiles();
  CopyAndSync(job_.files(), store_->journal_path(), journal_copy_path_);
  job_.files().Sync(ParentPath(journal_copy_path_));
}

void Checkpointer::Finish() {
  if (!cluster_.is_root()) return;
  scratch_.directory().CheckOwnership();
  if (!CopyOfState().sealed) {
    store_->RemoveJournal();
    scratch_.Remove();
    return;
  }
  try {
    scratch_.Remove();
    // The copy is removed last, so that a rerun recognizes the job while any of its files remain.
    job_.files().Remove(journal_copy_path_);
    job_.files().Sync(ParentPath(journal_copy_path_));
  } catch (const FileError& error) {
    job_.progress().Log(fmt::format(
        "ingot: warning: the result is complete, but the clean-up failed: {}", error.what()));
  }
}

}  // namespace ingot
