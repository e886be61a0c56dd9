#include "tools/query/run/context.h"

#include <unistd.h>

#include <ctime>

#include "base/machine.h"

namespace ingot::sparql {
namespace {

constexpr double kSecondsBetweenPolls = 0.01;
// The fixed reservation of a query, for the dictionary cursor, the writer's buffer and so on.
constexpr uint64_t kFixedBytes = 256 * kKiB;

uint64_t CacheBytes(uint64_t budget) { return std::min(budget / 6, 256 * kMiB); }

std::string Now() {
  timespec now{};
  clock_gettime(CLOCK_REALTIME, &now);
  constexpr int64_t kFractionPerMillisecond = 1'000'000'000'000'000;
  return xsd::FormatDateTime({now.tv_sec, now.tv_nsec / 1'000'000 * kFractionPerMillisecond, 0},
                             true);
}

}  // namespace

Context::Context(const Image& image, const Algebra& algebra, const QueryOptions& options)
    : image_(image),
      algebra_(algebra),
      options_(options),
      own_account_(options.memory != nullptr ? 0 : AvailableMemory() / 2),
      memory_(options.memory != nullptr ? *options.memory : own_account_),
      budget_(memory_.available()),
      terms_(image, memory_, sorter_, CacheBytes(budget_)),
      dataset_(image, options.dataset.empty() ? algebra.dataset : options.dataset, options, terms_,
               memory_),
      now_(Now()) {
  memory_.Reserve(kFixedBytes);
}

void Context::SizeBatches(size_t operators) {
  const Table& dictionary = image_.dictionary().table();
  const uint64_t term_bytes = dictionary.plain_bytes / (dictionary.items() + 1) + 96;
  const uint64_t by_cache = CacheBytes(budget_) / 2 / term_bytes / std::min<size_t>(width(), 8);
  const uint64_t by_rows =
      std::min(budget_ / 8 / (operators + 1), 8 * kMiB) / (sizeof(Id) * width());
  batch_rows_ = std::clamp<uint64_t>(std::min(by_cache, by_rows), 4, uint64_t{1} << kBatchRowBits);
}

void Context::CheckTime() {
  work_ = 0;
  const double seconds = stopwatch_.seconds();
  if (options_.timeout_seconds > 0 && seconds > options_.timeout_seconds) {
    throw QueryTimeout("the query exceeded its timeout of " +
                       FormatDuration(options_.timeout_seconds));
  }
  if (seconds < next_poll_ || !options_.cancelled) return;
  next_poll_ = seconds + kSecondsBetweenPolls;
  if (options_.cancelled()) throw Interrupted("The query was stopped.");
}

FileSystem& Context::files() const {
  return options_.files != nullptr ? *options_.files : LocalFileSystem();
}

NewFile Context::NewRun() {
  if (!task_) task_.emplace(scratch_.emplace(files(), options_.temp));
  ++runs_;
  return task_->new_file();
}

uint64_t Context::Random() {
  const size_t at = draws_++ % random_.size();
  if (at == 0 && getentropy(random_.data(), sizeof random_) != 0) {
    throw Error("cannot get random numbers from the operating system");
  }
  return random_[at];
}

}  // namespace ingot::sparql
