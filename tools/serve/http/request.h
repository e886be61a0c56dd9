#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/error.h"

namespace ingot::http {

enum Status : int {
  kOk = 200,
  kNoContent = 204,
  kBadRequest = 400,
  kForbidden = 403,
  kNotFound = 404,
  kMethodNotAllowed = 405,
  kNotAcceptable = 406,
  kRequestTimeout = 408,
  kContentTooLarge = 413,
  kUriTooLong = 414,
  kUnsupportedMediaType = 415,
  kHeadersTooLarge = 431,
  kInternalError = 500,
  kNotImplemented = 501,
  kUnavailable = 503,
};

// Ends a request with this status and message.
class Refusal : public Error {
 public:
  Refusal(Status status, const std::string& message) : Error(message), status_(status) {}

  Status status() const { return status_; }

 private:
  Status status_;
};

inline constexpr std::string_view kFormType = "application/x-www-form-urlencoded";

struct Request {
  std::string method;
  std::string path;  // Decoded.
  // By their names in lower case. The values of a repeated one are joined by commas.
  std::map<std::string, std::string, std::less<>> headers;
  // Of the URL and of a posted form, decoded.
  std::multimap<std::string, std::string, std::less<>> parameters;
  std::string body;  // Empty for a form.
  bool http_1_1 = false;
  bool keep_alive = false;    // Whether another request may follow on the connection.
  double queued_seconds = 0;  // For which the connection waited to be accepted.

  // Empty if there is none.
  std::string_view Header(std::string_view name) const;
  // That of the body, in lower case and without parameters.
  std::string MediaType() const;

  // These throw Refusal if the parameter is repeated or ill-formed.
  std::optional<std::string_view> Parameter(std::string_view name) const;
  bool Switch(std::string_view name, bool otherwise) const;
  std::optional<uint64_t> Count(std::string_view name) const;
  std::optional<double> Seconds(std::string_view name) const;
  // Each value of one that may be repeated.
  std::vector<std::string> Parameters(std::string_view name) const;

  // `form` is like "a=1&b=x+y".
  void AddParameters(std::string_view form);
};

// The parts of `text` between `separator`s, without the spaces around them and without empty ones.
std::vector<std::string_view> SplitList(std::string_view text, char separator);
std::string LowerCase(std::string_view text);
// With `plus` for each "+". As browsers do, this leaves a percent sign that starts no escape.
std::string PercentDecoded(std::string_view text, char plus);
// With every byte encoded that has a meaning in a URL or a header.
std::string PercentEncoded(std::string_view text);

}  // namespace ingot::http
