#include "base/progress.h"

#include <algorithm>

namespace ingot {

void Progress::BeginPhase(const std::string& name, uint64_t work, const std::string& detail) {
  const std::lock_guard lock(mutex_);
  if (!phase_.empty()) {
    auto known = std::ranges::find(phases_, phase_, &std::pair<std::string, double>::first);
    if (known == phases_.end()) known = phases_.emplace(known, phase_, 0);
    known->second += stopwatch_.seconds();
  }
  phase_ = name;
  detail_ = detail;
  work_ = work;
  done_ = skipped_ = statements_ = 0;
  stopwatch_.Restart();
}

void Progress::Say(const std::string& message) {
  if (on_message_) on_message_(message);
}

Progress::Snapshot Progress::Read() const {
  const std::lock_guard lock(mutex_);
  Snapshot snapshot{.phase = phase_,
                    .detail = detail_,
                    .statements = statements_,
                    .seconds = stopwatch_.seconds()};
  if (work_ == 0) return snapshot;
  const auto work = static_cast<double>(work_);
  const auto done = static_cast<double>(done_);
  snapshot.share = std::min(1.0, (done + static_cast<double>(skipped_)) / work);
  if (done > 0) snapshot.seconds_left = snapshot.seconds * (1 - snapshot.share) * work / done;
  return snapshot;
}

std::vector<std::pair<std::string, double>> Progress::phases() const {
  const std::lock_guard lock(mutex_);
  return phases_;
}

}  // namespace ingot
