// Opening one workspace on several ranks (workspace.h).

#include <fmt/core.h>

#include <algorithm>

#include "runtime/workspace.h"

namespace ingot {
namespace {

struct Opening {
  Invitation invitation;
  Identity identity;
  Fingerprints fingerprints;
  std::optional<JobState> earlier;

  static auto Fields(auto& self) {
    return std::tie(self.invitation, self.identity, self.fingerprints, self.earlier);
  }
};

void CheckSameJob(Identity leaders, const Recovery& recovery) {
  Identity own = recovery.identity;
  for (const auto& [option, value] : leaders) own.try_emplace(option);
  for (const auto& [option, value] : own) {
    // What may differ under any identity is compared by the phase that knows more about it.
    if (value == leaders[option] || (recovery.still_holds && recovery.still_holds(option, {})))
      continue;
    throw UsageError(
        fmt::format("{} differs from that of rank 0, and every rank needs the same", option));
  }
}

}  // namespace

void Workspace::OpenTogether(const std::string& image, const Recovery& recovery) {
  const auto opening = Lead<Opening>("open the work directory", [&] {
    Open(image, recovery);
    return Opening{directory_->Invite(ranks()), recovery.identity, state_.fingerprints, earlier_};
  });
  using Offer = std::pair<uint64_t, uint64_t>;  // ThreadPool and memory.
  const auto join = [&](const Ask& ask) {
    if (!leads()) {
      CheckSameJob(opening.identity, recovery);
      directory_ = WorkDirectory::Join(files(), opening.invitation, seat_.rank);
      state_.fingerprints = opening.fingerprints;
      earlier_ = opening.earlier;
    }
    ask(ToRecord(Offer(job_.threads().count(), job_.memory())));
  };
  const auto add_up = [&](size_t, const std::string& request, bool) {
    const auto [threads, memory] = FromRecord<Offer>(request);
    const std::lock_guard lock(mutex_);
    capacity_ = {capacity_.threads + threads, std::min(capacity_.least_threads, threads),
                 std::min(capacity_.least_memory, memory)};
    return std::string();
  };
  Together("join the work directory", {join, add_up});
  capacity_ = Lead<Capacity>("count the threads", [&] { return capacity_; });
}

}  // namespace ingot
