#include "tools/serve/http/read_request.h"

#include <fmt/core.h>

#include <algorithm>
#include <boost/beast/http/buffer_body.hpp>
#include <boost/beast/http/parser.hpp>
#include <stdexcept>

#include "format/rdf/characters.h"
#include "format/rdf/iri.h"
#include "tools/serve/http/limits.h"

namespace ingot::http {
namespace {

using Parser = boost::beast::http::request_parser<boost::beast::http::buffer_body>;
using ParseError = boost::beast::http::error;

// The memory used by one entry of Request::parameters, apart from its text.
constexpr uint64_t kParameterBytes = 128;

// Reads one line and appends it to `head`, ending in CRLF because Beast does not accept a bare LF.
// Returns its length without the line break. Stops reading once that length exceeds `limit`.
size_t AppendLine(Connection& connection, std::string& head, size_t limit) {
  const size_t start = head.size();
  do {
    if (head.size() - start > limit + 1) return limit + 1;
    if (connection.input().empty()) connection.ReceiveMore();
    const std::string_view input = connection.input();
    const size_t size = std::min(input.find('\n'), input.size() - 1) + 1;
    connection.Consume(size);
    head += input.substr(0, size);
  } while (!head.ends_with('\n'));
  if (!head.ends_with("\r\n")) head.insert(head.size() - 1, 1, '\r');
  return head.size() - start - 2;
}

// Reads the request line and the headers. Their limits are enforced here, because Beast has only a
// single limit for both.
std::string ReadHead(Connection& connection) {
  std::string head;
  size_t size = AppendLine(connection, head, kMaxUrlBytes);
  if (size == 0) size = AppendLine(connection, head.erase(), kMaxUrlBytes);
  if (size > kMaxUrlBytes || std::min(head.find('?'), size) > kMaxLineBytes) {
    throw HttpError(
        kUriTooLong,
        fmt::format("The URL exceeds {}, or its path exceeds {}. Send the query by POST.",
                    FormatSize(kMaxUrlBytes), FormatSize(kMaxLineBytes)));
  }
  for (size_t total = 0, count = 0; (size = AppendLine(connection, head, kMaxLineBytes)) > 0;) {
    total += size;
    if (size <= kMaxLineBytes && total <= kMaxHeaderBytes && ++count <= kMaxHeaders) continue;
    throw HttpError(
        kHeadersTooLarge,
        fmt::format("The request exceeds the limit of {} headers, of {} each and {} in total.",
                    kMaxHeaders, FormatSize(kMaxLineBytes), FormatSize(kMaxHeaderBytes)));
  }
  return head;
}

// Beast reports a Content-Length that overflows as malformed, although it is only too large.
bool HasOverflowingLength(std::string_view head) {
  constexpr std::string_view kName = "\ncontent-length: ";
  const size_t at = LowerCase(head).find(kName);
  return at != std::string::npos &&
         head.substr(at + kName.size()).find_first_not_of("0123456789") >= 20;
}

// Returns the number of bytes that the parser consumed, which is zero if it needs more input first.
size_t Parse(Parser& parser, std::string_view bytes) {
  boost::beast::error_code error;
  size_t used = 0;
  try {
    used = parser.put(boost::asio::const_buffer(bytes.data(), bytes.size()), error);
  } catch (const std::length_error&) {
    error = ParseError::bad_obs_fold;  // Beast throws for a long header that spans several lines.
  }
  if (!error || error == ParseError::need_more) return used;
  if (error == ParseError::body_limit ||
      (error == ParseError::bad_content_length && HasOverflowingLength(bytes))) {
    throw HttpError(kContentTooLarge, fmt::format("The request body exceeds the limit of {}.",
                                                  FormatSize(kMaxBodyBytes)));
  }
  throw HttpError(kBadRequest, fmt::format("The request is malformed: {}.", error.message()));
}

void AddParameters(Connection& connection, std::string_view form, Request& request) {
  connection.Reserve(kParameterBytes * static_cast<uint64_t>(std::ranges::count(form, '&')));
  request.AddParameters(form);
}

void SetTarget(Connection& connection, std::string_view target, Request& request) {
  const size_t query_start = std::min(target.find('?'), target.size());
  std::string_view path = target.substr(0, query_start);
  const IriParts url = SplitIri(path);
  if (EqualsIgnoringCase(url.scheme, "http:") || EqualsIgnoringCase(url.scheme, "https:")) {
    if (url.authority.size() <= 2 || url.authority.find('@') != std::string_view::npos) {
      throw HttpError(kBadRequest,
                      "An absolute URL must have a host, and must not have a user name.");
    }
    // The authority replaces the Host header (RFC 9112, 3.2.2), so access is checked against it.
    request.headers["host"] = url.authority.substr(2);
    path = url.path;
  }
  request.path = PercentDecoded(path, '+');
  if (query_start < target.size())
    AddParameters(connection, target.substr(query_start + 1), request);
}

void ReadBody(Connection& connection, Parser& parser, Request& request) {
  if (!request.Header("content-encoding").empty() ||
      request.MediaType().starts_with("multipart/")) {
    throw HttpError(kUnsupportedMediaType, "Compressed and multipart bodies are not supported.");
  }
  if (request.http_1_1 && EqualsIgnoringCase(request.Header("expect"), "100-continue")) {
    connection.Queue("HTTP/1.1 100 Continue\r\n\r\n");
    if (!connection.Flush())
      throw HttpError(kRequestTimeout, "The client is not reading the response.");
  }
  char buffer[kMaxLineBytes];
  auto& body = parser.get().body();
  while (!parser.is_done()) {
    if (connection.input().empty()) connection.ReceiveMore();
    const std::string_view input = connection.input().substr(0, sizeof buffer);
    body.data = buffer;
    body.size = sizeof buffer;
    if (const size_t used = Parse(parser, input); used > 0) {
      connection.Consume(used);
      request.body.append(buffer, sizeof buffer - body.size);
    } else if (input.size() < sizeof buffer) {
      connection.ReceiveMore();
    } else {
      throw HttpError(kHeadersTooLarge,
                      fmt::format("The trailers or chunk extensions exceed the limit of {}.",
                                  FormatSize(kMaxLineBytes)));
    }
  }
  if (request.MediaType() == kFormType) {
    AddParameters(connection, std::exchange(request.body, {}), request);
  }
}

}  // namespace

bool ReadRequest(Connection& connection, Request& request) {
  Parser parser;
  parser.header_limit(kMaxUrlBytes + 2 * kMaxHeaderBytes);
  parser.body_limit(kMaxBodyBytes);
  const auto& message = parser.get();
  Parse(parser, ReadHead(connection));
  if (!parser.is_header_done() || message.method() == boost::beast::http::verb::unknown) {
    throw HttpError(kBadRequest, "The request does not start with a known method and a URL.");
  }
  request.method = std::string(message.method_string());
  request.http_1_1 = message.version() == 11;
  // Trailers are parsed later, and so never count as headers.
  for (const auto& field : message) {
    std::string& values = request.headers[LowerCase(std::string(field.name_string()))];
    values.append(values.empty() ? "" : ", ").append(field.value().data(), field.value().size());
  }
  SetTarget(connection, {message.target().data(), message.target().size()}, request);
  // Beast treats any other transfer coding as "no body", so the body would be parsed as a request.
  if (request.headers.contains("transfer-encoding") &&
      !(parser.chunked() && EqualsIgnoringCase(request.Header("transfer-encoding"), "chunked"))) {
    throw HttpError(kBadRequest,
                    "A body requires either one Content-Length header or chunked encoding.");
  }
  if (!parser.is_done() && request.method == "POST") ReadBody(connection, parser, request);
  request.keep_alive = parser.is_done() && request.http_1_1 && parser.keep_alive();
  request.queued_seconds = connection.queued_seconds();
  return parser.is_done();
}

}  // namespace ingot::http
