#pragma once

// Admission control: limits how many queries run at once, and how much memory each may use.

#include <functional>
#include <optional>
#include <string_view>

#include "base/memory_account.h"
#include "tools/serve/fair_semaphore.h"
#include "tools/serve/request_context.h"

namespace ingot::serve {

// Returns the check for a wait on a FairSemaphore. It throws Interrupted if the request is
// cancelled, and an HttpError that names `resource` if the request has waited too long.
std::function<void()> MakeWaitCheck(const RequestContext& context, std::string_view resource);

// A request's permission to run a query, together with that query's memory account.
class QuerySlot {
 public:
  // Waits for a free slot. Throws what the check of MakeWaitCheck throws.
  explicit QuerySlot(RequestContext& context);
  ~QuerySlot();

  // A reservation beyond the slot's own memory waits for the server's pool, and throws like the
  // constructor.
  MemoryAccount& memory() { return memory_; }
  // Returns options that run a query in this slot, with no timeout and no limit on results.
  QueryOptions options();

 private:
  void AcquireBorrowPermit();
  // Throws Interrupted if the client reads so slowly that it must give up the slot.
  void CheckLag(double lag_seconds) const;

  RequestContext& context_;
  FairSemaphore::Permit query_permit_;
  std::optional<FairSemaphore::Permit> borrow_permit_;
  MemoryAccount memory_;
};

}  // namespace ingot::serve
