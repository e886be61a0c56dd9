// Tests distributed loads, with threads in place of processes. tests/peers/test_mpi.py uses MPI.

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <atomic>
#include <deque>
#include <list>
#include <random>

#include "base/mutex.h"
#include "base/path.h"
#include "base/thread.h"
#include "format/stream/compress.h"
#include "loader/distributed/context_delta.h"
#include "runtime/cluster/root_executor.h"
#include "runtime/cluster/worker_executor.h"
#include "tests/support/loader/loading.h"

namespace ingot {
namespace {

struct Mailboxes {
  explicit Mailboxes(size_t ranks) : count(ranks), boxes(ranks) {}

  const size_t count;
  Mutex mutex;
  std::vector<std::deque<ClusterNetwork::Packet>> boxes GUARDED_BY(mutex);
  // Packets to and from this rank are lost once `packets_left` of them have been delivered.
  size_t partitioned_rank = SIZE_MAX;
  std::atomic<int64_t> packets_left = 0;
};

class ThreadNetwork final : public ClusterNetwork {
 public:
  ThreadNetwork(Mailboxes& mailboxes, size_t rank) : mailboxes_(mailboxes), rank_(rank) {}

  ProcessInfo process_info() const override { return {rank_, mailboxes_.count}; }
  std::string ProcessName(size_t rank) const override {
    return fmt::format("rank {} on here", rank);
  }
  bool busy() override { return false; }

  void Send(size_t to, std::shared_ptr<const std::string> bytes) override {
    const MutexLock lock(mailboxes_.mutex);
    if ((to == mailboxes_.partitioned_rank || rank_ == mailboxes_.partitioned_rank) &&
        --mailboxes_.packets_left < 0)
      return;
    mailboxes_.boxes[to].push_back({rank_, *bytes});
  }

  std::optional<Packet> Receive() override {
    const MutexLock lock(mailboxes_.mutex);
    std::deque<Packet>& box = mailboxes_.boxes[rank_];
    if (box.empty()) return std::nullopt;
    Packet packet = std::move(box.front());
    box.pop_front();
    return packet;
  }

 private:
  Mailboxes& mailboxes_;
  size_t rank_;
};

// Runs one load for each rank. A test may change the load or the file system of individual ranks.
struct TestCluster {
  TestCluster(const TestLoad& load, size_t ranks)
      : loads(ranks, load), files(ranks, &LocalFileSystem()), mailboxes(ranks) {}

  LoadReport Run() {
    std::list<Thread> workers;
    for (size_t rank = 1; rank < loads.size(); ++rank)
      workers.emplace_back([this, rank] { RunWorkerProcess(rank); });
    ThreadNetwork network(mailboxes, 0);
    RootExecutor root(network, *files[0], timeout_seconds);
    loads[0].resources.executor = &root;
    try {
      LoadReport report = loads[0].Run(*files[0]);
      root.Finish();
      return report;
    } catch (...) {
      root.Finish();
      throw;
    }
  }

  std::string RunForError() try {
    Run();
    return "";
  } catch (const Error& error) {
    return error.what();
  }

  void RunWorkerProcess(size_t rank) {
    ThreadNetwork network(mailboxes, rank);
    WorkerExecutor worker(network, *files[rank], timeout_seconds);
    loads[rank].resources.executor = &worker;
    std::exception_ptr error;
    try {
      loads[rank].Run(*files[rank]);
    } catch (const Error&) {
      error = std::current_exception();
    }
    EXPECT_EQ(loads[rank].messages, "");
    try {
      worker.Finish(error, 0);
    } catch (const Error&) {
      EXPECT_NE(mailboxes.partitioned_rank, SIZE_MAX);
    }
  }

  std::vector<TestLoad> loads;
  std::vector<FileSystem*> files;
  Mailboxes mailboxes;
  double timeout_seconds = 60;
};

// Generates text in which the parser state depends on distant directives, and in which strings and
// comments contain false statement boundaries.
class RandomText {
 public:
  RandomText(uint32_t seed, Syntax syntax, bool with_errors)
      : random_(seed),
        syntax_(syntax),
        with_errors_(with_errors),
        separator_(Pick({"\n", "\n", "\r\n", "\r", syntax > Syntax::kNQuads ? " " : "\n"})) {}

  // Each line ends at a statement boundary.
  std::vector<std::string> Lines(size_t count) {
    std::vector<std::string> lines;
    if (syntax_ > Syntax::kNQuads) lines.push_back("@prefix : <urn:0:> ." + separator_);
    while (lines.size() < count) lines.push_back(Line() + separator_);
    if (in_graph_) lines.emplace_back("}");
    return lines;
  }

 private:
  uint64_t Below(uint64_t limit) { return random_() % limit; }
  std::string Pick(const std::vector<std::string>& texts) { return texts[Below(texts.size())]; }

  std::string Line() {
    const uint64_t n = Below(50);
    if (with_errors_ && Below(40) == 0)
      return Pick({"<urn:a b> <urn:p> <urn:o> .", "<urn:a> <urn:p> \"open ."});
    if (syntax_ <= Syntax::kNQuads) {
      return fmt::format("_:b{} <urn:p> \"{:x<{}}\" {}.", n, n, Below(20) == 0 ? 700 : 1,
                         syntax_ == Syntax::kNQuads ? "<urn:g> " : "");
    }
    if (syntax_ == Syntax::kTriG && Below(12) == 0) {
      in_graph_ = !in_graph_;
      return in_graph_ ? Pick({":g {", "GRAPH <g> {", "{", "_:g{", fmt::format(":g{} {{", n)})
                       : "}";
    }
    if (!in_graph_ && Below(25) == 0) {
      return Pick({fmt::format("@prefix : <urn:{}:> .", n), fmt::format("prefix p{}: <urn:p:>", n),
                   fmt::format("BASE <http://example.org/{}/>", n)});
    }
    std::string decoy;
    for (uint64_t left = Below(8) == 0 ? 12 : 0; left > 0; --left) {
      decoy += ":x :y 'z' .\n@prefix : <urn:decoy:> .\n} :decoy { \\\"\"\" ";
    }
    return fmt::format(R"(:s{0} :p [ :q <r{0}> ], """{1}""" ; :a\#b :o {2}.{3})", n, decoy,
                       Pick({"", "{| :by 'me {' |} "}),
                       Pick({"", "", " # \" { @base <urn:no> .\n"}));
  }

  std::mt19937 random_;
  Syntax syntax_;
  bool with_errors_;
  std::string separator_;
  bool in_graph_ = false;
};

std::string Concatenate(std::span<const std::string> lines) {
  std::string text;
  for (const std::string& line : lines) text += line;
  return text;
}

class DistributedLoad : public testing::Test {
 protected:
  TestLoad MakeLoad(const std::vector<std::string>& paths) {
    TestLoad load(image_, paths);
    load.WithSmallLimits(100).plan.tuning.min_split_bytes = 400;
    load.plan.replace = true;
    return load;
  }

  // Builds the reference image, and returns the error message if the load fails.
  std::string LoadInOneProcess(TestLoad load) {
    load.plan.image = reference_image_;
    load.plan.recovery.restart = true;
    if (!load.plan.rejects.empty()) load.plan.rejects += ".alone";
    return load.RunForError();
  }

  void ExpectTheImageOfOneProcess() {
    EXPECT_TRUE(ContentOf(image_) == ContentOf(reference_image_));
    EXPECT_FALSE(LocalFileSystem().Stat(WorkPathOf(image_)));
  }

  static std::string FirstLine(const std::string& text) { return text.substr(0, text.find('\n')); }

  TestFolder folder_{TestFolder::kInMemory};
  TestFolder empty_;
  std::string image_ = folder_ / "image";
  std::string reference_image_ = folder_ / "alone";
};

TEST_F(DistributedLoad, OneFileGivesTheImageRejectsAndErrorOfOneProcess) {
  constexpr Syntax kSyntaxes[] = {Syntax::kTurtle, Syntax::kTriG, Syntax::kNQuads};
  int failures = 0;
  for (uint32_t seed = 0; seed < 36; ++seed) {
    SCOPED_TRACE(seed);
    const Syntax syntax = kSyntaxes[seed % 3];
    const std::string text = Concatenate(RandomText(seed, syntax, seed % 4 > 0).Lines(150));
    TestLoad load = MakeLoad({folder_.Write(fmt::format("a.{}", SyntaxName(syntax)),
                                            (seed % 5 == 0 ? "\xEF\xBB\xBF" : "") + text)});
    load.plan.parse.on_error = static_cast<OnError>(seed % 4 % 3);
    load.plan.rejects = folder_ / "rejects";
    load.plan.recovery = {.interval_seconds = seed % 7 < 4 ? 1e-6 : 60, .restart = true};
    load.resources.threads = 1 + seed / 18;
    const std::string error = LoadInOneProcess(load);
    ASSERT_EQ(FirstLine(TestCluster(load, 2 + seed % 5).RunForError()), FirstLine(error));
    failures += error.empty() ? 0 : 1;
    if (!error.empty()) continue;
    ExpectTheImageOfOneProcess();
    EXPECT_EQ(folder_.Read("rejects"), folder_.Read("rejects.alone"));
  }
  EXPECT_GE(failures, 5);
  EXPECT_LE(failures, 9);
}

TEST_F(DistributedLoad, AContextDeltaPredictsTheContextThatParsingFinds) {
  const ReadOptions options{.syntax = Syntax::kTriG,
                            .base = "http://example.org/",
                            .blank_names = BlankNodeLabeler(),
                            .batch_bytes = kGiB};
  TextParser parser;
  const auto state_after = [&](const std::string& text) {
    const std::string padded = text + std::string(kTextPadding, ' ');
    StatementBatch batch;
    const ParsedFragment parsed =
        parser.Parse({{padded.data(), text.size()}}, TextState::AtStart(options), options, batch);
    EXPECT_EQ(parsed.consumed, text.size());
    return parsed.state;
  };
  int changes = 0;
  for (uint32_t seed = 0; seed < 60; ++seed) {
    SCOPED_TRACE(seed);
    // The first text is longer than the scanner's buffer.
    const size_t count = seed == 0 ? 5000 : 60;
    const std::vector<std::string> lines = RandomText(seed, Syntax::kTriG, false).Lines(count);
    const std::string before = Concatenate(std::span(lines).first(1 + seed % 20));
    const std::string text = Concatenate(std::span(lines).first(count));
    const InputDocument document{.plain_file =
                                     LocalFileSystem().Open(folder_.Write("a.trig", text))};
    const parse::ContextDelta delta =
        parse::ContextDelta::Of(document, before.size(), text.size(), Progress());
    EXPECT_TRUE(
        parse::SameContext(delta.Apply(state_after(before), options, parser), state_after(text)));
    changes += parse::SameContext(state_after(before), state_after(text)) ? 0 : 1;
  }
  EXPECT_GT(changes, 40);
}

TEST_F(DistributedLoad, ManyInputsAndIndexesAndAnAppendGiveTheImageOfOneProcess) {
  std::vector<std::string> paths{folder_.Write("large.nq", RandomQuads(99, 900))};
  for (uint32_t i = 0; i < 20; ++i) {
    const std::string text = Concatenate(RandomText(i, Syntax::kTurtle, false).Lines(i + 1)) +
                             (i % 6 == 5 ? "oops" : "");
    paths.push_back(i % 2 == 0 ? folder_.Write(fmt::format("{}.ttl", i), text)
                               : folder_.Write(fmt::format("{}.ttl.gz", i),
                                               Compressor(Compression::kGzip).Compress(text)));
  }
  TestLoad load = MakeLoad(paths);
  load.plan.indexes = {"pso", "pos", "spo", "literals", "predicate-lists"};
  const std::string error = LoadInOneProcess(load);
  ASSERT_TRUE(Contains(error, "5.ttl.gz:"));
  EXPECT_EQ(FirstLine(TestCluster(load, 4).RunForError()), FirstLine(error));

  load.plan.parse.on_error = OnError::kSkipFile;
  load.resources.temp = folder_ / "temp";
  for (const bool append : {false, true}) {
    load.plan.append = append;
    TestCluster cluster(load, 3);
    cluster.loads[1].resources = {.threads = 3, .memory_bytes = 200 * kMiB};
    const LoadReport report = cluster.Run();
    EXPECT_EQ(report.resumed, !append);
    EXPECT_EQ(report.summary.skipped_files, 3);
    ASSERT_EQ(LoadInOneProcess(load), "");
    ExpectTheImageOfOneProcess();
  }
}

TEST_F(DistributedLoad, AnErrorInAnyProcessIsReportedAndResumesWithAnyProcessCount) {
  TestLoad load = MakeLoad(
      {folder_.Write("a.trig", Concatenate(RandomText(1, Syntax::kTriG, false).Lines(100)))});
  load.plan.recovery.interval_seconds = 1e-6;
  ASSERT_EQ(LoadInOneProcess(load), "");
  int named = 0;
  int resumed = 0;
  for (uint64_t trial = 0;; ++trial) {
    SCOPED_TRACE(trial);
    FaultInjectingFileSystem files(empty_.path());
    files.Arm(Fault::kIoError, trial * trial);
    TestCluster cluster(load, 3);
    cluster.files[2] = &files;
    const std::string error = cluster.RunForError();
    if (!files.triggered()) break;
    named += Contains(error, "Input/output error (rank 2 on here)") ? 1 : 0;
    resumed += (trial % 2 == 0 ? load.Run() : TestCluster(load, 2).Run()).resumed ? 1 : 0;
    ExpectTheImageOfOneProcess();
  }
  EXPECT_GT(named, 3);
  EXPECT_GT(resumed, 3);
}

TEST_F(DistributedLoad, APowerCutOfAllProcessesResumesToTheSameImage) {
  const std::string path = folder_.Write("a.nq", RandomQuads(1, 40));
  FaultTrials trials;
  trials.stride = 13;
  trials.run = [&](FileSystem& files, const std::string& image) {
    TestLoad load = MakeLoad({path});
    load.plan.image = image;
    load.plan.recovery.interval_seconds = 1e-6;
    TestCluster cluster(load, 2);
    cluster.files.assign(2, &files);
    cluster.Run();
    // Recovery from damage would hide a missing sync.
    const std::string& messages = cluster.loads[0].messages;
    if (Contains(messages, "damaged")) throw std::runtime_error(messages);
  };
  EXPECT_EQ(trials.FirstViolation(Fault::kPowerCut), "");
}

TEST_F(DistributedLoad, ADamagedChunkIsParsedAgain) {
  TestLoad load =
      MakeLoad({folder_.Write("a.nq", RandomQuads(1, 200)), folder_.Write("b.nq", "oops")});
  ASSERT_NE(TestCluster(load, 2).RunForError(), "");
  const std::string work = WorkPathOf(image_);
  std::string path;
  for (const std::string& name : LocalFileSystem().List(work)) {
    if (!name.starts_with("rank-")) continue;
    const std::string folder = JoinPath(work, name);
    for (const std::string& file : LocalFileSystem().List(folder)) path = JoinPath(folder, file);
  }
  std::string bytes = ReadFile(LocalFileSystem(), path);
  bytes[0] ^= 1;
  WriteFile(LocalFileSystem(), path, bytes);
  folder_.Write("b.nq", RandomQuads(2, 5));
  TestCluster cluster(load, 3);
  cluster.Run();
  EXPECT_TRUE(Contains(cluster.loads[0].messages, "damaged at offset"));
  ASSERT_EQ(LoadInOneProcess(load), "");
  ExpectTheImageOfOneProcess();
}

TEST_F(DistributedLoad, AProcessWithDifferentArgumentsIsReportedBeforeAnyWork) {
  const TestLoad load = MakeLoad({folder_.Write("a.nq", RandomQuads(1, 20))});
  const auto failure_with = [&](const std::function<void(TestLoad&)>& change) {
    TestCluster cluster(load, 3);
    change(cluster.loads[1]);
    std::string error = cluster.RunForError();
    EXPECT_TRUE(Contains(error, "(rank 1 on here)")) << error;
    EXPECT_FALSE(LocalFileSystem().Stat(WorkPathOf(image_)));
    return error;
  };
  EXPECT_TRUE(Contains(failure_with([&](TestLoad& other) { other.paths = {folder_ / "gone.nq"}; }),
                       "gone.nq: cannot open"));
  EXPECT_TRUE(
      Contains(failure_with([&](TestLoad& other) { other.paths = {folder_.Write("b.nq", "")}; }),
               "b.nq: this input differs"));
  EXPECT_TRUE(Contains(failure_with([](TestLoad& other) { other.plan.parse.lenient = true; }),
                       "--lenient differs"));
}

TEST_F(DistributedLoad, AnUnresponsiveProcessEndsTheJobEverywhere) {
  TestLoad load = MakeLoad({folder_.Write("a.nq", RandomQuads(1, 300))});
  TestCluster cluster(load, 3);
  cluster.timeout_seconds = 1;
  cluster.mailboxes.partitioned_rank = 2;
  cluster.mailboxes.packets_left = 50;
  EXPECT_TRUE(Contains(cluster.RunForError(), "no message from rank 2 on here"));
  TestCluster(load, 2).Run();
  ASSERT_EQ(LoadInOneProcess(load), "");
  ExpectTheImageOfOneProcess();
}

TEST_F(DistributedLoad, ARootThatHasLostItsLockDoesNotDisturbTheNextAttempt) {
  TestLoad load =
      MakeLoad({folder_.Write("a.nq", RandomQuads(1, 100)), folder_.Write("b.nq", "oops")});
  ASSERT_NE(load.RunForError(), "");
  folder_.Write("b.nq", "");
  const std::string work = WorkPathOf(image_);
  std::string journal;
  // The old root prints its first message after it has opened the workspace, and stalls there.
  const auto take_over = [&](const std::string&) {
    if (!journal.empty()) return;
    LocalFileSystem().Remove(JoinPath(work, "lock"));
    TestLoad later = MakeLoad({load.paths[0], folder_.Write("c.nq", "oops")});
    EXPECT_TRUE(Contains(later.RunForError(), "c.nq:1:1"));
    journal = ReadFile(LocalFileSystem(), JoinPath(work, "journal"));
  };
  TestCluster cluster(load, 2);
  cluster.loads[0].on_message = take_over;
  EXPECT_NE(cluster.RunForError(), "");
  EXPECT_TRUE(ReadFile(LocalFileSystem(), JoinPath(work, "journal")) == journal);

  load.paths[1] = folder_.Write("c.nq", RandomQuads(2, 5));
  EXPECT_EQ(load.Run().parsed_bytes, folder_.Read("c.nq").size());
  ASSERT_EQ(LoadInOneProcess(load), "");
  ExpectTheImageOfOneProcess();
}

}  // namespace
}  // namespace ingot
