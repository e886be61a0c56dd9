#pragma once

// What lets several processes do one job (docs/scaling.md, "How it works"). Every process, a rank,
// runs the same job code. Rank 0 leads: it owns the journal and decides, and the others follow.

#include <functional>
#include <string>
#include <vector>

#include "base/file_system.h"
#include "base/progress.h"

namespace ingot {

// Where a process stands among those of its job.
struct Seat {
  size_t rank = 0;
  size_t ranks = 1;
  // How many ranks, this one included, share its machine's memory, and its cores.
  size_t sharing_memory = 1;
  size_t sharing_cores = 1;
};

// Sends a request to rank 0, and waits for the answer. Thread-safe.
using Ask = std::function<std::string(const std::string& request)>;

// Work that rank 0 hands out as it is asked for.
struct SharedWork {
  std::function<void(const Ask& ask)> work;  // On every rank.
  // On rank 0, from several threads at once. `failed` says that some rank's `work` has thrown.
  std::function<std::string(size_t rank, const std::string& request, bool failed)> answer;
  // With several ranks, rank 0 calls this now and then, on a thread that may block. May be unset.
  std::function<void()> tend;
};

// Share and Together are steps. Every rank takes the same steps in the same order, from one thread,
// and a step starts when all have reached it. What a step throws on one rank, it throws on all.
class Executor {
 public:
  virtual ~Executor() = default;

  virtual Seat seat() const = 0;

  // What `make` returns on rank 0. The other ranks call it only if it takes a step itself.
  virtual std::string Share(const std::string& step, const std::function<std::string()>& make) = 0;
  // Returns once all ranks have done their work. Meanwhile rank 0's `progress` counts that of all,
  // and a request to stop reaches all.
  virtual void Together(const std::string& step, const SharedWork& work, Progress& progress) = 0;

  // These two are for rank 0, and thread-safe. Each file goes to the rank that wrote it, whose
  // cache may still hold it. A removal may finish later.
  virtual void Sync(const std::vector<std::string>& paths) = 0;
  virtual void Remove(const std::vector<std::string>& paths) = 0;

  // The time spent in Together, less what rank 0 worked to answer and tend.
  virtual double shared_seconds() const = 0;
};

// For a job of one process.
class LocalExecutor final : public Executor {
 public:
  explicit LocalExecutor(FileSystem& files) : files_(files) {}

  Seat seat() const override { return {}; }
  std::string Share(const std::string&, const std::function<std::string()>& make) override {
    return make();
  }
  void Together(const std::string&, const SharedWork& work, Progress&) override {
    work.work([&](const std::string& request) { return work.answer(0, request, false); });
  }
  void Sync(const std::vector<std::string>& paths) override {
    for (const std::string& path : paths) files_.Sync(path);
  }
  void Remove(const std::vector<std::string>& paths) override {
    for (const std::string& path : paths) files_.Remove(path);
  }
  double shared_seconds() const override { return 0; }

 private:
  FileSystem& files_;
};

}  // namespace ingot
