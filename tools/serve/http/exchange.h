#pragma once

#include <condition_variable>
#include <map>
#include <mutex>
#include <optional>

#include "tools/serve/http/connection.h"
#include "tools/serve/http/reply.h"
#include "tools/serve/http/thread.h"

namespace ingot::http {

// Runs a handler on a thread of its own. cpp-httplib wants the status before it asks for the body,
// while a query knows its status only some way into writing the body; so each waits for the other.
class Exchange final : private Reply {
 public:
  // Returns false to stop.
  using Sink = std::function<bool(std::string_view)>;

  // Returns once the status and headers are final. Requires: all three outlive this.
  Exchange(const Handler& handler, const Request& request, const Connection& connection);
  // Stops a handler whose body was not asked for.
  ~Exchange() override;

  Status status() const { return status_; }
  const std::map<std::string, std::string>& headers() const { return headers_; }

  // The whole body, unless it is too long for that and needs Stream.
  std::optional<std::string> TakeBody();
  // Returns whether `sink` got the whole body.
  bool Stream(Sink sink);

 private:
  enum class Stage { kWorking, kWantsSink, kStreaming, kEnded };

  void SetStatus(Status status) override;
  void SetHeader(const std::string& name, std::string value) override;
  void Write(std::string_view bytes) override;
  void Fail(Status status, std::string_view message) override;
  bool Abandoned() const override { return connection_.Abandoned(); }

  void Send(std::string_view bytes);
  void Enter(Stage stage);
  void AwaitEndOf(Stage stage);

  const Connection& connection_;
  // The threads take turns at these.
  Status status_ = kOk;
  std::map<std::string, std::string> headers_;
  std::string held_;
  Sink sink_;
  bool cut_off_ = false;

  std::mutex mutex_;
  std::condition_variable changed_;
  Stage stage_ = Stage::kWorking;
  std::optional<Thread> thread_;
};

}  // namespace ingot::http
