#include "runtime/cluster/root_executor.h"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <ctime>
#include <functional>
#include <utility>

#include "base/error.h"
#include "base/hash.h"
#include "base/record.h"
#include "base/stopwatch.h"
#include "base/thread.h"
#include "runtime/work_directory.h"

namespace ingot {
namespace {

constexpr double kTickSeconds = 0.02;

// Adds the CPU time that this thread uses until the end of the scope to a sum.
class ScopedCpuTimer {
 public:
  explicit ScopedCpuTimer(std::atomic<uint64_t>& nanoseconds) : sum_(nanoseconds) {}
  ~ScopedCpuTimer() { sum_ += Now() - start_; }

 private:
  static uint64_t Now() {
    timespec now{};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return static_cast<uint64_t>(now.tv_sec * 1'000'000'000 + now.tv_nsec);
  }

  std::atomic<uint64_t>& sum_;
  uint64_t start_ = Now();
};

bool IsInterruption(const std::exception_ptr& error) {
  return SerializedError::From(error).kind == SerializedError::Kind::kInterrupted;
}

}  // namespace

RootExecutor::RootExecutor(ClusterNetwork& network, FileSystem& files, double timeout_seconds)
    : network_(network),
      background_io_(files, [this](Message reply) { OnMessage(0, std::move(reply)); }),
      pump_(network, timeout_seconds,
            {std::bind_front(&RootExecutor::OnMessage, this),
             std::bind_front(&RootExecutor::SendHeartbeat, this),
             std::bind_front(&RootExecutor::OnPeerLost, this)}) {
  pump_.Start();
}

std::string RootExecutor::Broadcast(const std::string& name,
                                    const std::function<std::string()>& compute) {
  WaitAtBarrier(name);
  workers_computing_.push_back(false);
  std::string value;
  try {
    value = compute();
  } catch (...) {
    // This overrides `call_error_`, because a worker process that also ran `compute` may already
    // have sent the same error back under its own name.
    const MutexLock lock(mutex_);
    call_error_ = std::current_exception();
  }
  const bool workers_computed = workers_computing_.back();
  workers_computing_.pop_back();
  if (workers_computed) WaitAtBarrier(cluster::kEndBarrierPrefix + name);
  return SendResult(std::move(value));
}

void RootExecutor::RunCollective(const std::string& name, const CollectiveWork& work,
                                 Progress& progress) {
  WaitAtBarrier(name);
  const Stopwatch stopwatch;
  SetCurrentWork(&work, &progress);
  std::optional<Thread> ticker;
  try {
    pump_.SendToPeers({.kind = Message::Kind::kResult});
    if (work.on_tick) ticker.emplace([&] { RunTicks(work); });
    work.run([&](const std::string& request) { return HandleRequest(work, 0, request); });
  } catch (...) {
    RecordError(std::current_exception());
  }
  try {
    WaitAtBarrier(cluster::kEndBarrierPrefix + name);
  } catch (...) {
    RecordError(std::current_exception());
  }
  SetCurrentWork(nullptr, nullptr);
  ticker.reset();
  collective_seconds_ += stopwatch.seconds();
  SendResult("");
}

void RootExecutor::SetCurrentWork(const CollectiveWork* work, Progress* progress) {
  const MutexLock work_lock(work_mutex_);
  const MutexLock lock(mutex_);
  work_ = work;
  progress_ = progress;
  ticking_ = work != nullptr;
  changed_.NotifyAll();
}

void RootExecutor::WaitAtBarrier(const std::string& name) {
  if (!workers_computing_.empty() && !workers_computing_.back()) {
    workers_computing_.back() = true;
    pump_.SendToPeers({.kind = Message::Kind::kRunCompute});
  }
  const MutexLock lock(mutex_);
  while (!fatal_error_ && barrier_arrivals_.size() != worker_count()) changed_.Wait(mutex_);
  for (const auto& [rank, arrival] : std::exchange(barrier_arrivals_, {})) {
    if (fatal_error_ || arrival.body == name) continue;
    fatal_error_ =
        arrival.error
            ? arrival.error->ToException()
            : std::make_exception_ptr(Error(fmt::format(
                  "{} has reached \"{}\", but rank 0 has reached \"{}\". Every process needs the "
                  "same version of Ingot, the same arguments and the same files.",
                  network_.ProcessName(rank), arrival.body, name)));
  }
  if (fatal_error_) std::rethrow_exception(fatal_error_);
}

std::string RootExecutor::SendResult(std::string value) {
  std::exception_ptr error;
  {
    const MutexLock lock(mutex_);
    // After a fatal error, not all worker processes are at this barrier. They wait for Finish.
    if (fatal_error_) std::rethrow_exception(fatal_error_);
    error = std::exchange(call_error_, nullptr);
  }
  Message result{.kind = Message::Kind::kResult, .body = std::move(value)};
  if (error) result.error = SerializedError::From(error);
  pump_.SendToPeers(result);
  if (error) std::rethrow_exception(error);
  return std::move(result.body);
}

void RootExecutor::RecordError(std::exception_ptr error) {
  const MutexLock lock(mutex_);
  if (!call_error_ || IsInterruption(call_error_)) call_error_ = std::move(error);
}

std::string RootExecutor::HandleRequest(const CollectiveWork& work, size_t rank,
                                        const std::string& request) {
  const ScopedCpuTimer timer(coordination_nanoseconds_);
  bool failed = false;
  {
    const MutexLock lock(mutex_);
    failed = call_error_ || fatal_error_;
  }
  return work.handle_request(rank, request, failed);
}

void RootExecutor::RunTicks(const CollectiveWork& work) try {
  const ScopedCpuTimer timer(coordination_nanoseconds_);
  for (;;) {
    work.on_tick();
    const MutexLock lock(mutex_);
    for (const Stopwatch waited; ticking_ && waited.seconds() < kTickSeconds;) {
      changed_.WaitFor(mutex_, std::chrono::duration<double>(kTickSeconds - waited.seconds()));
    }
    if (!ticking_) return;
  }
} catch (...) {
  RecordError(std::current_exception());
}

double RootExecutor::parallel_seconds() const {
  return collective_seconds_ - static_cast<double>(coordination_nanoseconds_) * 1e-9;
}

void RootExecutor::OnMessage(size_t from, Message message) {
  {
    const MutexLock lock(work_mutex_);
    if (progress_ != nullptr) progress_->Add(message.counts);
    if (progress_ != nullptr && message.stop) progress_->RequestStop();
    if (message.kind == Message::Kind::kRequest) return Respond(from, message);
  }
  if (message.kind == Message::Kind::kHeartbeat) return;
  // WaitAtBarrier handles an error that arrives at any barrier other than an end barrier.
  if (message.error && message.kind == Message::Kind::kBarrier &&
      message.body.starts_with(cluster::kEndBarrierPrefix)) {
    RecordError(message.error->ToException());
  }
  const MutexLock lock(mutex_);
  if (message.kind == Message::Kind::kBarrier) {
    barrier_arrivals_[from] = std::move(message);
  } else if (message.kind == Message::Kind::kSyncDone) {
    if (message.error) sync_error_ = message.error->ToException();
    syncing_ranks_.erase(from);
  } else {
    exit_statuses_[from] = static_cast<int>(message.number);
  }
  changed_.NotifyAll();
}

void RootExecutor::Respond(size_t from, const Message& request) {
  Message response{.kind = Message::Kind::kResponse, .number = request.number};
  try {
    if (work_ == nullptr) throw Interrupted("Stopped.");
    response.body = HandleRequest(*work_, from, request.body);
  } catch (...) {
    if (work_ != nullptr) RecordError(std::current_exception());
    response.error = SerializedError::From(std::current_exception());
  }
  pump_.Send(from, response);
}

void RootExecutor::SendHeartbeat() {
  const MutexLock lock(work_mutex_);
  pump_.SendToPeers({.stop = progress_ != nullptr && progress_->stop_requested()});
}

void RootExecutor::OnPeerLost(size_t rank, const std::string& reason) {
  const MutexLock lock(mutex_);
  lost_ranks_[rank] = std::make_exception_ptr(Error(reason));
  if (!fatal_error_) fatal_error_ = lost_ranks_[rank];
  changed_.NotifyAll();
}

std::map<size_t, std::vector<std::string>> RootExecutor::GroupByWriter(
    const std::vector<std::string>& paths) const {
  std::map<size_t, std::vector<std::string>> groups;
  // The files of an earlier attempt are already on the disk, so any process may handle them.
  for (const std::string& path : paths) {
    const size_t writer = WriterRankOf(path).value_or(Checksum(path));
    groups[writer % process_info().process_count].push_back(path);
  }
  return groups;
}

void RootExecutor::RequestIo(size_t rank, Message::Kind kind,
                             const std::vector<std::string>& paths) {
  Message request{.kind = kind, .body = ToRecord(paths)};
  if (rank == 0) return background_io_.Enqueue(std::move(request));
  pump_.Send(rank, request);
}

void RootExecutor::Sync(const std::vector<std::string>& paths) {
  const MutexLock sync_lock(sync_mutex_);
  for (const auto& [rank, group] : GroupByWriter(paths)) {
    {
      const MutexLock lock(mutex_);
      syncing_ranks_.insert(rank);
    }
    RequestIo(rank, Message::Kind::kSync, group);
  }
  const MutexLock lock(mutex_);
  const auto is_lost = [&](size_t rank) {
    mutex_.AssumeHeld();
    return lost_ranks_.contains(rank);
  };
  while (!std::ranges::all_of(syncing_ranks_, is_lost)) changed_.Wait(mutex_);
  for (const size_t rank : std::exchange(syncing_ranks_, {})) sync_error_ = lost_ranks_[rank];
  if (sync_error_) std::rethrow_exception(std::exchange(sync_error_, nullptr));
}

void RootExecutor::Remove(const std::vector<std::string>& paths) {
  for (const auto& [rank, group] : GroupByWriter(paths)) {
    RequestIo(rank, Message::Kind::kRemove, group);
  }
}

std::optional<int> RootExecutor::Finish() {
  pump_.SendToPeers({.kind = Message::Kind::kShutdown});
  background_io_.Finish();
  const MutexLock lock(mutex_);
  while (lost_ranks_.empty() && exit_statuses_.size() != worker_count()) changed_.Wait(mutex_);
  if (!lost_ranks_.empty()) return std::nullopt;
  int highest = 0;
  for (const auto& [rank, status] : exit_statuses_) highest = std::max(highest, status);
  return highest;
}

}  // namespace ingot
