#include "loader/work/workspace.h"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <limits>

#include "base/error.h"
#include "base/machine.h"
#include "base/path.h"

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

std::unique_ptr<WorkDirectory> LockScratch(Job& job) {
  const std::string parent = RealPath(job.temp().empty() ? SystemTempDirectory() : job.temp());
  MakeDirectories(job.files(), parent);
  // Taking the first free name also clears away what a killed process left.
  for (int number = 0;; ++number) {
    const std::string path = fmt::format("{}/ingot-{}-{}.ingot-work", parent, getuid(), number);
    if (auto directory = WorkDirectory::Lock(job.files(), path, "")) return directory;
  }
}

}  // namespace

Workspace::Workspace(Job& job, const std::string& image, const Recovery& recovery,
                     const Tuning& tuning)
    : job_(job),
      tuning_(tuning),
      executor_(job.executor() != nullptr ? *job.executor() : local_),
      durable_(leads()),
      interval_seconds_(recovery.interval_seconds) {
  if (ranks() == 1) {
    Open(image, recovery);
  } else {
    OpenTogether(image, recovery);
  }
}

void Workspace::Open(const std::string& image, const Recovery& recovery) {
  directory_ = WorkDirectory::Lock(files(), WorkPathOf(image), job_.temp());
  if (!directory_) {
    throw Error(fmt::format("{}: another Ingot process is writing this image", image));
  }
  // Before the journal is read, so that a rank 0 that has only lost its lock writes it no more.
  if (directory_->was_in_use()) {
    directory_->Sweep([](const std::string& path) { return !path.ends_with(".claim.tmp"); });
  }
  if (recovery.restart) {
    StartOver();
  } else {
    Resume(recovery, image);
  }
  state_.identity = recovery.identity;
  state_.command = recovery.command;
}

Workspace::Workspace(Job& job, const Tuning& tuning)
    : job_(job),
      tuning_(tuning),
      executor_(local_),
      directory_(LockScratch(job)),
      durable_(false),
      interval_seconds_(std::numeric_limits<double>::infinity()) {
  StartOver();
}

Workspace::~Workspace() { RemoveUnlessKept(); }

void Workspace::RemoveUnlessKept() noexcept {
  try {
    if (!ledger_ || finished_ || has_recovery_point()) return;
    if (directory_->StillOwned()) directory_->Remove();
  } catch (const std::exception&) {
    // The error that ended the job is the one to report. The next attempt sweeps this up.
  }
}

void Workspace::Resume(const Recovery& recovery, const std::string& image) {
  try {
    ledger_ = std::make_unique<Ledger>(files(), executor_, directory_->journal_path());
    earlier_ = Recall<JobState>(JobState::kKey);
  } catch (const DamageError& error) {
    throw Error(fmt::format("{}\nWithout it the unfinished work can't be resumed. Add --restart.",
                            error.what()));
  }
  if (!earlier_) return StartOver();
  if (const std::string change = Difference(earlier_->identity, recovery); !change.empty()) {
    if (!earlier_->failed_on_input) {
      throw Error(
          fmt::format("{}: there is unfinished work for this image, in which {}.\n"
                      "Add --restart to discard it, or resume it with: {}",
                      image, change, earlier_->command));
    }
    job_.progress().Say(fmt::format("Starting over, because {}.", change));
    return StartOver();
  }
  state_ = *earlier_;
  state_.failed_on_input = false;
  ++state_.attempt;
  // The ranks' folders are swept inside. The last stage decides for itself what to keep of its own.
  directory_->Sweep(
      [&](const std::string& path) { return ledger_->Holds(path) || !path.ends_with(".tmp"); });
}

void Workspace::StartOver() {
  earlier_.reset();
  Journal(files(), directory_->journal_path()).Remove();
  ledger_ = std::make_unique<Ledger>(files(), executor_, directory_->journal_path());
  directory_->Sweep([](const std::string&) { return false; });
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

void Workspace::CheckFiles() {
  if (!leads() || state_.sealed) return;
  for (const auto& [path, owner] : ledger_->Owners()) {
    if (!ledger_->Holds(path)) continue;
    const std::optional<FileInfo> info = files().Stat(path);
    const uint64_t expected = ledger_->BytesOf(path);
    if (info && info->bytes == expected) continue;
    const DamageError damage(path, info ? std::min(info->bytes, expected) : 0,
                             info ? "the file has the wrong size" : "the file is missing");
    if (!owner.starts_with(state_.stage + "#")) throw DamageError(damage);
    job_.progress().Say(fmt::format("{}; making it again.", damage.what()));
    ledger_->Forget([&lost = owner](const std::string& key) { return key == lost; });
  }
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

void Workspace::Seal() {
  resumable_ = state_.sealed = true;
  RecoveryPoint();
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
  ledger_->RemoveJournal();
  finished_ = true;
  directory_->Remove();
}

}  // namespace ingot
