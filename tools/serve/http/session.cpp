// The one file that uses cpp-httplib. The library parses and writes HTTP; the sockets and threads
// are ours, because those of version 0.11 can't serve many clients or long queries: an idle
// connection holds a thread of a fixed pool, a line may have any length, a handler can't see that
// its client has left, and a second server may bind the same port.

#include "tools/serve/http/session.h"

#include <fmt/core.h>
#include <httplib.h>

#include "format/rdf/characters.h"
#include "tools/serve/http/exchange.h"
#include "tools/serve/http/limits.h"

namespace ingot::http {
namespace {

// A node of Request::parameters.
constexpr uint64_t kParameterBytes = 128;

// A request's first lines.
struct Head {
  std::string text;  // For the library.
  // Kept from the library, which takes only 8 KB and misreads a "?" or "=" in a value.
  std::string url_parameters;
};

// The library would cut answers into ranges, and compress them with Brotli at its slowest.
bool IsWithheld(std::string_view header) {
  const std::string_view name = header.substr(0, header.find(':'));
  return EqualsIgnoringCase(name, "range") || EqualsIgnoringCase(name, "accept-encoding");
}

Head ReadHead(Connection& connection) {
  std::optional<std::string> line = connection.ReadLine(kMaxUrlBytes);
  if (line == "") line = connection.ReadLine(kMaxUrlBytes);
  if (!line) {
    throw Refusal(kUriTooLong, fmt::format("The URL is longer than {}. Send the query by POST.",
                                           FormatSize(kMaxUrlBytes)));
  }
  Head head;
  if (const size_t mark = line->find('?'), end = line->rfind(" HTTP/"); mark < end) {
    head.url_parameters = line->substr(mark + 1, end - mark - 1);
    line->erase(mark, end - mark);
  }
  head.text = *line + "\r\n";
  for (size_t room = kMaxHeaderBytes, count = 0; (line = connection.ReadLine(room)) != "";) {
    if (!line || ++count > kMaxHeaders) {
      throw Refusal(kHeadersTooLarge, fmt::format("A request may have {} headers, of {} in all.",
                                                  kMaxHeaders, FormatSize(kMaxHeaderBytes)));
    }
    room -= line->size();
    if (!IsWithheld(*line)) head.text += *line + "\r\n";
  }
  head.text += "\r\n";
  return head;
}

// Shows the library `head`, and then the rest of the connection.
class ClientStream final : public httplib::Stream {
 public:
  ClientStream(Connection& connection, std::string_view head)
      : connection_(connection), head_(head) {}

  ssize_t read(char* into, size_t size) override {
    if (head_.empty()) return static_cast<ssize_t>(connection_.Read({into, size}));
    size = head_.copy(into, size);
    head_.remove_prefix(size);
    return static_cast<ssize_t>(size);
  }
  ssize_t write(const char* bytes, size_t size) override {
    return connection_.Write({bytes, size}) ? static_cast<ssize_t>(size) : -1;
  }

  bool is_readable() const override { return true; }
  bool is_writable() const override { return true; }
  void get_remote_ip_and_port(std::string& /*ip*/, int& /*port*/) const override {}
  void get_local_ip_and_port(std::string& /*ip*/, int& /*port*/) const override {}
  // The library asks only in order to refuse a number above 1023.
  socket_t socket() const override { return INVALID_SOCKET; }

 private:
  Connection& connection_;
  std::string_view head_;
};

class Session final : private httplib::Server {
 public:
  Session(Connection& connection, const http::Handler& handler);

  // Answers one request. Returns whether another may follow.
  bool Turn();

 private:
  // What lasts for one request.
  struct State {
    Head head;
    std::optional<Refusal> refusal;  // Of the head.
    Request request;
    bool chunks_allowed = false;
    bool input_left = true;
    bool last = false;
    std::optional<Exchange> exchange;
  };

  void Translate(httplib::Request& parsed);
  void Answer(httplib::Response& response, const httplib::ContentReader* body);
  void ReadBody(const httplib::ContentReader* body);
  void AddParameters(std::string_view form);
  void Respond(httplib::Response& response);

  Connection& connection_;
  const http::Handler& handler_;
  State* now_ = nullptr;
};

Session::Session(Connection& connection, const http::Handler& handler)
    : connection_(connection), handler_(handler) {
  svr_sock_ = connection.socket();  // Without one, the library takes itself for stopped.
  set_keep_alive_timeout(kIdleSeconds);
  set_pre_routing_handler([this](const httplib::Request& parsed, httplib::Response& response) {
    if (parsed.method == "POST") return HandlerResponse::Unhandled;
    Answer(response, nullptr);
    return HandlerResponse::Handled;
  });
  Post("/", [this](const httplib::Request&, httplib::Response& response,
                   const httplib::ContentReader& body) { Answer(response, &body); });
  set_error_handler(HandlerWithResponse([](const httplib::Request&, httplib::Response& response) {
    if (!response.body.empty()) return HandlerResponse::Unhandled;
    response.set_content("The request is ill-formed, or one of its lines is too long.\n",
                         kPlainText);
    return HandlerResponse::Handled;
  }));
  set_post_routing_handler([this](const httplib::Request&, httplib::Response& response) {
    now_->last = now_->last || now_->input_left || connection_.ShouldEnd();
    response.headers.erase("Accept-Ranges");
    response.headers.erase("Keep-Alive");
    response.headers.erase("Connection");
    if (now_->last) {
      response.set_header("Connection", "close");
    } else {
      response.set_header("Keep-Alive", fmt::format("timeout={}", kIdleSeconds));
    }
  });
}

bool Session::Turn() {
  State state;
  now_ = &state;
  try {
    state.head = ReadHead(connection_);
  } catch (const Refusal& refusal) {
    state.refusal = refusal;
    state.head = {.text = "GET / HTTP/1.1\r\n\r\n"};
  }
  ClientStream stream(connection_, state.head.text);
  bool closed = false;
  const bool whole = process_request(stream, false, closed,
                                     [this](httplib::Request& parsed) { Translate(parsed); });
  // In chunks, the missing last one tells the client.
  if (!whole && !state.chunks_allowed) connection_.Break();
  if (whole && state.input_left) connection_.Drain();
  now_ = nullptr;
  return whole && !state.last;
}

void Session::Translate(httplib::Request& parsed) {
  Request& request = now_->request;
  request.method = parsed.method;
  request.path = std::exchange(parsed.path, "/");
  for (const auto& [name, value] : parsed.headers) {
    std::string& values = request.headers[LowerCase(name)];
    values += values.empty() ? value : ", " + value;
  }
  now_->chunks_allowed = parsed.version == "HTTP/1.1";
  now_->last = !now_->chunks_allowed ||
               LowerCase(request.Header("connection")).find("close") != std::string::npos;
}

void Session::Answer(httplib::Response& response, const httplib::ContentReader* body) {
  try {
    if (now_->refusal) throw Refusal(*now_->refusal);
    ReadBody(body);
    AddParameters(now_->head.url_parameters);
    if (now_->request.MediaType() == kFormType) {
      AddParameters(std::exchange(now_->request.body, {}));
    }
    Respond(response);
  } catch (const Error& error) {
    const auto* const refusal = dynamic_cast<const Refusal*>(&error);
    response.status = refusal != nullptr ? refusal->status() : kUnavailable;
    response.set_content(fmt::format("{}\n", error.what()), kPlainText);
  }
}

void Session::ReadBody(const httplib::ContentReader* body) {
  Request& request = now_->request;
  const std::string length(request.Header("content-length"));
  const std::string_view coding = request.Header("transfer-encoding");
  if (!std::ranges::all_of(length, IsAsciiDigit) ||
      (!coding.empty() && (!length.empty() || !EqualsIgnoringCase(coding, "chunked")))) {
    throw Refusal(kBadRequest, "A body needs either one Content-Length, or chunks.");
  }
  const uint64_t bytes = std::strtoull(length.c_str(), nullptr, 10);
  now_->input_left = bytes > 0 || !coding.empty();
  if (!now_->input_left || body == nullptr) return;

  if (!request.Header("content-encoding").empty() ||
      request.MediaType().starts_with("multipart/")) {
    throw Refusal(kUnsupportedMediaType, "A body can't be compressed, or in several parts.");
  }
  const auto check_size = [](uint64_t size) {
    if (size <= kMaxBodyBytes) return;
    throw Refusal(kContentTooLarge,
                  fmt::format("The body is longer than {}.", FormatSize(kMaxBodyBytes)));
  };
  check_size(bytes);
  const bool whole = (*body)([&](const char* piece, size_t size) {
    check_size(request.body.size() + size);
    request.body.append(piece, size);
    return true;
  });
  if (!whole) throw Refusal(kBadRequest, "The chunks of the body are ill-formed.");
  now_->input_left = false;
}

void Session::AddParameters(std::string_view form) {
  connection_.Hold(kParameterBytes * static_cast<uint64_t>(std::ranges::count(form, '&')));
  now_->request.AddParameters(form);
}

void Session::Respond(httplib::Response& response) {
  Exchange& exchange = now_->exchange.emplace(handler_, now_->request, connection_);
  response.status = exchange.status();
  if (std::optional<std::string> body = exchange.TakeBody()) {
    response.body = std::move(*body);
  } else {
    const auto provide = [&exchange](size_t /*offset*/, httplib::DataSink& sink) {
      const bool whole = exchange.Stream(
          [&sink](std::string_view bytes) { return sink.write(bytes.data(), bytes.size()); });
      if (whole) sink.done();
      return whole;
    };
    if (now_->chunks_allowed) {
      response.set_chunked_content_provider("", provide);
    } else {
      response.set_content_provider("", provide);
    }
  }
  response.headers = {exchange.headers().begin(), exchange.headers().end()};
}

}  // namespace

void Converse(Connection& connection, const Handler& handler) {
  Session session(connection, handler);
  while (connection.AwaitRequest() && session.Turn()) {
  }
}

}  // namespace ingot::http
