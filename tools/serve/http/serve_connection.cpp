#include "tools/serve/http/serve_connection.h"

#include <fmt/core.h>

#include <boost/beast/http/status.hpp>
#include <ostream>  // Boost 1.74 needs this for status.hpp.

#include "base/thread.h"
#include "tools/serve/http/limits.h"
#include "tools/serve/http/read_request.h"

namespace ingot::http {
namespace {

constexpr size_t kHandlerStackBytes = 8 * kMiB;
// A shorter body is sent with a Content-Length. Any other is streamed in chunks of up to this size.
constexpr size_t kBodyChunkBytes = 64 * kKiB;

// Writes the response to one request to its connection.
class ConnectionWriter final : public ResponseWriter {
 public:
  ConnectionWriter(Connection& connection, const Request& request)
      : connection_(connection), request_(request) {}

  void SetStatus(Status status) override { status_ = status; }
  void SetHeader(const std::string& name, std::string value) override {
    headers_[name] = std::move(value);
  }
  void SetLagCheck(LagCheck check) override { lag_check_ = std::move(check); }
  bool IsCancelled() const override { return connection_.IsCancelled(); }

  void Write(std::string_view bytes) override {
    if (!streaming_ && buffered_body_.size() + bytes.size() < kBodyChunkBytes) {
      buffered_body_ += bytes;
      return;
    }
    if (!std::exchange(streaming_, true)) {
      QueueHead(request_.http_1_1 ? "Transfer-Encoding: chunked\r\n" : "");
      Write(std::exchange(buffered_body_, {}));
    }
    if (request_.method == "HEAD") throw Interrupted("A response to HEAD has no body.");
    for (size_t at = 0; at < bytes.size() && !disconnected_; at += kBodyChunkBytes) {
      QueueChunk(bytes.substr(at, kBodyChunkBytes));
      disconnected_ = !connection_.Flush(lag_check_);
    }
    if (disconnected_) throw Interrupted("The client is not reading the response.");
  }

  void Fail(Status status, std::string_view message) override {
    if (streaming_) {
      // The unclosed quote also causes a syntax error, in case a client ignores the truncation.
      std::string cause(message);
      std::erase(cause, '"');
      QueueChunk(fmt::format("\n\"ERROR: the result is incomplete: {}\n", cause));
      incomplete_ = request_.method != "HEAD";
      return;
    }
    status_ = status;
    headers_["Content-Type"] = kPlainText;
    headers_.erase("Content-Disposition");
    buffered_body_ = fmt::format("{}\n", message);
  }

  // Sends the rest of the response. Returns whether the client was sent all of it.
  bool Finish() {
    if (!streaming_) {
      QueueHead(status_ == kNoContent
                    ? ""
                    : fmt::format("Content-Length: {}\r\n", buffered_body_.size()));
      QueueBody(std::exchange(buffered_body_, {}));
    } else if (request_.http_1_1 && !incomplete_) {
      QueueBody("0\r\n\r\n");
    }
    return !disconnected_ && connection_.Flush() && !incomplete_;
  }

  // Whether the client was told that another request may follow.
  bool keep_alive() const { return keep_alive_; }

 private:
  void QueueHead(std::string_view framing) {
    namespace beast = boost::beast::http;
    const std::string reason(beast::obsolete_reason(beast::int_to_status(status_)));
    connection_.Queue(fmt::format("HTTP/1.1 {} {}\r\n", static_cast<int>(status_), reason));
    keep_alive_ = request_.keep_alive && !connection_.ShouldClose();
    if (keep_alive_) headers_["Keep-Alive"] = fmt::format("timeout={}", kIdleSeconds);
    if (!keep_alive_) headers_["Connection"] = "close";
    for (const auto& [name, value] : headers_) {
      connection_.Queue(fmt::format("{}: {}\r\n", name, value));
    }
    connection_.Queue(fmt::format("{}\r\n", framing));
  }

  void QueueBody(std::string_view bytes) {
    if (request_.method != "HEAD") connection_.Queue(bytes);
  }

  // Requires: `bytes` is not empty, because an empty chunk ends the body.
  void QueueChunk(std::string_view bytes) {
    if (request_.http_1_1) QueueBody(fmt::format("{:x}\r\n", bytes.size()));
    QueueBody(bytes);
    if (request_.http_1_1) QueueBody("\r\n");
  }

  Connection& connection_;
  const Request& request_;
  Status status_ = kOk;
  std::map<std::string, std::string> headers_;
  std::string buffered_body_;
  LagCheck lag_check_;
  bool keep_alive_ = false;
  bool streaming_ = false;
  bool incomplete_ = false;
  bool disconnected_ = false;
};

// Calls `work`, and turns any exception into an error response.
void RunOrFail(ResponseWriter& response, Status default_status, const std::function<void()>& work) {
  try {
    work();
  } catch (const HttpError& error) {
    response.Fail(error.status(), error.what());
  } catch (const std::exception& error) {
    response.Fail(default_status, error.what());
  }
}

// Reads and answers one request. Returns whether another may follow on the connection.
bool ServeRequest(Connection& connection, const Handler& handler) {
  Request request;
  ConnectionWriter response(connection, request);
  bool read_to_end = false;
  RunOrFail(response, kUnavailable, [&] {
    read_to_end = ReadRequest(connection, request);
    // The handler gets its own thread, so that an idle connection does not retain a large stack.
    const Thread thread(
        [&] { RunOrFail(response, kInternalError, [&] { handler(request, response); }); },
        kHandlerStackBytes);
  });
  if (!response.Finish()) {
    // An HTTP/1.1 client detects the truncation from the missing last chunk.
    if (!request.http_1_1) connection.ResetOnClose();
    return false;
  }
  if (!read_to_end) {
    std::exchange(request, {});  // Frees the memory that Drain returns to the account.
    connection.Drain();
  }
  return response.keep_alive();
}

}  // namespace

void ServeConnection(Connection& connection, const Handler& handler) {
  while (connection.AwaitRequest() && ServeRequest(connection, handler)) {
  }
}

}  // namespace ingot::http
