// Tests the parts of a Workspace with plain numbers and files, on one process and on several.

#include "runtime/workspace.h"

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <atomic>
#include <deque>
#include <map>
#include <random>
#include <set>

#include "base/mutex.h"
#include "base/thread.h"
#include "runtime/cluster/root_executor.h"
#include "runtime/cluster/worker_executor.h"
#include "runtime/resume.h"
#include "tests/support/folders.h"

namespace ingot {
namespace {

// Returns the path of the new file.
std::string WriteTaskFile(Task& task, const std::string& content) {
  const std::unique_ptr<File> file = task.new_file()();
  file->Append(content);
  file->Close();
  return file->path();
}

bool FileExists(const std::string& path) { return LocalFileSystem().Stat(path).has_value(); }

TEST(ScratchSpace, CountsTheFilesOfTasksAndRemovesEverything) {
  const TestFolder temp(TestFolder::kInMemory);
  {
    ScratchSpace scratch(LocalFileSystem(), temp.path());
    Task owner(scratch);
    std::string adopted;
    std::string abandoned;
    {
      Task task(scratch);
      adopted = WriteTaskFile(task, "123");
      owner.AdoptFiles(task.TakeFiles());
      abandoned = WriteTaskFile(task, "12345");
      EXPECT_EQ(scratch.bytes(), 8);
    }
    EXPECT_TRUE(FileExists(adopted));
    EXPECT_FALSE(FileExists(abandoned));
    EXPECT_EQ(scratch.bytes(), 3);
    EXPECT_EQ(scratch.peak_bytes(), 8);
  }
  EXPECT_TRUE(LocalFileSystem().List(temp.path()).empty());
}

TEST(ScratchSpace, RemovesOnlyAbandonedDirectories) {
  const TestFolder temp(TestFolder::kInMemory);
  const ScratchSpace running(LocalFileSystem(), temp.path());
  ScratchSpace(LocalFileSystem(), temp.path()).set_retained(true);
  ASSERT_EQ(LocalFileSystem().List(temp.path()).size(), 2);
  RemoveAbandonedScratchDirectories(LocalFileSystem(), temp.path());
  EXPECT_EQ(LocalFileSystem().List(temp.path()).size(), 1);
  EXPECT_TRUE(FileExists(running.directory().path()));
}

class OneProcess : public testing::Test {
 protected:
  TestFolder folder_{TestFolder::kInMemory};
  std::string image_ = folder_ / "image";
  Progress progress_;
  Job job_{LocalFileSystem(), progress_, {1, kMinMemoryBytes, folder_ / "temp"}};
};

TEST_F(OneProcess, RecordsAndFilesRevertToTheLastCheckpointLikeAModel) {
  struct Model {
    std::map<std::string, uint64_t> values;
    std::map<std::string, uint64_t> file_sizes;
  };
  std::mt19937 random(1);
  Model committed;
  std::set<std::string> all_paths;
  for (int attempt = 0; attempt < 30; ++attempt) {
    SCOPED_TRACE(attempt);
    Workspace workspace(job_, image_, {.interval_seconds = 1e9});
    Checkpointer& checkpointer = workspace.checkpointer();
    Model model = committed;
    const auto expect_model = [&] {
      for (int key = 0; key < 8; ++key) {
        const auto found = model.values.find(std::to_string(key));
        EXPECT_EQ(checkpointer.Find<uint64_t>(std::to_string(key)),
                  found == model.values.end() ? std::nullopt : std::optional(found->second));
      }
      uint64_t bytes = 0;
      for (const auto& [path, size] : model.file_sizes) bytes += size;
      EXPECT_EQ(workspace.scratch().bytes(), bytes);
      for (const std::string& path : all_paths) {
        EXPECT_EQ(FileExists(path), model.file_sizes.contains(path)) << path;
      }
    };
    expect_model();
    for (int step = 0; step < 10; ++step) {
      const uint64_t choice = random() % 5;
      if (choice == 0) {
        checkpointer.Checkpoint();
        committed = model;
      } else if (choice == 1 && !model.file_sizes.empty()) {
        const auto file = std::next(model.file_sizes.begin(),
                                    static_cast<ptrdiff_t>(random() % model.file_sizes.size()));
        const std::string path = model.file_sizes.extract(file).key();
        workspace.stages().ReleaseFiles({path});
        // Releasing a file that the journal refers to takes a checkpoint.
        if (committed.file_sizes.contains(path)) committed = model;
      } else {
        const std::string key = std::to_string(random() % 8);
        const uint64_t value = model.values[key] = random() % 100;
        Task task(workspace.scratch());
        const std::string path = WriteTaskFile(task, std::string(value, 'x'));
        checkpointer.Record(key, ToRecord(value), task);
        model.file_sizes[path] = value;
        all_paths.insert(path);
      }
      expect_model();
    }
  }
  EXPECT_FALSE(committed.file_sizes.empty());
}

TEST_F(OneProcess, AResumedJobRepeatsOnlyUnfinishedTasksAndKeepsMemoizedValues) {
  std::vector<size_t> started;
  const auto attempt = [&](uint64_t tasks, size_t failing) {
    Workspace workspace(job_, image_, {.interval_seconds = 0});
    const auto planned = workspace.stages().Memoize<uint64_t>("plan", [&] { return tasks; });
    auto squares = workspace.stages().Run<uint64_t>({.name = "square", .tasks = planned},
                                                    [&](size_t index, Task&) {
                                                      started.push_back(index);
                                                      if (index == failing) throw Error("injected");
                                                      return index * index;
                                                    });
    workspace.checkpointer().Finish();
    return squares;
  };
  EXPECT_THROW(attempt(4, 2), Error);
  EXPECT_EQ(FindUnfinishedWork(LocalFileSystem(), image_)->state->stage, "square");
  EXPECT_EQ(attempt(9, SIZE_MAX), (std::vector<uint64_t>{0, 1, 4, 9}));
  EXPECT_EQ(started, (std::vector<size_t>{0, 1, 2, 2, 3}));
  EXPECT_FALSE(FileExists(WorkPathOf(image_)));
}

TEST_F(OneProcess, OnlyTheTaskOfAMissingFileRunsAgain) {
  int runs = 0;
  const auto attempt = [&] {
    Workspace workspace(job_, image_, {.interval_seconds = 0});
    workspace.checkpointer().VerifyFiles();
    return workspace.stages().Run<std::string>({.name = "write", .tasks = 3},
                                               [&](size_t, Task& task) {
                                                 ++runs;
                                                 return WriteTaskFile(task, "data");
                                               });
  };
  LocalFileSystem().Remove(attempt()[1]);
  EXPECT_TRUE(FileExists(attempt()[1]));
  EXPECT_EQ(runs, 4);
}

TEST_F(OneProcess, WorkForOtherOptionsIsRetainedUntilARestart) {
  RecoveryOptions recovery{.option_fingerprint = {{"--size", "1"}}};
  Workspace(job_, image_, recovery).checkpointer().Checkpoint();
  EXPECT_THROW(Workspace(job_, image_, {.option_fingerprint = {{"--size", "2"}}}), Error);
  EXPECT_TRUE(Workspace(job_, image_, recovery).checkpointer().previous_attempt());
  recovery.restart = true;
  EXPECT_FALSE(Workspace(job_, image_, recovery).checkpointer().previous_attempt());
  EXPECT_FALSE(FileExists(WorkPathOf(image_)));
}

TEST(ClusterDeathTest, ACollectiveCallInsideAnotherFailsACheck) {
  GTEST_FLAG_SET(death_test_style, "threadsafe");
  Progress progress;
  Job job(LocalFileSystem(), progress, {.threads = 1});
  Cluster cluster(job, nullptr);
  const auto nested = [&] { cluster.RunOnRoot("inner", [] {}); };
  EXPECT_DEATH(cluster.RunOnRoot("outer", nested), "in_collective_call");
  EXPECT_DEATH(cluster.RunCollective("outer", {.run = [&](const RpcCall&) { nested(); }}),
               "in_collective_call");
  // An exception leaves the cluster usable.
  EXPECT_THROW(cluster.RunOnRoot("failing", [] { throw Error("injected"); }), Error);
  nested();
}

// The packets in transit between processes that are threads of this test.
struct PacketQueues {
  explicit PacketQueues(size_t processes) : count(processes), by_rank(processes) {}

  const size_t count;
  Mutex mutex;
  std::vector<std::deque<ClusterNetwork::Packet>> by_rank GUARDED_BY(mutex);
};

class InMemoryNetwork final : public ClusterNetwork {
 public:
  InMemoryNetwork(PacketQueues& queues, size_t rank) : queues_(queues), rank_(rank) {}

  ProcessInfo process_info() const override { return {rank_, queues_.count}; }
  std::string ProcessName(size_t rank) const override { return fmt::format("rank {}", rank); }
  bool busy() override { return false; }

  void Send(size_t to, std::shared_ptr<const std::string> bytes) override {
    const MutexLock lock(queues_.mutex);
    queues_.by_rank[to].push_back({rank_, *bytes});
  }

  std::optional<Packet> Receive() override {
    const MutexLock lock(queues_.mutex);
    std::deque<Packet>& queue = queues_.by_rank[rank_];
    if (queue.empty()) return std::nullopt;
    Packet packet = std::move(queue.front());
    queue.pop_front();
    return packet;
  }

 private:
  PacketQueues& queues_;
  size_t rank_;
};

// Runs `body` on three simulated processes, each with one thread and a different memory limit.
// Returns the root's error message, if any.
std::string RunOnThreeProcesses(const std::string& image,
                                const std::function<void(Workspace&)>& body) {
  PacketQueues queues(3);
  const auto run = [&](Executor& executor) -> std::exception_ptr {
    try {
      Progress progress;
      const uint64_t memory = kMinMemoryBytes * (3 - executor.process_info().rank);
      Job job(LocalFileSystem(), progress, {1, memory, "", &executor});
      Workspace workspace(job, image, {});
      body(workspace);
      return nullptr;
    } catch (const Error&) {
      return std::current_exception();
    }
  };
  std::deque<Thread> workers;
  for (size_t rank = 1; rank < queues.count; ++rank) {
    workers.emplace_back([&, rank] {
      InMemoryNetwork network(queues, rank);
      WorkerExecutor executor(network, LocalFileSystem(), 60);
      executor.Finish(run(executor), 0);
    });
  }
  InMemoryNetwork network(queues, 0);
  RootExecutor executor(network, LocalFileSystem(), 60);
  const std::exception_ptr error = run(executor);
  executor.Finish();
  return error ? SerializedError::From(error).message : "";
}

TEST(SeveralProcesses, AllReceiveTheSameValues) {
  const TestFolder folder(TestFolder::kInMemory);
  std::atomic<int> root_calls = 0;
  const auto body = [&](Workspace& workspace) {
    Cluster& cluster = workspace.cluster();
    StageRunner& stages = workspace.stages();
    EXPECT_EQ(cluster.total_threads(), 3);
    EXPECT_LT(cluster.min_memory(), kMinMemoryBytes);
    EXPECT_EQ(cluster.RunOnRoot<int>("count", [&] { return ++root_calls; }), 1);
    const auto ranks = stages.Memoize<std::vector<uint64_t>>("ranks", [&] {
      return stages.Run<uint64_t>({.name = "rank", .tasks = 3},
                                  [&](size_t, Task&) { return cluster.rank(); });
    });
    EXPECT_EQ(ranks, (std::vector<uint64_t>{0, 1, 2}));
    EXPECT_EQ(stages.Lookup<std::vector<uint64_t>>("ranks"), ranks);
    EXPECT_FALSE(stages.Lookup<int>("missing"));
  };
  EXPECT_EQ(RunOnThreeProcesses(folder / "image", body), "");
  EXPECT_FALSE(FileExists(WorkPathOf(folder / "image")));
}

TEST(SeveralProcesses, AnErrorOrADivergenceOnOneEndsTheJob) {
  const TestFolder folder(TestFolder::kInMemory);
  const auto fail_on_rank_2 = [](Workspace& workspace) {
    workspace.stages().Run<int>({.name = "fail", .tasks = 3}, [&](size_t, Task&) {
      if (workspace.cluster().rank() == 2) throw Error("injected");
      return 0;
    });
    ADD_FAILURE() << "the stage succeeded";
  };
  EXPECT_EQ(RunOnThreeProcesses(folder / "image", fail_on_rank_2), "injected (rank 2)");
  const auto diverge = [](Workspace& workspace) {
    workspace.cluster().RunOnRoot(workspace.cluster().rank() == 1 ? "a" : "b", [] {});
  };
  EXPECT_TRUE(RunOnThreeProcesses(folder / "image", diverge).starts_with("rank 1 has reached"));
}

TEST(JobMemory, ReservationsAreTotaledByPurpose) {
  Progress progress;
  Job job(LocalFileSystem(), progress, {.threads = 1, .memory_bytes = kMinMemoryBytes});
  const uint64_t before = job.memory();
  job.ReserveMemory(kMiB, "a");
  job.ReserveMemory(kMiB, "b");
  job.ReserveMemory(kMiB, "a");
  EXPECT_THROW(job.ReserveMemory(kMinMemoryBytes, "a"), Error);
  EXPECT_EQ(job.reserved_memory("a"), 2 * kMiB);
  EXPECT_EQ(job.reserved_memory("c"), 0);
  EXPECT_EQ(job.memory(), before - 3 * kMiB);
}

}  // namespace
}  // namespace ingot
