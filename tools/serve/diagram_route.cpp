// The class diagram, drawn when it is first asked for and kept until the image changes.

#include <fmt/core.h>

#include <algorithm>
#include <future>

#include "base/hash.h"
#include "base/memory_account.h"
#include "tools/analysis/class_diagram.h"
#include "tools/serve/routes.h"

namespace ingot {
namespace {

// A Job can't be given less, and a server with less than kDrawingServerBytes can't spare that.
constexpr uint64_t kLeastDrawingBytes = 24 * kMiB;
constexpr uint64_t kDrawingServerBytes = 96 * kMiB;
// With a share of this size, the drawing does not borrow and so holds up no query.
constexpr uint64_t kAmpleDrawingBytes = 64 * kMiB;

// Waits for `work`, and tells it to stop if the client leaves or the time is up.
std::string Supervise(const Call& call, Progress& progress, std::future<std::string> work) {
  constexpr std::chrono::milliseconds kBetweenChecks(20);
  const double limit = TimeoutOf(call);
  for (const Stopwatch running; work.wait_for(kBetweenChecks) != std::future_status::ready;) {
    if (call.reply.Abandoned()) progress.RequestStop();
    if (running.seconds() < limit) continue;
    progress.RequestStop();
    throw QueryTimeout(fmt::format(
        "The diagram takes longer than the timeout of {}. Draw it with: ingot structure IMAGE",
        FormatDuration(limit)));
  }
  return work.get();
}

std::string Draw(Call& call) {
  Turn turn(call);
  MemoryAccount& account = turn.memory();
  const uint64_t bytes =
      std::max(account.available(), std::min(kAmpleDrawingBytes, account.limit() / 8 * 7));
  MemoryReservation memory(&account);
  if (bytes < kLeastDrawingBytes || !memory.TryAdd(bytes)) {
    throw QueryOutOfMemory(
        fmt::format("Too little memory is free for the diagram. It needs --memory {} or more.",
                    FormatSizeOption(kDrawingServerBytes)));
  }
  Progress progress;
  const Job& server = call.service.job;
  Job job(server.files(), progress, {1, server.memory_limit(), server.temp()});
  job.ReserveMemory(job.memory() - bytes, "the rest of the server");
  return Supervise(call, progress, std::async(std::launch::async, [&] {
                     return ClassDiagramSvg(job, *call.image);
                   }));
}

}  // namespace

void GetDiagram(Call& call) {
  Repository& repository = *call.repository;
  const uint64_t version = Checksum(EncodeManifest(call.image->manifest()));
  std::shared_ptr<const std::string> svg = repository.FindDiagram(version);
  if (!svg) {
    // Whoever waits here for the same diagram finds it done.
    const Turnstile::Pass pass(call.service.drawers, Patience(call, "another diagram"));
    svg = repository.FindDiagram(version);
    if (!svg) svg = repository.KeepDiagram(version, Draw(call));
  }
  call.reply.SetHeader("Content-Type", "image/svg+xml");
  OfferDownload(call, "svg");
  call.reply.Write(*svg);
}

}  // namespace ingot
