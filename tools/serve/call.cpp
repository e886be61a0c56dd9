#include "tools/serve/call.h"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>

#include "base/machine.h"

namespace ingot {
namespace {

constexpr double kMaxWaitSeconds = 60;

}  // namespace

void SendText(Call& call, std::string_view text) {
  call.reply.SetHeader("Content-Type", http::kPlainText);
  call.reply.Write(text);
}

void OfferDownload(Call& call, std::string_view extension) {
  if (!call.request.Switch("download", false)) return;
  const std::string name = call.repository != nullptr ? call.repository->id() : "repositories";
  call.reply.SetHeader("Content-Disposition", fmt::format("attachment; filename*=UTF-8''{}.{}",
                                                          http::PercentEncoded(name), extension));
}

std::unique_ptr<ResultSink> StartAnswer(Call& call, const MediaType& type, QueryForm form,
                                        const std::vector<Prefix>& prefixes) {
  call.reply.SetHeader("Content-Type", type.WithCharset());
  OfferDownload(call, type.extension);
  const bool bare = type.name == kBooleanType;
  return MakeResultWriter(type.format, form, prefixes, [&call, bare](std::string_view bytes) {
    call.reply.Write(bare ? bytes.substr(0, bytes.find('\n')) : bytes);
  });
}

std::vector<Prefix> PrefixesOf(const Image& image) {
  std::vector<Prefix> prefixes;
  for (const auto& [name, iri] : image.manifest().prefixes) prefixes.push_back({name, iri});
  return prefixes;
}

double TimeoutOf(const Call& call) {
  // Zero is no limit.
  const auto lower = [](double a, double b) { return a > 0 && b > 0 ? std::min(a, b) : a + b; };
  const std::string setting(SettingOf(*call.image, "query-timeout"));
  const double configured =
      lower(call.service.options.timeout_seconds, std::strtod(setting.c_str(), nullptr));
  return lower(configured > 0 ? configured : kDefaultTimeoutSeconds,
               call.request.Seconds("timeout").value_or(0));
}

std::function<void()> Patience(const Call& call, std::string_view what) {
  const double limit = std::min(TimeoutOf(call), kMaxWaitSeconds);
  return [&call, what, limit, waiting = Stopwatch()] {
    if (call.reply.Abandoned()) throw Interrupted("The query was stopped.");
    if (call.request.queued_seconds + waiting.seconds() < limit) return;
    call.reply.SetHeader("Retry-After", "5");
    throw http::Refusal(http::kUnavailable,
                        fmt::format("The server is busy: this request waited {} for {}. Try again.",
                                    FormatDuration(limit), what));
  };
}

Turn::Turn(Call& call)
    : call_(call),
      pass_(call.service.queries, Patience(call, "other queries to end")),
      memory_(call.service.budget.query_bytes, &call.service.lender, [this] { AwaitBorrowing(); }) {
  call.reply.SetLagCheck([this](double lag_seconds) { CheckLag(lag_seconds); });
}

Turn::~Turn() {
  call_.reply.SetLagCheck({});
  if (borrowing_) ReturnFreedMemory();  // The next borrower may use another heap.
}

void Turn::AwaitBorrowing() {
  if (!borrowing_) borrowing_.emplace(call_.service.borrowers, Patience(call_, "memory"));
}

void Turn::CheckLag(double lag_seconds) const {
  Service& service = call_.service;
  const double timeout = TimeoutOf(call_);
  const bool wanted =
      service.queries.HasWaiters() || (borrowing_ && service.borrowers.HasWaiters());
  // Half of the longest wait, so that a request which waits gets its turn before it gives up. Large
  // requests do not wait for memory, so borrowed memory has a limit even if nobody waits.
  if ((wanted && lag_seconds > std::min(timeout, kMaxWaitSeconds) / 2) ||
      (borrowing_ && lag_seconds > timeout)) {
    throw Interrupted("The client reads too slowly, and other requests need its turn or memory.");
  }
}

QueryOptions Turn::options() {
  QueryOptions options;
  options.union_default_graph = call_.service.options.union_default_graph;
  options.cancelled = [this] { return call_.reply.Abandoned(); };
  options.memory = &memory_;
  options.files = &call_.service.job.files();
  options.temp = call_.service.job.temp();
  return options;
}

}  // namespace ingot
