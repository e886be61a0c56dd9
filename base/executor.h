#pragma once

// The interface through which several processes do one job (docs/scaling.md, "How it works"). Every
// process runs the same job code. The root (rank 0) owns the journal and makes all decisions, and
// sends them to the worker processes. Job code uses this through runtime/cluster.h.

#include <cstddef>
#include <functional>
#include <string>
#include <vector>

#include "base/file_system.h"
#include "base/progress.h"

namespace ingot {

// The position of a process among the processes of its job.
struct ProcessInfo {
  size_t rank = 0;
  size_t process_count = 1;
  // Both counts include this process.
  size_t processes_on_host = 1;
  size_t processes_on_same_cores = 1;
};

// Sends a request to the root and waits for the response. Thread-safe.
using RpcCall = std::function<std::string(const std::string& request)>;

// Work that runs on every process, and that the root distributes on request.
struct CollectiveWork {
  // Runs once on every process, including the root.
  std::function<void(const RpcCall& call)> run;
  // Runs on the root for each request, from several threads at once. `failed` is true once `run`
  // has thrown on any process.
  std::function<std::string(size_t rank, const std::string& request, bool failed)> handle_request;
  // If there are several processes, the root calls this periodically on a thread that may block.
  // It may be unset.
  std::function<void()> on_tick;
};

// Broadcast and RunCollective are collective calls: every process makes the same ones in the same
// order, from one thread, and each starts once all processes have reached it. An exception on one
// process is thrown on all. The `name` of a call serves to detect processes that have diverged.
class Executor {
 public:
  virtual ~Executor() = default;

  virtual ProcessInfo process_info() const = 0;

  // Returns the result of `compute` on the root. The worker processes call `compute` only if it
  // makes a collective call itself.
  virtual std::string Broadcast(const std::string& name,
                                const std::function<std::string()>& compute) = 0;
  // Returns once `work.run` has returned on all processes. Meanwhile the root's `progress` counts
  // the progress of all processes, and a stop request on one reaches all.
  virtual void RunCollective(const std::string& name, const CollectiveWork& work,
                             Progress& progress) = 0;

  // Sync and Remove are root-only and thread-safe. Each file is handled by the process that wrote
  // it, whose page cache may still hold it. Remove may return before the files are gone.
  virtual void Sync(const std::vector<std::string>& paths) = 0;
  virtual void Remove(const std::vector<std::string>& paths) = 0;

  // The time spent in RunCollective, minus the root's CPU time in `handle_request` and `on_tick`.
  virtual double parallel_seconds() const = 0;
};

// The executor of a job with one process.
class LocalExecutor final : public Executor {
 public:
  explicit LocalExecutor(FileSystem& files) : files_(files) {}

  ProcessInfo process_info() const override { return {}; }
  std::string Broadcast(const std::string&, const std::function<std::string()>& compute) override {
    return compute();
  }
  void RunCollective(const std::string&, const CollectiveWork& work, Progress&) override {
    work.run([&](const std::string& request) { return work.handle_request(0, request, false); });
  }
  void Sync(const std::vector<std::string>& paths) override {
    for (const std::string& path : paths) files_.Sync(path);
  }
  void Remove(const std::vector<std::string>& paths) override {
    for (const std::string& path : paths) files_.Remove(path);
  }
  double parallel_seconds() const override { return 0; }

 private:
  FileSystem& files_;
};

}  // namespace ingot
