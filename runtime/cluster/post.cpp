#include "runtime/cluster/post.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "base/record.h"
#include "base/units.h"

namespace ingot {
namespace {

constexpr double kBeatSeconds = 0.2;
constexpr double kShortestPauseSeconds = 50e-6;
// A request may reach rank 0 at any time, while an answer comes soon after its request.
constexpr double kLeaderPauseSeconds = 1e-3;
constexpr double kFollowerPauseSeconds = 4e-3;
// For a peer that has said its last word or has been given up.
constexpr uint64_t kGone = UINT64_MAX;

}  // namespace

std::string Message::Open() && {
  if (error) std::rethrow_exception(error->ToException());
  return std::move(body);
}

Post::Post(Network& network, double patience_seconds, Handlers handlers)
    : network_(network),
      patience_seconds_(patience_seconds),
      handlers_(std::move(handlers)),
      first_peer_(network.seat().rank == 0 ? 1 : 0),
      end_peer_(network.seat().rank == 0 ? network.seat().ranks : 1),
      silent_beats_(end_peer_) {}

Post::~Post() {
  {
    const std::lock_guard lock(mutex_);
    ending_ = true;
  }
  wake_.notify_one();
  if (thread_.joinable()) thread_.join();
}

void Post::Start() {
  thread_ = std::thread([this] { Run(); });
}

void Post::Send(size_t first, size_t end, const Message& message) {
  const auto bytes = std::make_shared<const std::string>(ToRecord(message));
  {
    const std::lock_guard lock(mutex_);
    if (closed_) return;
    closed_ = message.kind == Message::Kind::kEnd || message.kind == Message::Kind::kGoodbye;
    for (size_t to = first; to < end; ++to) network_.Send(to, bytes);
    if (message.kind == Message::Kind::kBeat) return;
    sent_ = true;
  }
  wake_.notify_one();
}

void Post::Run() {
  const double longest_pause = first_peer_ == 0 ? kFollowerPauseSeconds : kLeaderPauseSeconds;
  for (Stopwatch idle, since_beat;;) {
    if (Deliver()) idle.Restart();
    if (since_beat.seconds() >= kBeatSeconds) {
      since_beat.Restart();
      Beat();
    }
    std::unique_lock lock(mutex_);
    const bool busy = !lost_any_ && network_.busy();
    if (ending_ && !busy) return;
    const double pause =
        std::clamp(busy ? 0 : idle.seconds() / 4, kShortestPauseSeconds, longest_pause);
    if (!sent_) wake_.wait_for(lock, std::chrono::duration<double>(pause));
    if (std::exchange(sent_, false)) idle.Restart();
  }
}

bool Post::Deliver() {
  // So few at a time that a flood of requests can't hold the beats back.
  constexpr int kMostAtOnce = 256;
  bool any = false;
  for (int count = 0; count < kMostAtOnce; ++count) {
    const std::optional<Network::Packet> packet = network_.Receive();
    if (!packet) break;
    if (silent_beats_[packet->from] == kGone) continue;
    auto message = FromRecord<Message>(packet->bytes);
    const bool last =
        message.kind == Message::Kind::kEnd || message.kind == Message::Kind::kGoodbye;
    silent_beats_[packet->from] = last ? kGone : 0;
    any = any || message.kind != Message::Kind::kBeat;
    handlers_.receive(packet->from, std::move(message));
  }
  return any;
}

void Post::Beat() {
  handlers_.beat();
  for (size_t peer = first_peer_; peer < end_peer_; ++peer) {
    uint64_t& beats = silent_beats_[peer];
    if (beats == kGone || static_cast<double>(++beats) * kBeatSeconds <= patience_seconds_)
      continue;
    beats = kGone;
    lost_any_ = true;
    handlers_.lose(peer, fmt::format("nothing has come from {} for {}. Run the same command again.",
                                     network_.NameOf(peer), FormatDuration(patience_seconds_)));
  }
}

}  // namespace ingot
