#include "runtime/workspace.h"

#include <fmt/core.h>

#include <tuple>

#include "base/error.h"

namespace ingot {
namespace {

// The root broadcasts this once it has opened the work directory.
struct JoinInfo {
  JoinTicket ticket;
  OptionFingerprint options;
  AttemptInfo attempt;

  static auto Fields(auto& self) { return std::tie(self.ticket, self.options, self.attempt); }
};

void CheckSameOptions(OptionFingerprint root_options, const RecoveryOptions& recovery) {
  OptionFingerprint options = recovery.option_fingerprint;
  for (const auto& [option, value] : root_options) options.try_emplace(option);
  for (const auto& [option, value] : options) {
    if (value == root_options[option]) continue;
    // An option that may always differ is compared later, by the phase that uses it.
    if (recovery.is_compatible && recovery.is_compatible(option, {})) continue;
    throw UsageError(fmt::format(
        "{} differs from its value on rank 0; every process needs the same options", option));
  }
}

}  // namespace

Workspace::Workspace(Job& job, const std::string& image, const RecoveryOptions& recovery,
                     const Tuning& tuning)
    : job_(job), tuning_(tuning), cluster_(job, job.executor()) {
  if (cluster_.process_count() > 1) {
    OpenOnAllProcesses(image, recovery);
  } else {
    OpenOnRoot(image, recovery);
    // Without a lock, a claim still keeps this process from publishing once another has started.
    if (!scratch_->directory().lock_is_enforced()) scratch_->directory().Claim(1);
  }
  stages_.emplace(job, cluster_, *scratch_, *checkpointer_);
}

Workspace::Workspace(Job& job, const Tuning& tuning)
    : job_(job), tuning_(tuning), cluster_(job, nullptr) {
  scratch_.emplace(job);
  checkpointer_.emplace(job, cluster_, *scratch_);
  stages_.emplace(job, cluster_, *scratch_, *checkpointer_);
}

void Workspace::OpenOnRoot(const std::string& image, const RecoveryOptions& recovery) {
  scratch_.emplace(job_, WorkDirectory::LockImage(files(), image, job_.temp()));
  checkpointer_.emplace(job_, cluster_, *scratch_, image, recovery);
}

void Workspace::OpenOnAllProcesses(const std::string& image, const RecoveryOptions& recovery) {
  const auto info = cluster_.RunOnRoot<JoinInfo>("open the work directory", [&] {
    OpenOnRoot(image, recovery);
    return JoinInfo{scratch_->directory().Claim(cluster_.process_count()),
                    recovery.option_fingerprint,
                    {checkpointer_->fingerprints(), checkpointer_->previous_attempt()}};
  });
  const auto join = [&](const RpcCall&) {
    if (cluster_.is_root()) return;
    CheckSameOptions(info.options, recovery);
    scratch_.emplace(job_, WorkDirectory::Join(files(), info.ticket, cluster_.rank()));
    checkpointer_.emplace(job_, cluster_, *scratch_, recovery.interval_seconds, info.attempt);
  };
  cluster_.RunCollective("join the work directory", {.run = join});
  cluster_.GatherResources();
}

}  // namespace ingot
