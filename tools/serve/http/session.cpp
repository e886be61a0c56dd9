#include "tools/serve/http/session.h"

#include <fmt/core.h>

#include <boost/beast/http/status.hpp>
#include <ostream>  // Boost 1.74 needs this for status.hpp.

#include "base/thread.h"
#include "tools/serve/http/limits.h"
#include "tools/serve/http/read_request.h"

namespace ingot::http {
namespace {

constexpr size_t kHandlerStackBytes = 8 * kMiB;
// A shorter body is sent with its length, and a longer one in pieces of at most this size.
constexpr size_t kPieceBytes = 64 * kKiB;

// Writes the answer to one request to its connection.
class Response final : public Reply {
 public:
  Response(Connection& connection, const Request& request)
      : connection_(connection), request_(request) {}

  void SetStatus(Status status) override { status_ = status; }
  void SetHeader(const std::string& name, std::string value) override {
    headers_[name] = std::move(value);
  }
  void SetLagCheck(LagCheck check) override { lag_check_ = std::move(check); }
  bool Abandoned() const override { return connection_.Abandoned(); }

  void Write(std::string_view bytes) override {
    if (!streaming_ && held_.size() + bytes.size() < kPieceBytes) {
      held_ += bytes;
      return;
    }
    if (!std::exchange(streaming_, true)) {
      QueueHead(request_.http_1_1 ? "Transfer-Encoding: chunked\r\n" : "");
      Write(std::exchange(held_, {}));
    }
    if (request_.method == "HEAD") throw Interrupted("The body is not wanted.");
    for (size_t at = 0; at < bytes.size() && !disconnected_; at += kPieceBytes) {
      QueuePiece(bytes.substr(at, kPieceBytes));
      disconnected_ = !connection_.Flush(lag_check_);
    }
    if (disconnected_) throw Interrupted("The client does not read the answer.");
  }

  void Fail(Status status, std::string_view message) override {
    if (streaming_) {
      // The open quote makes this a syntax error too, for a client that overlooks the cut.
      std::string cause(message);
      std::erase(cause, '"');
      QueuePiece(fmt::format("\n\"ERROR: the result is incomplete: {}\n", cause));
      incomplete_ = request_.method != "HEAD";
      return;
    }
    status_ = status;
    headers_["Content-Type"] = kPlainText;
    headers_.erase("Content-Disposition");
    held_ = fmt::format("{}\n", message);
  }

  // Sends the rest. Returns whether the client was sent a complete answer.
  bool Finish() {
    if (!streaming_) {
      QueueHead(status_ == kNoContent ? "" : fmt::format("Content-Length: {}\r\n", held_.size()));
      QueueBody(std::exchange(held_, {}));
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
    keep_alive_ = request_.keep_alive && !connection_.ShouldEnd();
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
  void QueuePiece(std::string_view bytes) {
    if (request_.http_1_1) QueueBody(fmt::format("{:x}\r\n", bytes.size()));
    QueueBody(bytes);
    if (request_.http_1_1) QueueBody("\r\n");
  }

  Connection& connection_;
  const Request& request_;
  Status status_ = kOk;
  std::map<std::string, std::string> headers_;
  std::string held_;
  LagCheck lag_check_;
  bool keep_alive_ = false;
  bool streaming_ = false;
  bool incomplete_ = false;
  bool disconnected_ = false;
};

// Calls `work`, and makes what it throws the answer.
void ReportFailure(Reply& reply, Status otherwise, const std::function<void()>& work) {
  try {
    work();
  } catch (const Refusal& refusal) {
    reply.Fail(refusal.status(), refusal.what());
  } catch (const std::exception& error) {
    reply.Fail(otherwise, error.what());
  }
}

// Returns whether another request may follow.
bool ServeRequest(Connection& connection, const Handler& handler) {
  Request request;
  Response response(connection, request);
  bool read_to_end = false;
  ReportFailure(response, kUnavailable, [&] {
    read_to_end = ReadRequest(connection, request);
    // On a thread of its own, so that the stack of a deep query is not kept by an idle connection.
    const Thread thread(
        [&] { ReportFailure(response, kInternalError, [&] { handler(request, response); }); },
        kHandlerStackBytes);
  });
  if (!response.Finish()) {
    if (!request.http_1_1) connection.Break();  // In chunks, the missing last one tells the client.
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
