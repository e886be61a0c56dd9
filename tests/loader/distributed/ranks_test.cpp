// Loads on several ranks, which are threads here. tests/peers/test_mpi.py runs real ones.

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <deque>
#include <random>
#include <thread>

#include "base/path.h"
#include "format/stream/compress.h"
#include "loader/distributed/outline.h"
#include "loader/parse/scheduler.h"
#include "runtime/cluster/worker_executor.h"
#include "runtime/cluster/root_executor.h"
#include "tests/support/loader/loading.h"

namespace ingot {
namespace {

struct Mailboxes {
  explicit Mailboxes(size_t ranks) : boxes(ranks) {}

  std::mutex mutex;
  std::vector<std::deque<ClusterNetwork::Packet>> boxes;
  size_t cut_off = SIZE_MAX;  // This rank's packets get lost, after so many.
  int64_t packets_left = 0;
};

class ThreadNetwork final : public ClusterNetwork {
 public:
  ThreadNetwork(Mailboxes& mail, size_t rank) : mail_(mail), rank_(rank) {}

  ProcessInfo process_info() const override { return {rank_, mail_.boxes.size()}; }
  std::string ProcessName(size_t rank) const override { return fmt::format("rank {} on here", rank); }
  bool busy() override { return false; }

  void Send(size_t to, std::shared_ptr<const std::string> bytes) override {
    const std::lock_guard lock(mail_.mutex);
    if ((to == mail_.cut_off || rank_ == mail_.cut_off) && --mail_.packets_left < 0) return;
    mail_.boxes[to].push_back({rank_, *bytes});
  }

  std::optional<Packet> Receive() override {
    const std::lock_guard lock(mail_.mutex);
    std::deque<Packet>& box = mail_.boxes[rank_];
    if (box.empty()) return std::nullopt;
    Packet packet = std::move(box.front());
    box.pop_front();
    return packet;
  }

 private:
  Mailboxes& mail_;
  size_t rank_;
};

// One load for each rank, which a test may set apart.
struct Cluster {
  Cluster(const TestLoad& load, size_t ranks)
      : loads(ranks, load), files(ranks, &LocalFileSystem()), mail(ranks) {}

  LoadReport Run() {
    std::vector<std::jthread> followers;
    for (size_t rank = 1; rank < loads.size(); ++rank)
      followers.emplace_back([this, rank] { Follow(rank); });
    ThreadNetwork network(mail, 0);
    RootExecutor leader(network, *files[0], timeout_seconds);
    loads[0].resources.executor = &leader;
    try {
      LoadReport report = loads[0].Run(*files[0]);
      leader.Finish();
      return report;
    } catch (...) {
      leader.Finish();
      throw;
    }
  }

  std::string Failure() try {
    Run();
    return "";
  } catch (const Error& error) {
    return error.what();
  }

  void Follow(size_t rank) {
    ThreadNetwork network(mail, rank);
    WorkerExecutor follower(network, *files[rank], timeout_seconds);
    loads[rank].resources.executor = &follower;
    std::exception_ptr error;
    try {
      loads[rank].Run(*files[rank]);
    } catch (const Error&) {
      error = std::current_exception();
    }
    EXPECT_EQ(loads[rank].messages, "");
    try {
      follower.Finish(error, 0);
    } catch (const Error&) {
      EXPECT_NE(mail.cut_off, SIZE_MAX);
    }
  }

  std::vector<TestLoad> loads;
  std::vector<FileSystem*> files;
  Mailboxes mail;
  double timeout_seconds = 60;
};

// Text in which a slice can't tell its state from what is near, and borders mislead.
class TextMaker {
 public:
  TextMaker(uint32_t seed, Syntax syntax, bool faulty)
      : chance_(seed),
        syntax_(syntax),
        faulty_(faulty),
        gap_(Pick({"\n", "\n", "\r\n", "\r", syntax > Syntax::kNQuads ? " " : "\n"})) {}

  // Each ends between two statements.
  std::vector<std::string> Lines(size_t count) {
    std::vector<std::string> lines;
    if (syntax_ > Syntax::kNQuads) lines.push_back("@prefix : <urn:0:> ." + gap_);
    while (lines.size() < count) lines.push_back(Line() + gap_);
    if (in_graph_) lines.emplace_back("}");
    return lines;
  }

 private:
  uint64_t Below(uint64_t limit) { return chance_() % limit; }
  std::string Pick(const std::vector<std::string>& texts) { return texts[Below(texts.size())]; }

  std::string Line() {
    const uint64_t n = Below(50);
    if (faulty_ && Below(40) == 0)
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

  std::mt19937 chance_;
  Syntax syntax_;
  bool faulty_;
  std::string gap_;
  bool in_graph_ = false;
};

std::string Joined(std::span<const std::string> lines) {
  std::string text;
  for (const std::string& line : lines) text += line;
  return text;
}

class Ranks : public testing::Test {
 protected:
  TestLoad Loading(const std::vector<std::string>& paths) {
    TestLoad load(image_, paths);
    load.InSmallSteps(100).plan.tuning.min_split_bytes = 400;
    load.plan.replace = true;
    return load;
  }

  // Returns its error.
  std::string LoadAlone(TestLoad load) {
    load.plan.image = alone_;
    load.plan.recovery.restart = true;
    if (!load.plan.rejects.empty()) load.plan.rejects += ".alone";
    return load.Failure();
  }

  void ExpectTheImageOfOneProcess() {
    EXPECT_TRUE(ContentOf(image_) == ContentOf(alone_));
    EXPECT_FALSE(LocalFileSystem().Stat(WorkPathOf(image_)));
  }

  static std::string FirstLine(const std::string& text) { return text.substr(0, text.find('\n')); }

  TestFolder folder_{TestFolder::kInMemory};
  TestFolder empty_;
  std::string image_ = folder_ / "image";
  std::string alone_ = folder_ / "alone";
};

TEST_F(Ranks, OneFileGivesTheImageRejectsAndErrorOfOneProcess) {
  constexpr Syntax kSyntaxes[] = {Syntax::kTurtle, Syntax::kTriG, Syntax::kNQuads};
  int failures = 0;
  for (uint32_t seed = 0; seed < 36; ++seed) {
    SCOPED_TRACE(seed);
    const Syntax syntax = kSyntaxes[seed % 3];
    const std::string text = Joined(TextMaker(seed, syntax, seed % 4 > 0).Lines(150));
    TestLoad load = Loading({folder_.Write(fmt::format("a.{}", SyntaxName(syntax)),
                                           (seed % 5 == 0 ? "\xEF\xBB\xBF" : "") + text)});
    load.plan.parse.on_error = static_cast<OnError>(seed % 4 % 3);
    load.plan.rejects = folder_ / "rejects";
    load.plan.recovery = {.interval_seconds = seed % 7 < 4 ? 1e-6 : 60, .restart = true};
    load.resources.threads = 1 + seed / 18;
    const std::string error = LoadAlone(load);
    ASSERT_EQ(FirstLine(Cluster(load, 2 + seed % 5).Failure()), FirstLine(error));
    failures += error.empty() ? 0 : 1;
    if (!error.empty()) continue;
    ExpectTheImageOfOneProcess();
    EXPECT_EQ(folder_.Read("rejects"), folder_.Read("rejects.alone"));
  }
  EXPECT_GE(failures, 5);
  EXPECT_LE(failures, 9);
}

TEST_F(Ranks, AnOutlinePredictsTheContextThatParsingFinds) {
  const ReadOptions options{.syntax = Syntax::kTriG,
                            .base = "http://example.org/",
                            .blank_names = BlankNames(),
                            .batch_bytes = kGiB};
  TextParser parser;
  const auto state_after = [&](const std::string& text) {
    const std::string padded = text + std::string(kTextPadding, ' ');
    Batch batch;
    const ParsedPiece parsed =
        parser.Parse({{padded.data(), text.size()}}, TextState::AtStart(options), options, batch);
    EXPECT_EQ(parsed.consumed, text.size());
    return parsed.state;
  };
  int changes = 0;
  for (uint32_t seed = 0; seed < 60; ++seed) {
    SCOPED_TRACE(seed);
    // The first is longer than what the scanner holds at a time.
    const size_t count = seed == 0 ? 5000 : 60;
    const std::vector<std::string> lines = TextMaker(seed, Syntax::kTriG, false).Lines(count);
    const std::string before = Joined(std::span(lines).first(1 + seed % 20));
    const std::string text = Joined(std::span(lines).first(count));
    const Document document{.plain = LocalFileSystem().Open(folder_.Write("a.trig", text))};
    const Outline outline = Outline::Of(document, before.size(), text.size(), Progress());
    EXPECT_TRUE(
        SameContext(outline.Apply(state_after(before), options, parser), state_after(text)));
    changes += SameContext(state_after(before), state_after(text)) ? 0 : 1;
  }
  EXPECT_GT(changes, 40);
}

TEST_F(Ranks, ManyInputsAndIndexesAndAnAppendGiveTheImageOfOneProcess) {
  std::vector<std::string> paths{folder_.Write("large.nq", RandomQuads(99, 900))};
  for (uint32_t i = 0; i < 20; ++i) {
    const std::string text =
        Joined(TextMaker(i, Syntax::kTurtle, false).Lines(i + 1)) + (i % 6 == 5 ? "oops" : "");
    paths.push_back(i % 2 == 0 ? folder_.Write(fmt::format("{}.ttl", i), text)
                               : folder_.Write(fmt::format("{}.ttl.gz", i),
                                               Compressor(Compression::kGzip).Compress(text)));
  }
  TestLoad load = Loading(paths);
  load.plan.indexes = {"pso", "pos", "spo", "literals", "predicate-lists"};
  const std::string error = LoadAlone(load);
  ASSERT_TRUE(Contains(error, "5.ttl.gz:"));
  EXPECT_EQ(FirstLine(Cluster(load, 4).Failure()), FirstLine(error));

  load.plan.parse.on_error = OnError::kSkipFile;
  load.resources.temp = folder_ / "temp";
  for (const bool append : {false, true}) {
    load.plan.append = append;
    Cluster cluster(load, 3);
    cluster.loads[1].resources = {.threads = 3, .memory_bytes = 200 * kMiB};
    const LoadReport report = cluster.Run();
    EXPECT_EQ(report.resumed, !append);
    EXPECT_EQ(report.summary.skipped_files, 3);
    ASSERT_EQ(LoadAlone(load), "");
    ExpectTheImageOfOneProcess();
  }
}

TEST_F(Ranks, AnErrorOnAnyRankIsReportedAndResumesOnAnyNumber) {
  TestLoad load =
      Loading({folder_.Write("a.trig", Joined(TextMaker(1, Syntax::kTriG, false).Lines(100)))});
  load.plan.recovery.interval_seconds = 1e-6;
  ASSERT_EQ(LoadAlone(load), "");
  int named = 0;
  int resumed = 0;
  for (uint64_t trial = 0;; ++trial) {
    SCOPED_TRACE(trial);
    FaultyFiles files(empty_.path());
    files.Arm(Fault::kIoError, trial * trial);
    Cluster cluster(load, 3);
    cluster.files[2] = &files;
    const std::string error = cluster.Failure();
    if (!files.struck()) break;
    named += Contains(error, "Input/output error (rank 2 on here)") ? 1 : 0;
    resumed += (trial % 2 == 0 ? load.Run() : Cluster(load, 2).Run()).resumed ? 1 : 0;
    ExpectTheImageOfOneProcess();
  }
  EXPECT_GT(named, 3);
  EXPECT_GT(resumed, 3);
}

TEST_F(Ranks, ALargeStatementThatIsWantedNoLongerGivesWayToAnother) {
  const std::string text = "<urn:s> <urn:p> \"" + std::string(2 * kMiB, 'x') + "\" .\n";
  const std::vector<Input> inputs{{{folder_.Write("a.nt", text), text.size()}},
                                  {{folder_.Write("b.nt", text), text.size()}}};
  Progress progress;
  Job job(LocalFileSystem(), progress, {.threads = 1, .memory_bytes = kMinMemoryBytes});
  Workspace workspace(job, image_, {});
  const ParseOptions options;
  ParseContext context{workspace, inputs, options, ParseBudget(job, inputs.size())};
  ParseState state{.next_input = inputs.size()};
  Crew crew(context);
  Scheduler scheduler(context, state, crew);
  Scheduler::Supplies supplies{{{.input = 1}}, UINT64_MAX};
  const Stopwatch waited;
  scheduler.TakeInputsFrom([&](bool, uint64_t) {
    if (waited.seconds() > 60) progress.RequestStop();  // A failure, rather than a hang.
    return Scheduler::Supplies{std::exchange(supplies.inputs, {}), supplies.wanted_inputs};
  });
  Task task(workspace.scratch());
  // A round of no time takes one piece.
  while (context.parsed_bytes < text.size() * 3 / 4) scheduler.RunRound(task, 0, [] {});

  // The news of a failure on another rank, which a rank asks for twice a second.
  supplies = {{{.input = 0}}, 1};
  std::this_thread::sleep_for(std::chrono::milliseconds(550));
  scheduler.RunRound(task, 1e9, [] {});
  EXPECT_TRUE(scheduler.finished());
  EXPECT_EQ(context.parsed_statements, 1);
  ASSERT_EQ(state.cursors.size(), 1);
  EXPECT_EQ(state.cursors[0].input, 1);
}

TEST_F(Ranks, APowerCutOnAllRanksResumesToTheSameImage) {
  const std::string path = folder_.Write("a.nq", RandomQuads(1, 40));
  FaultTrials trials;
  trials.stride = 13;
  trials.run = [&](FileSystem& files, const std::string& image) {
    TestLoad load = Loading({path});
    load.plan.image = image;
    load.plan.recovery.interval_seconds = 1e-6;
    Cluster cluster(load, 2);
    cluster.files.assign(2, &files);
    cluster.Run();
    // Finding damage and making up for it would hide a missing sync.
    const std::string& said = cluster.loads[0].messages;
    if (Contains(said, "damaged")) throw std::runtime_error(said);
  };
  EXPECT_EQ(trials.FirstBreach(Fault::kPowerCut), "");
}

TEST_F(Ranks, ADamagedChunkIsParsedAgain) {
  TestLoad load =
      Loading({folder_.Write("a.nq", RandomQuads(1, 200)), folder_.Write("b.nq", "oops")});
  ASSERT_NE(Cluster(load, 2).Failure(), "");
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
  Cluster cluster(load, 3);
  cluster.Run();
  EXPECT_TRUE(Contains(cluster.loads[0].messages, "damaged at offset"));
  ASSERT_EQ(LoadAlone(load), "");
  ExpectTheImageOfOneProcess();
}

TEST_F(Ranks, ARankWithAnotherJobIsNamedBeforeAnyWork) {
  const TestLoad load = Loading({folder_.Write("a.nq", RandomQuads(1, 20))});
  const auto failure_with = [&](const std::function<void(TestLoad&)>& change) {
    Cluster cluster(load, 3);
    change(cluster.loads[1]);
    std::string error = cluster.Failure();
    EXPECT_TRUE(Contains(error, "(rank 1 on here)")) << error;
    EXPECT_FALSE(LocalFileSystem().Stat(WorkPathOf(image_)));
    return error;
  };
  EXPECT_TRUE(Contains(failure_with([&](TestLoad& other) { other.paths = {folder_ / "gone.nq"}; }),
                       "gone.nq: cannot open"));
  EXPECT_TRUE(
      Contains(failure_with([&](TestLoad& other) { other.paths = {folder_.Write("b.nq", "")}; }),
               "b.nq: this is not the input"));
  EXPECT_TRUE(Contains(failure_with([](TestLoad& other) { other.plan.parse.lenient = true; }),
                       "--lenient differs"));
}

TEST_F(Ranks, ASilentRankEndsTheJobOnAll) {
  TestLoad load = Loading({folder_.Write("a.nq", RandomQuads(1, 300))});
  Cluster cluster(load, 3);
  cluster.timeout_seconds = 1;
  cluster.mail.cut_off = 2;
  cluster.mail.packets_left = 50;
  EXPECT_TRUE(Contains(cluster.Failure(), "no message from rank 2 on here"));
  Cluster(load, 2).Run();
  ASSERT_EQ(LoadAlone(load), "");
  ExpectTheImageOfOneProcess();
}

TEST_F(Ranks, ALeaderThatHasLostItsLockLeavesTheNextAttemptAlone) {
  TestLoad load =
      Loading({folder_.Write("a.nq", RandomQuads(1, 100)), folder_.Write("b.nq", "oops")});
  ASSERT_NE(load.Failure(), "");
  folder_.Write("b.nq", "");
  const std::string work = WorkPathOf(image_);
  std::string journal;
  // The old leader's first message comes once it has opened the workspace, and it then stalls.
  const auto take_over = [&](const std::string&) {
    if (!journal.empty()) return;
    LocalFileSystem().Remove(JoinPath(work, "lock"));
    TestLoad later = Loading({load.paths[0], folder_.Write("c.nq", "oops")});
    EXPECT_TRUE(Contains(later.Failure(), "c.nq:1:1"));
    journal = ReadFile(LocalFileSystem(), JoinPath(work, "journal"));
  };
  Cluster cluster(load, 2);
  cluster.loads[0].on_message = take_over;
  EXPECT_NE(cluster.Failure(), "");
  EXPECT_TRUE(ReadFile(LocalFileSystem(), JoinPath(work, "journal")) == journal);

  load.paths[1] = folder_.Write("c.nq", RandomQuads(2, 5));
  EXPECT_EQ(load.Run().parsed_bytes, folder_.Read("c.nq").size());
  ASSERT_EQ(LoadAlone(load), "");
  ExpectTheImageOfOneProcess();
}

}  // namespace
}  // namespace ingot
