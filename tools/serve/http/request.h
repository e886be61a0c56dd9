#pragma once

// A parsed HTTP request, status codes, and helpers for the text of headers and URLs.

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
  kUnavailable = 503,
};

// Fails the current request with an HTTP status and a plain-text message.
class HttpError : public Error {
 public:
  HttpError(Status status, const std::string& message) : Error(message), status_(status) {}

  Status status() const { return status_; }

 private:
  Status status_;
};

inline constexpr std::string_view kFormType = "application/x-www-form-urlencoded";

struct Request {
  std::string method;
  std::string path;  // Percent-decoded.
  // The keys are in lower case. The values of a repeated header are joined with commas.
  std::map<std::string, std::string, std::less<>> headers;
  // The decoded parameters of the URL and of a posted form.
  std::multimap<std::string, std::string, std::less<>> parameters;
  std::string body;  // Empty for a form.
  bool http_1_1 = false;
  bool keep_alive = false;    // Whether another request may follow on the connection.
  double queued_seconds = 0;  // How long the connection waited to be accepted.

  // Returns an empty string if the header is absent. Requires: `name` is in lower case.
  std::string_view Header(std::string_view name) const;
  // The media type of the body, in lower case and without parameters.
  std::string MediaType() const;

  // The single-value getters throw HttpError if the parameter is repeated or malformed.
  std::optional<std::string_view> Parameter(std::string_view name) const;
  bool BoolParameter(std::string_view name, bool default_value) const;
  std::optional<uint64_t> CountParameter(std::string_view name) const;
  std::optional<double> SecondsParameter(std::string_view name) const;
  // Returns all values of a parameter that may be repeated.
  std::vector<std::string> Parameters(std::string_view name) const;

  // Decodes and adds the parameters of a URL-encoded `form`, such as "a=1&b=x+y".
  void AddParameters(std::string_view form);
};

// Splits `text` at each `separator`, trims the items, and drops those that are empty.
std::vector<std::string_view> SplitList(std::string_view text, char separator);
std::string LowerCase(std::string_view text);
// Decodes percent escapes, and replaces each "+" with `plus`. A percent sign that does not start an
// escape is kept, as in browsers.
std::string PercentDecoded(std::string_view text, char plus);
// Percent-encodes every byte except the unreserved characters of RFC 3986.
std::string PercentEncoded(std::string_view text);

}  // namespace ingot::http
