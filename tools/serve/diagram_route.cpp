// The route for the class diagram, which is drawn on demand and cached until the image changes.

#include <fmt/core.h>

#include <algorithm>

#include "base/hash.h"
#include "base/memory_account.h"
#include "base/periodic_thread.h"
#include "tools/analysis/class_diagram.h"
#include "tools/serve/query_slot.h"
#include "tools/serve/routes.h"

namespace ingot::serve {
namespace {

// The minimum memory of a Job, and the smallest --memory with which a server can provide it.
constexpr uint64_t kMinDiagramBytes = 24 * kMiB;
constexpr uint64_t kMinServerBytesForDiagram = 96 * kMiB;
// A diagram borrows from the pool, which can delay queries, only if its slot has less than this.
constexpr uint64_t kPreferredDiagramBytes = 64 * kMiB;

// Draws the diagram, and stops `job` if the request is cancelled or times out. A diagram that
// is finished before the job sees the stop request is still returned.
std::string DrawWithTimeout(const RequestContext& context, Job& job) {
  constexpr double kCheckIntervalSeconds = 0.02;
  const double timeout = QueryTimeoutSeconds(context);
  const Stopwatch running;
  const PeriodicThread monitor(kCheckIntervalSeconds, [&] {
    if (context.response.IsCancelled() || running.seconds() >= timeout)
      job.progress().RequestStop();
  });
  try {
    return ClassDiagramSvg(job, *context.image);
  } catch (const Interrupted&) {
    if (running.seconds() < timeout) throw;
    throw QueryTimeout(fmt::format(
        "Drawing the diagram exceeded the timeout of {}. Draw it with: ingot structure IMAGE",
        FormatDuration(timeout)));
  }
}

std::string DrawDiagram(RequestContext& context) {
  QuerySlot slot(context);
  MemoryAccount& account = slot.memory();
  const uint64_t bytes =
      std::max(account.available(), std::min(kPreferredDiagramBytes, account.limit() / 8 * 7));
  MemoryReservation memory(&account);
  if (bytes < kMinDiagramBytes || !memory.TryAdd(bytes)) {
    throw QueryOutOfMemory(fmt::format(
        "There is not enough free memory for the diagram. It requires --memory {} or more.",
        FormatSizeOption(kMinServerBytesForDiagram)));
  }
  Progress progress;
  const Job& server_job = context.server.job;
  Job job(server_job.files(), progress, {1, server_job.memory_limit(), server_job.temp()});
  job.ReserveMemory(job.memory() - bytes, "the rest of the server");
  return DrawWithTimeout(context, job);
}

}  // namespace

void GetDiagram(RequestContext& context) {
  Repository& repository = *context.repository;
  const uint64_t version = Checksum(EncodeManifest(context.image->manifest()));
  std::shared_ptr<const std::string> svg = repository.FindCachedDiagram(version);
  if (!svg) {
    // Another request may draw the same diagram during this wait, so the cache is checked again.
    const FairSemaphore::Permit permit(context.server.diagram_slot,
                                       MakeWaitCheck(context, "another diagram"));
    svg = repository.FindCachedDiagram(version);
    if (!svg) svg = repository.CacheDiagram(version, DrawDiagram(context));
  }
  context.response.SetHeader("Content-Type", "image/svg+xml");
  SetDownloadHeader(context, "svg");
  context.response.Write(*svg);
}

}  // namespace ingot::serve
