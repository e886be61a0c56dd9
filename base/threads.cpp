#include "base/threads.h"

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/info.h>
#include <oneapi/tbb/task_arena.h>
#include <oneapi/tbb/task_group.h>

#include <algorithm>
#include <atomic>
#include <exception>
#include <optional>
#include <thread>

#include "base/machine.h"
#include "base/stopwatch.h"

namespace ingot {

struct Threads::Pool {
  using Control = tbb::global_control;

  // As much as the main thread has.
  static constexpr size_t kStackBytes = size_t{8} << 20;

  explicit Pool(size_t count) {
    // These apply to the whole process, so a library leaves them to its host program.
    if (ProcessIsConfigured()) {
      parallelism.emplace(Control::max_allowed_parallelism,
                          std::max(count, static_cast<size_t>(tbb::info::default_concurrency())));
      stack.emplace(Control::thread_stack_size, kStackBytes);
    }
    const size_t allowed = Control::active_value(Control::max_allowed_parallelism);
    arena.initialize(static_cast<int>(std::min(count, allowed)));
  }

  std::optional<Control> parallelism;
  std::optional<Control> stack;
  tbb::task_arena arena;
};

Threads::Threads(size_t count) : count_(std::max<size_t>(count, 1)) {}

Threads::~Threads() = default;

void Threads::ForEach(size_t tasks, size_t workers,
                      const std::function<void(size_t, size_t)>& task) {
  workers = std::min({workers, tasks, count_});
  if (workers <= 1) {
    for (size_t index = 0; index < tasks; ++index) task(index, 0);
    return;
  }
  const Stopwatch stopwatch;
  std::atomic<size_t> next = 0;
  std::atomic<bool> failed = false;
  std::exception_ptr failure;
  const auto work = [&](size_t worker) {
    try {
      for (size_t index = 0; !failed && (index = next++) < tasks;) task(index, worker);
    } catch (...) {
      if (!failed.exchange(true)) failure = std::current_exception();
    }
  };
  if (!pool_) pool_ = std::make_unique<Pool>(count_);
  pool_->arena.execute([&] {
    tbb::task_group group;
    for (size_t worker = 1; worker < workers; ++worker)
      group.run([&work, worker] { work(worker); });
    work(0);
    group.wait();
  });
  parallel_seconds_ += stopwatch.seconds();
  if (failure) std::rethrow_exception(failure);
}

bool SpinBriefly(const std::function<bool()>& ready) {
  constexpr double kSeconds = 300e-6;
  for (const Stopwatch waited; waited.seconds() < kSeconds; std::this_thread::yield()) {
    if (ready()) return true;
  }
  return false;
}

}  // namespace ingot
