#include "runtime/cluster/leader.h"

#include <fmt/core.h>

#include <algorithm>
#include <ctime>
#include <utility>

#include "base/error.h"
#include "base/hash.h"
#include "base/record.h"
#include "runtime/work_directory.h"

namespace ingot {
namespace {

constexpr std::chrono::milliseconds kTendingPause(20);

// Adds the processor time of this thread, for as long as it lives, to a sum.
class TimeTaken {
 public:
  explicit TimeTaken(std::atomic<uint64_t>& nanoseconds) : sum_(nanoseconds) {}
  ~TimeTaken() { sum_ += Now() - start_; }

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
  return RelayedError::Of(error).kind == RelayedError::Kind::kInterrupted;
}

}  // namespace

Leader::Leader(Network& network, FileSystem& files, double patience_seconds)
    : network_(network),
      errands_(files),
      post_(
          network, patience_seconds,
          {[this](size_t from, Message message) { Receive(from, std::move(message)); },
           [this] { Beat(); }, [this](size_t rank, const std::string& why) { Lose(rank, why); }}) {
  post_.Start();
}

std::string Leader::Share(const std::string& step, const std::function<std::string()>& make) {
  Meet(step);
  joined_.push_back(false);
  std::string value;
  try {
    value = make();
  } catch (...) {
    // A rank that joined in may have been quicker to send this very error back, under its own name.
    const std::lock_guard lock(mutex_);
    error_ = std::current_exception();
  }
  const bool joined = joined_.back();
  joined_.pop_back();
  if (joined) Meet(kFinishOf + step);
  Conclude(value);
  return value;
}

void Leader::Together(const std::string& step, const SharedWork& work, Progress& progress) {
  Meet(step);
  const Stopwatch stopwatch;
  const auto serve = [&](const SharedWork* served, Progress* watched) {
    const std::scoped_lock lock(serving_mutex_, mutex_);
    work_ = served;
    progress_ = watched;
    tending_ = served != nullptr;
    changed_.notify_all();
  };
  serve(&work, &progress);
  std::thread tender([&] { Tend(work); });
  post_.SendToPeers({.kind = Message::Kind::kOutcome});
  try {
    work.work([&](const std::string& request) { return Answer(work, 0, request); });
  } catch (...) {
    NoteError(std::current_exception());
  }
  try {
    Meet(kFinishOf + step);
  } catch (...) {
    NoteError(std::current_exception());
  }
  serve(nullptr, nullptr);
  tender.join();
  together_seconds_ += stopwatch.seconds();
  std::string nothing;
  Conclude(nothing);
}

void Leader::Meet(const std::string& step) {
  if (!joined_.empty() && !joined_.back()) {
    joined_.back() = true;
    post_.SendToPeers({.kind = Message::Kind::kJoinIn});
  }
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [&] { return broken_ || arrivals_.size() + 1 == seat().ranks; });
  for (const auto& [rank, arrival] : std::exchange(arrivals_, {})) {
    if (broken_ || arrival.body == step) continue;
    broken_ = arrival.error
                  ? arrival.error->ToException()
                  : std::make_exception_ptr(Error(fmt::format(
                        "{} has come to \"{}\" and rank 0 to \"{}\". Every rank needs the same "
                        "version of Ingot, the same arguments and the same files.",
                        network_.NameOf(rank), arrival.body, step)));
  }
  if (broken_) std::rethrow_exception(broken_);
}

void Leader::Conclude(std::string& value) {
  std::unique_lock lock(mutex_);
  // The others are then no longer all at this step. They wait for the end.
  if (broken_) std::rethrow_exception(broken_);
  const std::exception_ptr error = std::exchange(error_, nullptr);
  lock.unlock();
  Message outcome{.kind = Message::Kind::kOutcome, .body = std::move(value)};
  if (error) outcome.error = RelayedError::Of(error);
  post_.SendToPeers(outcome);
  if (error) std::rethrow_exception(error);
  value = std::move(outcome.body);
}

void Leader::NoteError(std::exception_ptr error) {
  const std::lock_guard lock(mutex_);
  if (!error_ || IsInterruption(error_)) error_ = std::move(error);
}

std::string Leader::Answer(const SharedWork& work, size_t rank, const std::string& request) {
  const TimeTaken time(own_nanoseconds_);
  std::unique_lock lock(mutex_);
  const bool failed = error_ || broken_;
  lock.unlock();
  return work.answer(rank, request, failed);
}

void Leader::Tend(const SharedWork& work) try {
  const TimeTaken time(own_nanoseconds_);
  for (bool going = static_cast<bool>(work.tend); going;) {
    work.tend();
    std::unique_lock lock(mutex_);
    going = !changed_.wait_for(lock, kTendingPause, [&] { return !tending_; });
  }
} catch (...) {
  NoteError(std::current_exception());
}

double Leader::shared_seconds() const {
  return together_seconds_ - static_cast<double>(own_nanoseconds_) * 1e-9;
}

void Leader::Receive(size_t from, Message message) {
  {
    const std::lock_guard lock(serving_mutex_);
    if (progress_ != nullptr) progress_->Add(message.counts);
    if (progress_ != nullptr && message.stop) progress_->RequestStop();
    if (message.kind == Message::Kind::kAsk) return Serve(from, message);
  }
  if (message.kind == Message::Kind::kBeat) return;
  // An error that comes with any other arrival is for Meet to find.
  if (message.error && message.kind == Message::Kind::kArrive &&
      message.body.starts_with(kFinishOf)) {
    NoteError(message.error->ToException());
  }
  const std::lock_guard lock(mutex_);
  if (message.kind == Message::Kind::kArrive) {
    arrivals_[from] = std::move(message);
  } else if (message.kind == Message::Kind::kSynced) {
    if (message.error) sync_error_ = message.error->ToException();
    syncing_.erase(from);
  } else {
    goodbyes_[from] = static_cast<int>(message.number);
  }
  changed_.notify_all();
}

void Leader::Serve(size_t from, const Message& request) {
  Message reply{.kind = Message::Kind::kAnswer, .number = request.number};
  try {
    if (work_ == nullptr) throw Interrupted("Stopped.");
    reply.body = Answer(*work_, from, request.body);
  } catch (...) {
    if (work_ != nullptr) NoteError(std::current_exception());
    reply.error = RelayedError::Of(std::current_exception());
  }
  post_.Send(from, reply);
}

void Leader::Beat() {
  const std::lock_guard lock(serving_mutex_);
  post_.SendToPeers({.stop = progress_ != nullptr && progress_->stop_requested()});
}

void Leader::Lose(size_t rank, const std::string& why) {
  const std::lock_guard lock(mutex_);
  lost_[rank] = std::make_exception_ptr(Error(why));
  if (!broken_) broken_ = lost_[rank];
  changed_.notify_all();
}

std::map<size_t, std::vector<std::string>> Leader::ByWriter(
    const std::vector<std::string>& paths) const {
  std::map<size_t, std::vector<std::string>> shares;
  // What an earlier attempt wrote is on the disk, and any rank may remove it.
  for (const std::string& path : paths) {
    shares[WriterOf(path).value_or(Checksum(path)) % seat().ranks].push_back(path);
  }
  return shares;
}

void Leader::Sync(const std::vector<std::string>& paths) {
  const std::lock_guard one_at_a_time(sync_mutex_);
  for (auto& [rank, share] : ByWriter(paths)) {
    {
      const std::lock_guard lock(mutex_);
      syncing_.insert(rank);
    }
    if (rank > 0) {
      post_.Send(rank, {.kind = Message::Kind::kSync, .body = ToRecord(share)});
      continue;
    }
    errands_.Sync(std::move(share), [this](std::optional<RelayedError> error) {
      Receive(0, {.kind = Message::Kind::kSynced, .error = std::move(error)});
    });
  }
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [&] {
    return std::ranges::all_of(syncing_, [&](size_t rank) { return lost_.contains(rank); });
  });
  for (const size_t rank : std::exchange(syncing_, {})) sync_error_ = lost_[rank];
  if (sync_error_) std::rethrow_exception(std::exchange(sync_error_, nullptr));
}

void Leader::Remove(const std::vector<std::string>& paths) {
  for (auto& [rank, share] : ByWriter(paths)) {
    if (rank == 0) {
      errands_.Remove(std::move(share));
    } else {
      post_.Send(rank, {.kind = Message::Kind::kRemove, .body = ToRecord(share)});
    }
  }
}

std::optional<int> Leader::Finish() {
  post_.SendToPeers({.kind = Message::Kind::kEnd});
  errands_.Finish();
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [&] { return !lost_.empty() || goodbyes_.size() + 1 == seat().ranks; });
  if (!lost_.empty()) return std::nullopt;
  int highest = 0;
  for (const auto& [rank, number] : goodbyes_) highest = std::max(highest, number);
  return highest;
}

}  // namespace ingot
