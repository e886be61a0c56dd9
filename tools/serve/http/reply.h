#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "tools/serve/http/request.h"

namespace ingot::http {

inline constexpr char kPlainText[] = "text/plain; charset=utf-8";

// Called with a client's lag (see limits.h) while the server waits for it to read. Throws to end
// the answer.
using LagCheck = std::function<void(double lag_seconds)>;

// The answer to one request, as its handler sees it. The start of the body is held back, so that an
// early failure still gets its own status. What follows is sent as it is written.
class Reply {
 public:
  virtual ~Reply() = default;

  // These two have no effect once the body is on its way.
  virtual void SetStatus(Status status) = 0;
  virtual void SetHeader(const std::string& name, std::string value) = 0;

  virtual void SetLagCheck(LagCheck check) = 0;
  // Throws Interrupted if the client takes no more, and what the lag check throws.
  virtual void Write(std::string_view bytes) = 0;
  // Replaces the answer with `message`; or, if that is too late, cuts it off after `message`.
  virtual void Fail(Status status, std::string_view message) = 0;

  // Whether the client has left or the server stops.
  virtual bool Abandoned() const = 0;
};

// Called on many threads at once, each with a stack of 8 MB.
using Handler = std::function<void(const Request&, Reply&)>;

}  // namespace ingot::http
