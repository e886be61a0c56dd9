#include "base/progress.h"

#include <algorithm>

namespace ingot {
namespace {

template <class Amount>
void AddTo(std::vector<std::pair<std::string, Amount>>& sums, const std::string& name,
           Amount amount) {
  auto known = std::ranges::find(sums, name, &std::pair<std::string, Amount>::first);
  if (known == sums.end()) known = sums.emplace(known, name, 0);
  known->second += amount;
}

}  // namespace

void Progress::BeginPhase(const std::string& name, uint64_t work, const std::string& detail) {
  if (muted_) return;
  const MutexLock lock(mutex_);
  if (!phase_.empty()) {
    AddTo(phases_, phase_, stopwatch_.seconds());
    AddTo(written_by_phase_, phase_, written_bytes_.exchange(0));
  }
  phase_ = name;
  detail_ = detail;
  work_ = work;
  done_ = skipped_ = statements_ = 0;
  stopwatch_.Restart();
}

void Progress::Log(const std::string& message) {
  if (on_message_ && !muted_) on_message_(message);
}

Progress::Counts Progress::TakeCounts() {
  return {done_.exchange(0), skipped_.exchange(0), statements_.exchange(0),
          written_bytes_.exchange(0)};
}

void Progress::Add(const Counts& counts) {
  Advance(counts.done, counts.statements);
  Skip(counts.skipped);
  CountWritten(counts.written_bytes);
}

Progress::Snapshot Progress::Read() const {
  const MutexLock lock(mutex_);
  Snapshot snapshot{.phase = phase_,
                    .detail = detail_,
                    .statements = statements_,
                    .seconds = stopwatch_.seconds()};
  if (work_ == 0) return snapshot;
  const auto work = static_cast<double>(work_);
  const auto done = static_cast<double>(done_);
  snapshot.fraction = std::min(1.0, (done + static_cast<double>(skipped_)) / work);
  if (done > 0) snapshot.seconds_left = snapshot.seconds * (1 - snapshot.fraction) * work / done;
  return snapshot;
}

std::vector<std::pair<std::string, double>> Progress::phases() const {
  const MutexLock lock(mutex_);
  return phases_;
}

std::vector<std::pair<std::string, uint64_t>> Progress::written_bytes() const {
  const MutexLock lock(mutex_);
  return written_by_phase_;
}

}  // namespace ingot
