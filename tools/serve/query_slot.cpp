#include "tools/serve/query_slot.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/machine.h"
#include "base/stopwatch.h"

namespace ingot::serve {
namespace {

constexpr double kMaxWaitSeconds = 60;

}  // namespace

std::function<void()> MakeWaitCheck(const RequestContext& context, std::string_view resource) {
  const double limit = std::min(QueryTimeoutSeconds(context), kMaxWaitSeconds);
  return [&context, resource, limit, waiting = Stopwatch()] {
    if (context.response.IsCancelled()) throw Interrupted("The query was cancelled.");
    if (context.request.queued_seconds + waiting.seconds() < limit) return;
    context.response.SetHeader("Retry-After", "5");
    throw http::HttpError(
        http::kUnavailable,
        fmt::format("The server is busy: this request waited {} for {}. Try again.",
                    FormatDuration(limit), resource));
  };
}

QuerySlot::QuerySlot(RequestContext& context)
    : context_(context),
      query_permit_(context.server.query_slots, MakeWaitCheck(context, "other queries to finish")),
      memory_(context.server.budget.query_bytes, &context.server.memory_pool,
              [this] { AcquireBorrowPermit(); }) {
  context.response.SetLagCheck([this](double lag_seconds) { CheckLag(lag_seconds); });
}

QuerySlot::~QuerySlot() {
  context_.response.SetLagCheck({});
  if (borrow_permit_) ReturnFreedMemory();  // The next borrower may use a different malloc arena.
}

void QuerySlot::AcquireBorrowPermit() {
  if (borrow_permit_) return;
  borrow_permit_.emplace(context_.server.borrower_slot, MakeWaitCheck(context_, "memory"));
}

void QuerySlot::CheckLag(double lag_seconds) const {
  Server& server = context_.server;
  const double timeout = QueryTimeoutSeconds(context_);
  const bool contended =
      server.query_slots.HasWaiters() || (borrow_permit_ && server.borrower_slot.HasWaiters());
  // Under contention the limit is half of the maximum wait, so that a waiting request gets the slot
  // before it times out. Large requests fail instead of waiting for memory, so borrowed memory has
  // a time limit even without waiters.
  if ((contended && lag_seconds > std::min(timeout, kMaxWaitSeconds) / 2) ||
      (borrow_permit_ && lag_seconds > timeout)) {
    throw Interrupted(
        "The client is reading too slowly, and other requests need its query slot or memory.");
  }
}

QueryOptions QuerySlot::options() {
  QueryOptions options;
  options.union_default_graph = context_.server.options.union_default_graph;
  options.cancelled = [this] { return context_.response.IsCancelled(); };
  options.memory = &memory_;
  options.files = &context_.server.job.files();
  options.temp = context_.server.job.temp();
  return options;
}

}  // namespace ingot::serve
