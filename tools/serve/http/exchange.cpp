#include "tools/serve/http/exchange.h"

#include <fmt/core.h>

#include "base/units.h"

namespace ingot::http {
namespace {

constexpr size_t kHandlerStackBytes = 8 * kMiB;
constexpr size_t kHeldBytes = 64 * kKiB;

}  // namespace

Exchange::Exchange(const Handler& handler, const Request& request, const Connection& connection)
    : connection_(connection) {
  thread_.emplace(kHandlerStackBytes, [this, &handler, &request] {
    try {
      handler(request, *this);
    } catch (const Refusal& refusal) {
      Fail(refusal.status(), refusal.what());
    } catch (const std::exception& error) {
      Fail(kInternalError, error.what());
    }
    Enter(Stage::kEnded);
  });
  AwaitEndOf(Stage::kWorking);
}

Exchange::~Exchange() {
  if (stage_ == Stage::kWantsSink) Stream([](std::string_view) { return false; });
}

std::optional<std::string> Exchange::TakeBody() {
  return stage_ == Stage::kEnded ? std::optional(std::move(held_)) : std::nullopt;
}

bool Exchange::Stream(Sink sink) {
  sink_ = std::move(sink);
  Enter(Stage::kStreaming);
  AwaitEndOf(Stage::kStreaming);
  return !cut_off_;
}

void Exchange::SetStatus(Status status) {
  if (!sink_) status_ = status;
}

void Exchange::SetHeader(const std::string& name, std::string value) {
  if (!sink_) headers_[name] = std::move(value);
}

void Exchange::Write(std::string_view bytes) {
  if (!sink_ && held_.size() + bytes.size() < kHeldBytes) {
    held_ += bytes;
    return;
  }
  if (!sink_) {
    Enter(Stage::kWantsSink);
    AwaitEndOf(Stage::kWantsSink);
    Send(held_);
  }
  Send(bytes);
  if (cut_off_) throw Interrupted("The client takes no more.");
}

void Exchange::Fail(Status status, std::string_view message) {
  if (sink_) {
    // The open quote makes this a syntax error too, for a client that overlooks the cut.
    std::string cause(message);
    std::erase(cause, '"');
    Send(fmt::format("\n\"ERROR: the result is incomplete: {}\n", cause));
    cut_off_ = true;
    return;
  }
  status_ = status;
  headers_["Content-Type"] = kPlainText;
  headers_.erase("Content-Disposition");
  held_ = fmt::format("{}\n", message);
}

void Exchange::Send(std::string_view bytes) {
  // The library would copy a long piece whole, and takes an empty one for the end.
  for (size_t at = 0; at < bytes.size() && !cut_off_; at += 2 * kHeldBytes) {
    cut_off_ = !sink_(bytes.substr(at, 2 * kHeldBytes));
  }
}

void Exchange::Enter(Stage stage) {
  const std::lock_guard lock(mutex_);
  stage_ = stage;
  changed_.notify_one();
}

void Exchange::AwaitEndOf(Stage stage) {
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [&] { return stage_ != stage; });
}

}  // namespace ingot::http
