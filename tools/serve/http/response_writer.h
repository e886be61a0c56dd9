#pragma once

// The interface between the HTTP server and its request handler.

#include <functional>
#include <string>
#include <string_view>

#include "tools/serve/http/request.h"

namespace ingot::http {

inline constexpr char kPlainText[] = "text/plain; charset=utf-8";

// Called with a client's lag (see limits.h) while the server waits for that client to read. It may
// throw to abort the response.
using LagCheck = std::function<void(double lag_seconds)>;

// Writes the response to one request. The start of the body is buffered, so that an early failure
// can still change the status. The rest is streamed as it is written.
class ResponseWriter {
 public:
  virtual ~ResponseWriter() = default;

  // SetStatus and SetHeader have no effect once streaming has begun.
  virtual void SetStatus(Status status) = 0;
  virtual void SetHeader(const std::string& name, std::string value) = 0;

  virtual void SetLagCheck(LagCheck check) = 0;
  // Throws Interrupted if the client accepts no more data, and propagates the lag check's errors.
  virtual void Write(std::string_view bytes) = 0;
  // Replaces the response with an error. If streaming has begun, appends `message` to the body and
  // leaves the response visibly incomplete.
  virtual void Fail(Status status, std::string_view message) = 0;

  // Whether the client has disconnected or the server has aborted all requests.
  virtual bool IsCancelled() const = 0;
};

// Handles one request. It is called concurrently, on threads with 8 MB stacks.
using Handler = std::function<void(const Request&, ResponseWriter&)>;

}  // namespace ingot::http
