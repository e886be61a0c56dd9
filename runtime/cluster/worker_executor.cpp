#include "runtime/cluster/worker_executor.h"

#include <algorithm>
#include <utility>

#include "base/error.h"

namespace ingot {
namespace {

std::exception_ptr CatchException(const std::function<void()>& work) try {
  work();
  return nullptr;
} catch (...) {
  return std::current_exception();
}

}  // namespace

WorkerExecutor::WorkerExecutor(ClusterNetwork& network, FileSystem& files, double timeout_seconds)
    : network_(network),
      background_io_(files, [this](Message reply) { Send(std::move(reply)); }),
      pump_(network, timeout_seconds,
            {.on_message = [this](size_t, Message message) { OnMessage(std::move(message)); },
             .send_heartbeat = [this] { Send({}); },
             .on_peer_lost = [this](size_t, const std::string& reason) { OnShutdown(reason); }}) {
  pump_.Start();
}

std::string WorkerExecutor::Broadcast(const std::string& name,
                                      const std::function<std::string()>& compute) {
  Message reply = WaitAtBarrier(name);
  if (reply.kind == Message::Kind::kRunCompute) {
    reply = WaitAtBarrier(cluster::kEndBarrierPrefix + name, CatchException([&] { compute(); }));
  }
  return std::move(reply).BodyOrThrow();
}

void WorkerExecutor::RunCollective(const std::string& name, const CollectiveWork& work,
                                   Progress& progress) {
  WaitAtBarrier(name).BodyOrThrow();
  progress.TakeCounts();  // The root has already counted the progress made outside tasks.
  SetProgress(&progress);
  const std::exception_ptr error = CatchException(
      [&] { work.run([&](const std::string& request) { return CallRoot(request); }); });
  Send({});  // This heartbeat carries the remaining progress.
  SetProgress(nullptr);
  WaitAtBarrier(cluster::kEndBarrierPrefix + name, error).BodyOrThrow();
}

void WorkerExecutor::SendBarrier(const std::string& name, const std::exception_ptr& error) {
  Send({.kind = Message::Kind::kBarrier,
        .body = name,
        .error = error ? std::optional(SerializedError::From(error)) : std::nullopt});
}

cluster::Message WorkerExecutor::WaitAtBarrier(const std::string& name,
                                               const std::exception_ptr& error) {
  SendBarrier(name, error);
  const MutexLock lock(mutex_);
  while (!shut_down_ && barrier_replies_.empty()) changed_.Wait(mutex_);
  if (barrier_replies_.empty()) throw Interrupted("Stopped.");
  Message reply = std::move(barrier_replies_.front());
  barrier_replies_.pop_front();
  return reply;
}

std::string WorkerExecutor::CallRoot(const std::string& request) {
  const uint64_t number = ++request_count_;
  Send({.kind = Message::Kind::kRequest, .number = number, .body = request});
  const MutexLock lock(mutex_);
  while (!shut_down_ && !responses_.contains(number)) changed_.Wait(mutex_);
  if (shut_down_) throw Interrupted("Stopped.");
  return std::move(responses_.extract(number).mapped()).BodyOrThrow();
}

void WorkerExecutor::SetProgress(Progress* progress) {
  const MutexLock lock(mutex_);
  progress_ = progress;
}

void WorkerExecutor::Send(Message message) {
  if (message.error && message.error->kind != SerializedError::Kind::kInterrupted) {
    std::string& text = message.error->message;
    text.insert(std::min(text.find('\n'), text.size()),
                " (" + network_.ProcessName(process_info().rank) + ")");
  }
  // Sending under the lock keeps the end barrier from overtaking the counts of its collective call.
  const MutexLock lock(mutex_);
  if (progress_ != nullptr) {
    message.counts = progress_->TakeCounts();
    message.stop = progress_->stop_requested();
  }
  pump_.Send(0, message);
}

void WorkerExecutor::OnMessage(Message message) {
  using Kind = Message::Kind;
  if (message.kind == Kind::kShutdown) return OnShutdown("");
  if (message.kind == Kind::kSync || message.kind == Kind::kRemove) {
    return background_io_.Enqueue(std::move(message));
  }
  const MutexLock lock(mutex_);
  if (message.kind == Kind::kHeartbeat) {
    if (message.stop && progress_ != nullptr) progress_->RequestStop();
    return;
  }
  if (message.kind == Kind::kResponse) {
    const uint64_t number = message.number;
    responses_[number] = std::move(message);
  } else {
    barrier_replies_.push_back(std::move(message));
  }
  changed_.NotifyAll();
}

void WorkerExecutor::OnShutdown(std::string lost_reason) {
  const MutexLock lock(mutex_);
  shut_down_ = true;
  lost_reason_ = std::move(lost_reason);
  if (progress_ != nullptr) progress_->RequestStop();
  changed_.NotifyAll();
}

void WorkerExecutor::Finish(const std::exception_ptr& error, int signal_status) {
  SendBarrier("the end", error);
  std::string lost_reason;
  {
    const MutexLock lock(mutex_);
    while (!shut_down_) changed_.Wait(mutex_);
    lost_reason = lost_reason_;
  }
  background_io_.Finish();
  if (!lost_reason.empty()) throw Error(lost_reason);
  Send({.kind = Message::Kind::kExit, .number = static_cast<uint64_t>(signal_status)});
}

}  // namespace ingot
