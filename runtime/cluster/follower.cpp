#include "runtime/cluster/follower.h"

#include <algorithm>

#include "base/error.h"
#include "base/record.h"

namespace ingot {
namespace {

std::exception_ptr ErrorOf(const std::function<void()>& work) try {
  work();
  return nullptr;
} catch (...) {
  return std::current_exception();
}

}  // namespace

Follower::Follower(Network& network, FileSystem& files, double patience_seconds)
    : network_(network),
      errands_(files),
      post_(network, patience_seconds,
            {[this](size_t, Message message) { Receive(std::move(message)); }, [this] { Send({}); },
             [this](size_t, const std::string& why) { End(why); }}) {
  post_.Start();
}

std::string Follower::Share(const std::string& step, const std::function<std::string()>& make) {
  Message said = Arrive(step);
  if (said.kind == Message::Kind::kJoinIn)
    said = Arrive(kFinishOf + step, ErrorOf([&] { make(); }));
  return std::move(said).Open();
}

void Follower::Together(const std::string& step, const SharedWork& work, Progress& progress) {
  Arrive(step).Open();
  const auto watch = [&](Progress* watched) {
    const std::lock_guard lock(mutex_);
    progress_ = watched;
  };
  progress.TakeCounts();  // What every rank counts outside tasks, rank 0 has counted too.
  watch(&progress);
  const std::exception_ptr error =
      ErrorOf([&] { work.work([&](const std::string& request) { return AskLeader(request); }); });
  Send({});  // The last of the progress.
  watch(nullptr);
  Arrive(kFinishOf + step, error).Open();
}

void Follower::Sync(const std::vector<std::string>&) { CHECK(false); }

void Follower::Remove(const std::vector<std::string>&) { CHECK(false); }

Message Follower::Arrive(const std::string& step, const std::exception_ptr& error) {
  Send({.kind = Message::Kind::kArrive,
        .body = step,
        .error = error ? std::optional(RelayedError::Of(error)) : std::nullopt});
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [&] { return ended_ || !announcements_.empty(); });
  if (announcements_.empty()) throw Interrupted("Stopped.");
  Message said = std::move(announcements_.front());
  announcements_.pop_front();
  return said;
}

std::string Follower::AskLeader(const std::string& request) {
  std::unique_lock lock(mutex_);
  const uint64_t number = ++requests_;
  lock.unlock();
  Send({.kind = Message::Kind::kAsk, .number = number, .body = request});
  lock.lock();
  changed_.wait(lock, [&] { return ended_ || answers_.contains(number); });
  if (ended_) throw Interrupted("Stopped.");
  return std::move(answers_.extract(number).mapped()).Open();
}

void Follower::Send(Message message) {
  if (message.error && message.error->kind != RelayedError::Kind::kInterrupted) {
    std::string& text = message.error->message;
    text.insert(std::min(text.find('\n'), text.size()), " (" + network_.NameOf(seat().rank) + ")");
  }
  // Under the lock, so that no counts are overtaken by the end of their step.
  const std::lock_guard lock(mutex_);
  if (progress_ != nullptr) {
    message.counts = progress_->TakeCounts();
    message.stop = progress_->stop_requested();
  }
  post_.Send(0, message);
}

void Follower::Receive(Message message) {
  using Kind = Message::Kind;
  if (message.kind == Kind::kEnd) return End("");
  if (message.kind == Kind::kRemove) {
    return errands_.Remove(FromRecord<std::vector<std::string>>(message.body));
  }
  if (message.kind == Kind::kSync) {
    return errands_.Sync(FromRecord<std::vector<std::string>>(message.body),
                         [this](std::optional<RelayedError> error) {
                           Send({.kind = Kind::kSynced, .error = std::move(error)});
                         });
  }
  const std::lock_guard lock(mutex_);
  if (message.kind == Kind::kBeat) {
    if (message.stop && progress_ != nullptr) progress_->RequestStop();
    return;
  }
  if (message.kind == Kind::kAnswer) {
    const uint64_t number = message.number;
    answers_[number] = std::move(message);
  } else {
    announcements_.push_back(std::move(message));
  }
  changed_.notify_all();
}

void Follower::End(std::string why_lost) {
  const std::lock_guard lock(mutex_);
  ended_ = true;
  why_lost_ = std::move(why_lost);
  if (progress_ != nullptr) progress_->RequestStop();
  changed_.notify_all();
}

void Follower::Finish(const std::exception_ptr& error, int number) {
  Send({.kind = Message::Kind::kArrive,
        .body = "the end",
        .error = error ? std::optional(RelayedError::Of(error)) : std::nullopt});
  {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return ended_; });
  }
  errands_.Finish();
  if (!why_lost_.empty()) throw Error(why_lost_);
  Send({.kind = Message::Kind::kGoodbye, .number = static_cast<uint64_t>(number)});
}

}  // namespace ingot
