#pragma once

// What the routes are given, and what they have in common.

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "base/memory_account.h"
#include "tools/query/query.h"
#include "tools/serve/http/reply.h"
#include "tools/serve/media_types.h"
#include "tools/serve/service.h"

namespace ingot {

// One request.
struct Call {
  Service& service;
  const http::Request& request;
  http::Reply& reply;
  std::string_view authority;  // By which the client knows the server.

  // Under /repositories/ID. The image stays the same for the whole request.
  Repository* repository = nullptr;
  std::shared_ptr<const Image> image;
  std::string_view name;  // The last part of a path such as /repositories/ID/namespaces/NAME.
};

void SendText(Call& call, std::string_view text);
// Makes a browser save the answer, if the request asks for that.
void OfferDownload(Call& call, std::string_view extension);
// Sets the headers of an answer in `type`, and returns the writer of its body.
std::unique_ptr<ResultSink> StartAnswer(Call& call, const MediaType& type, QueryForm form,
                                        const std::vector<Prefix>& prefixes = {});
std::vector<Prefix> PrefixesOf(const Image& image);

// The lowest of the limits that the server, the image and the request set on a query's time.
double TimeoutOf(const Call& call);
// The check for a Turnstile. It throws once there is no point in waiting any longer for `what`.
std::function<void()> Patience(const Call& call, std::string_view what);

// A request's turn at the query engine, with its share of the memory.
class Turn {
 public:
  // Waits for it. Throws Refusal if that takes too long, and Interrupted. So does taking more than
  // the share from memory().
  explicit Turn(Call& call);
  ~Turn();

  MemoryAccount& memory() { return memory_; }
  // With no limit on time or results.
  QueryOptions options();

 private:
  void AwaitBorrowing();
  // Throws Interrupted if a client that reads slowly must give up the turn.
  void CheckLag(double lag_seconds) const;

  Call& call_;
  Turnstile::Pass pass_;
  std::optional<Turnstile::Pass> borrowing_;
  MemoryAccount memory_;
};

}  // namespace ingot
