#include "runtime/workspace.h"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "base/error.h"
#include "base/machine.h"
#include "base/path.h"
#include "runtime/scratch.h"

namespace ingot {

Workspace::Workspace(Job& job, const std::string& image, const Recovery& recovery,
                     const Tuning& tuning)
    : job_(job),
      tuning_(tuning),
      executor_(job.executor() != nullptr ? *job.executor() : local_),
      durable_(leads()),
      interval_seconds_(recovery.interval_seconds) {
  try {
    if (ranks() == 1) {
      Open(image, recovery);
    } else {
      OpenTogether(image, recovery);
    }
  } catch (...) {
    RemoveUnlessKept();
    throw;
  }
}

Workspace::Workspace(Job& job, const Tuning& tuning)
    : job_(job),
      tuning_(tuning),
      executor_(local_),
      directory_(NewScratchDirectory(job)),
      durable_(false),
      interval_seconds_(std::numeric_limits<double>::infinity()) {
  StartOver();
}

Workspace::~Workspace() { RemoveUnlessKept(); }

void Workspace::RemoveUnlessKept() noexcept {
  try {
    if (!leads() || !directory_ || finished_) return;
    if (ledger_ ? has_recovery_point() : directory_->was_in_use()) return;
    open_image_files_.clear();
    if (directory_->StillOwned()) directory_->Remove();
  } catch (const std::exception&) {
    // The error that ended the job is the one to report. The next attempt sweeps this up.
  }
}

std::string Workspace::LeadEncoded(const std::string& name,
                                   const std::function<std::string()>& make) const {
  if (alone_) return make();
  return executor_.Share(name, [&] {
    alone_ = true;
    try {
      std::string value = make();
      alone_ = false;
      return value;
    } catch (...) {
      alone_ = false;
      throw;
    }
  });
}

void Workspace::Lead(const std::string& name, const std::function<void()>& work) const {
  LeadEncoded(name, [&] {
    work();
    return std::string();
  });
}

std::string Workspace::RememberEncoded(const std::string& key,
                                       const std::function<std::string()>& make) {
  const auto remember = [&] {
    if (!leads()) return make();
    if (std::optional<std::string> known = ledger_->Find(key)) return std::move(*known);
    std::string value = make();
    ledger_->Record(key, value);
    return value;
  };
  return alone_ ? remember() : executor_.Share("remember " + key, remember);
}

std::optional<std::string> Workspace::Find(const std::string& key) const {
  return Lead<std::optional<std::string>>("recall " + key, [&] { return ledger_->Find(key); });
}

bool Workspace::Holds(const std::string& path) const {
  return Lead<bool>("look for " + path, [&] { return ledger_->Holds(path); });
}

void Workspace::Record(const std::string& key, std::string value, Task& task) {
  if (!leads()) return;
  const TaskFiles files = task.HandOver();
  has_results_ = true;
  ledger_->Record(key, std::move(value), files.made, files.released);
}

void Workspace::Record(const std::string& key, std::string value) {
  if (leads()) ledger_->Record(key, std::move(value));
}

void Workspace::Release(const std::vector<std::string>& paths) {
  // As a step, it also waits for the ranks that are still reading them.
  Lead("release files", [&] {
    if (ranks() > 1) {
      ledger_->Release(paths);
    } else {
      // Freeing a file's pages takes long enough to be worth sharing out.
      job_.threads().ForEach(paths.size(), SIZE_MAX,
                             [&](size_t index, size_t) { ledger_->Release({paths[index]}); });
    }
    if (ledger_->has_doomed_files()) RecoveryPoint();
  });
}

void Workspace::ForgetAllBut(const std::string& prefix) {
  if (!leads()) return;
  ledger_->Forget([&](const std::string& key) { return !key.starts_with(prefix); });
}

void Workspace::RecoveryPoint() {
  if (!durable_ || !resumable_) return;
  {
    const std::lock_guard lock(mutex_);
    if (const Progress::Snapshot now = job_.progress().Read(); !now.phase.empty()) {
      state_.phase = now.detail.empty() ? now.phase : fmt::format("{}, {}", now.phase, now.detail);
      state_.percent = static_cast<uint64_t>(100 * std::max(now.share, 0.0));
    }
    ledger_->Record(JobState::kKey, ToRecord(state_));
  }
  ledger_->Commit([this] { CheckOwnership(); });
  const std::lock_guard lock(mutex_);
  since_recovery_point_.Restart();
  recovery_point_running_ = false;
}

void Workspace::CheckOwnership() const {
  if (directory_->StillOwned()) return;
  throw Error(
      fmt::format("{}: a later Ingot process has taken this work over", directory_->path()));
}

// Linux reports a failed write-back to a later sync only while the file's inode stays in memory.
void Workspace::KeepOpenUntilSynced(const std::string& path) {
  if (ranks() == 1) {
    if (!durable_) return;
    const uint64_t needed_elsewhere = 64 + 4 * job_.threads().count();
    const std::lock_guard lock(mutex_);
    if (needed_elsewhere + 4 * open_image_files_.size() < MaxOpenFiles()) {
      open_image_files_.push_back(files().Open(path));
      return;
    }
  }
  files().Sync(path);
}

void Workspace::Seal(uint64_t result) {
  resumable_ = state_.sealed = true;
  state_.result = result;
  if (ledger_->journal_path() == journal_copy_path_) return;
  RecoveryPoint();
  open_image_files_.clear();
  CopyAndSync(files(), ledger_->journal_path(), journal_copy_path_);
  files().Sync(ParentPath(journal_copy_path_));
}

bool Workspace::RecoveryPointIsDue() {
  const std::lock_guard lock(mutex_);
  return durable_ && resumable_ && since_recovery_point_.seconds() >= interval_seconds_;
}

void Workspace::RecoveryPointIfDue() {
  {
    const std::lock_guard lock(mutex_);
    if (recovery_point_running_ || since_recovery_point_.seconds() < interval_seconds_) return;
    recovery_point_running_ = durable_ && resumable_;
  }
  RecoveryPoint();
}

void Workspace::NoteBadInput() {
  const std::lock_guard lock(mutex_);
  state_.failed_on_input = true;
}

void Workspace::SaveWhatIsDone() noexcept {
  try {
    if (has_results_ || (state_.failed_on_input && has_recovery_point())) RecoveryPoint();
  } catch (const std::exception&) {
    // The last recovery point still holds.
  }
}

void Workspace::Finish() {
  if (!leads()) return;
  CheckOwnership();
  if (!state_.sealed) {
    ledger_->RemoveJournal();
    finished_ = true;
    open_image_files_.clear();
    directory_->Remove();
    return;
  }
  finished_ = true;
  try {
    directory_->Remove();
    // The copy goes last, so that a rerun recognises the job for as long as anything is left of it.
    files().Remove(journal_copy_path_);
    files().Sync(ParentPath(journal_copy_path_));
  } catch (const FileError& error) {
    job_.progress().Log(fmt::format(
        "ingot: warning: the image is complete, but the clean-up failed: {}", error.what()));
  }
}

}  // namespace ingot
