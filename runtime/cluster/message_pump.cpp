#include "runtime/cluster/message_pump.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "base/record.h"
#include "base/stopwatch.h"
#include "base/units.h"

namespace ingot::cluster {
namespace {

constexpr double kHeartbeatSeconds = 0.2;
constexpr double kMinSleepSeconds = 50e-6;
// A request may reach the root at any time, while a response comes soon after its request.
constexpr double kMaxRootSleepSeconds = 1e-3;
constexpr double kMaxWorkerSleepSeconds = 4e-3;
// Replaces the count of missed heartbeats for a peer that has sent its last message or is lost.
constexpr uint64_t kDisconnected = UINT64_MAX;

}  // namespace

std::string Message::BodyOrThrow() && {
  if (error) std::rethrow_exception(error->ToException());
  return std::move(body);
}

MessagePump::MessagePump(ClusterNetwork& network, double timeout_seconds, Handlers handlers)
    : network_(network),
      timeout_seconds_(timeout_seconds),
      handlers_(std::move(handlers)),
      first_peer_(network.process_info().rank == 0 ? 1 : 0),
      end_peer_(network.process_info().rank == 0 ? network.process_info().process_count : 1),
      missed_heartbeats_(end_peer_) {}

MessagePump::~MessagePump() {
  {
    const MutexLock lock(mutex_);
    stopping_ = true;
  }
  wake_.NotifyOne();
  thread_.reset();
}

void MessagePump::Start() {
  thread_.emplace([this] { Run(); });
}

void MessagePump::Send(size_t first, size_t end, const Message& message) {
  const auto bytes = std::make_shared<const std::string>(ToRecord(message));
  {
    const MutexLock lock(mutex_);
    if (sent_last_) return;
    sent_last_ = message.is_last();
    for (size_t to = first; to < end; ++to) network_.Send(to, bytes);
    if (message.kind == Message::Kind::kHeartbeat) return;
    sent_since_poll_ = true;
  }
  wake_.NotifyOne();
}

void MessagePump::Run() {
  const double max_sleep = first_peer_ == 0 ? kMaxWorkerSleepSeconds : kMaxRootSleepSeconds;
  for (Stopwatch idle, since_heartbeat;;) {
    if (DeliverMessages()) idle.Restart();
    if (since_heartbeat.seconds() >= kHeartbeatSeconds) {
      since_heartbeat.Restart();
      SendHeartbeatAndCheckPeers();
    }
    const MutexLock lock(mutex_);
    const bool busy = !any_peer_lost_ && network_.busy();
    if (stopping_ && !busy) return;
    const double sleep = std::clamp(busy ? 0 : idle.seconds() / 4, kMinSleepSeconds, max_sleep);
    if (!sent_since_poll_) wake_.WaitFor(mutex_, std::chrono::duration<double>(sleep));
    if (std::exchange(sent_since_poll_, false)) idle.Restart();
  }
}

bool MessagePump::DeliverMessages() {
  // The limit keeps a flood of requests from delaying the heartbeats.
  constexpr int kMaxMessages = 256;
  bool any = false;
  for (int count = 0; count < kMaxMessages; ++count) {
    const std::optional<ClusterNetwork::Packet> packet = network_.Receive();
    if (!packet) break;
    if (missed_heartbeats_[packet->from] == kDisconnected) continue;
    auto message = FromRecord<Message>(packet->bytes);
    missed_heartbeats_[packet->from] = message.is_last() ? kDisconnected : 0;
    any = any || message.kind != Message::Kind::kHeartbeat;
    handlers_.on_message(packet->from, std::move(message));
  }
  return any;
}

void MessagePump::SendHeartbeatAndCheckPeers() {
  handlers_.send_heartbeat();
  for (size_t peer = first_peer_; peer < end_peer_; ++peer) {
    uint64_t& missed = missed_heartbeats_[peer];
    if (missed == kDisconnected) continue;
    if (static_cast<double>(++missed) * kHeartbeatSeconds <= timeout_seconds_) continue;
    missed = kDisconnected;
    any_peer_lost_ = true;
    handlers_.on_peer_lost(
        peer, fmt::format("no message from {} for {}. Run the same command again.",
                          network_.ProcessName(peer), FormatDuration(timeout_seconds_)));
  }
}

}  // namespace ingot::cluster
