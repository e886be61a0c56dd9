// Tests resuming a load after its options, its inputs or its work files have changed.

#include "runtime/resume.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <gtest/gtest.h>
#include <sys/stat.h>

#include <thread>

#include "format/stream/compress.h"
#include "tests/support/loader/loading.h"

namespace ingot {
namespace {

class Resume : public testing::Test {
 protected:
  std::vector<std::string> WriteFiles(size_t count, size_t statements) {
    std::vector<std::string> paths;
    for (size_t i = 0; i < count; ++i) {
      paths.push_back(folder_.Write(fmt::format("{:02}.nq", i),
                                    RandomQuads(i, statements) + "_:b <urn:p> <urn:o> .\n"));
    }
    return paths;
  }

  TestLoad NewLoad(const std::vector<std::string>& paths) {
    TestLoad load(image_, paths);
    load.plan.parse.chunk_statements = 70;
    load.plan.tuning.fragment_bytes = 2000;
    return load;
  }

  // Kills `load` after each checkpoint, until a checkpoint is in `phase`.
  void KillInPhase(TestLoad load, const std::string& phase, uint64_t percent = 0) {
    load.plan.recovery.interval_seconds = 0;
    for (;;) {
      FaultInjectingFileSystem files(unused_folder_.path());
      files.KillAfterCommit();
      ASSERT_NE(load.RunForError(files), "");
      const std::optional<JobState> state = FindUnfinishedWork(LocalFileSystem(), image_)->state;
      if (state && state->phase.starts_with(phase) && state->percent >= percent) return;
    }
  }

  // Kills `load` at the first operation after which the image exists.
  void KillOncePublished(TestLoad load) {
    load.plan.recovery.restart = true;
    for (uint64_t operation = 0; !LocalFileSystem().Stat(image_); ++operation) {
      RemoveTree(LocalFileSystem(), WorkPathOf(image_));
      FaultInjectingFileSystem files(unused_folder_.path());
      files.Arm(Fault::kKill, operation);
      ASSERT_NE(load.RunForError(files), "");
    }
  }

  void ExpectTheImageOfACleanLoad(TestLoad load) {
    load.plan.image = folder_ / "clean";
    load.plan.replace = true;
    load.Run();
    EXPECT_TRUE(ContentOf(image_) == ContentOf(load.plan.image));
    EXPECT_FALSE(LocalFileSystem().Stat(WorkPathOf(image_)));
  }

  // Returns the path of the oldest temporary file.
  std::string FirstTemporaryFile() {
    return WorkPathOf(image_) + "/" + LocalFileSystem().List(WorkPathOf(image_))[0];
  }

  static void FlipBit(const std::string& path) {
    std::string bytes = ReadFile(LocalFileSystem(), path);
    bytes[bytes.size() / 3] ^= 4;
    WriteFile(LocalFileSystem(), path, bytes);
  }

  TestFolder folder_{TestFolder::kInMemory};
  TestFolder unused_folder_;
  std::string image_ = folder_ / "image";
};

TEST_F(Resume, WorkBeforeACorrectedFileIsRetained) {
  TestLoad load = NewLoad(WriteFiles(10, 100));
  load.resources.threads = 3;
  folder_.Write("08.nq", RandomQuads(77, 100) + "oops\n");
  EXPECT_TRUE(Contains(load.RunForError(), "08.nq:101:1: error"));
  const std::string corrected = RandomQuads(78, 50);
  folder_.Write("08.nq", corrected);
  const LoadReport report = load.Run();
  EXPECT_TRUE(report.resumed);
  EXPECT_LE(report.parsed_bytes, corrected.size() + folder_.Read("09.nq").size());
  EXPECT_TRUE(Contains(load.messages, "08.nq has changed"));
  ExpectTheImageOfACleanLoad(load);
}

TEST_F(Resume, ABadFileMayBeLeftOutOrSkippedInstead) {
  for (const bool left_out : {true, false}) {
    TestLoad load = NewLoad(WriteFiles(4, 100));
    load.plan.replace = true;
    folder_.Write("02.nq", RandomQuads(77, 100) + "oops\n" + RandomQuads(78, 9));
    ASSERT_NE(load.RunForError(), "");
    if (left_out) {
      load.paths.erase(load.paths.begin() + 2);
    } else {
      load.plan.parse.on_error = OnError::kSkipFile;
    }
    EXPECT_TRUE(load.Run().resumed);
    ExpectTheImageOfACleanLoad(load);
  }
}

TEST_F(Resume, SkippedInputIsCountedOnceAfterResuming) {
  for (const OnError on_error : {OnError::kSkipFile, OnError::kSkipStatement}) {
    TestLoad load = NewLoad(WriteFiles(3, 50));
    folder_.Write("01.nq", RandomQuads(77, 100) + "oops\n" + RandomQuads(78, 100));
    load.plan.parse.on_error = on_error;
    load.plan.replace = true;
    KillInPhase(load, "sort");
    const ParseSummary summary = load.Run().summary;
    EXPECT_EQ(summary.skipped_files + summary.rejected, 1);
    ExpectTheImageOfACleanLoad(load);
  }
}

TEST_F(Resume, OtherOptionsOrInputsAreNamedAndNeverMixedIn) {
  const TestLoad load = NewLoad(WriteFiles(3, 100));
  KillInPhase(load, "parse", 50);
  TestLoad other = load;
  other.paths[0] = load.paths[1];
  EXPECT_TRUE(Contains(other.RunForError(), "from " + load.paths[1] + " on"));
  other = load;
  other.plan.parse.graph = "urn:g";
  EXPECT_TRUE(Contains(other.RunForError(), "--graph was not set and is now urn:g"));
  other.plan.recovery.restart = true;
  EXPECT_FALSE(other.Run().resumed);
  ExpectTheImageOfACleanLoad(other);
}

TEST_F(Resume, EveryOptionThatAffectsTheImageMustStayTheSame) {
  TestLoad load = NewLoad(WriteFiles(2, 100));
  // Work done with --on-error stop remains valid under any --on-error or --lenient, so avoid that.
  load.plan.parse.on_error = OnError::kSkipStatement;
  KillInPhase(load, "parse", 50);
  const std::pair<std::string, void (*)(LoadPlan&)> changes[] = {
      {"--format", [](LoadPlan& plan) { plan.parse.syntax = Syntax::kNQuads; }},
      {"--encoding", [](LoadPlan& plan) { plan.parse.encoding = "latin1"; }},
      {"--base", [](LoadPlan& plan) { plan.parse.base = "http://example.org/"; }},
      {"--graph-per-file", [](LoadPlan& plan) { plan.parse.graph_per_file = true; }},
      {"--shared-blank-nodes", [](LoadPlan& plan) { plan.parse.shared_blank_nodes = true; }},
      {"--on-error", [](LoadPlan& plan) { plan.parse.on_error = OnError::kSkipFile; }},
      {"--lenient", [](LoadPlan& plan) { plan.parse.lenient = true; }},
      {"--verify", [](LoadPlan& plan) { plan.parse.verify = true; }},
      {"--context urn:c", [](LoadPlan& plan) { plan.parse.contexts["urn:c"] = "{}"; }},
      {"--indexes", [](LoadPlan& plan) { plan.indexes = {"spo"}; }},
      {"--ruleset", [](LoadPlan& plan) { plan.inference.ruleset = "rdfs"; }},
      {"--append", [](LoadPlan& plan) { plan.append = true; }},
      {"the setting a", [](LoadPlan& plan) { plan.settings["a"] = "b"; }},
  };
  for (const auto& [option, change] : changes) {
    TestLoad other = load;
    change(other.plan);
    const std::string message = other.RunForError();
    ASSERT_TRUE(Contains(message, option + " was ")) << option << ": " << message;
  }
  EXPECT_TRUE(load.Run().resumed);
}

TEST_F(Resume, AChangedInputIsDetectedBySizeOrTimeAlone) {
  const auto write = [&](const std::string& value, time_t seconds) {
    const std::string path = folder_.Write("00.nq", "<urn:s> <urn:p> \"" + value + "\" .\n");
    const timespec times[] = {{seconds, 0}, {seconds, 0}};
    ASSERT_EQ(utimensat(AT_FDCWD, path.c_str(), times, 0), 0);
  };
  for (const bool same_size : {true, false}) {
    TestLoad load = NewLoad(WriteFiles(3, 100));
    load.plan.replace = true;
    write("old", 1000);
    KillInPhase(load, "parse", 30);
    same_size ? write("new", 1001) : write("longer", 1000);
    EXPECT_TRUE(load.Run().resumed);
    EXPECT_TRUE(Contains(load.messages, "00.nq has changed")) << load.messages;
    ExpectTheImageOfACleanLoad(load);
  }
}

TEST_F(Resume, AnInputThatChangedAfterItWasMergedNeedsARestart) {
  TestLoad load = NewLoad(WriteFiles(2, 100));
  KillInPhase(load, "sort");
  folder_.Write("00.nq", RandomQuads(5, 10));
  const std::string message = load.RunForError();
  EXPECT_TRUE(Contains(message, "00.nq has changed") && Contains(message, "--restart")) << message;
}

TEST_F(Resume, AFileThatGrowsDuringALoadIsNotPartlyPublished) {
  const std::string text = RandomQuads(1, 10) + "#" + std::string(kMiB, ' ') + "\n";
  TestLoad load(image_, {folder_.Write("a.nq", text)});
  uint64_t skipped = 0;
  load.plan.inputs = FindLoadInputs(LocalFileSystem(), load.paths, skipped);
  folder_.Write("a.nq", text + RandomQuads(2, 10));
  try {
    Progress progress;
    Job job(LocalFileSystem(), progress, load.resources);
    Load(load.plan, job);
    FAIL() << "the load succeeded";
  } catch (const Error& error) {
    EXPECT_TRUE(Contains(error.what(), "a.nq: the file changed while")) << error.what();
  }
  EXPECT_FALSE(LocalFileSystem().Stat(image_));
  load.Run();
  ExpectTheImageOfACleanLoad(load);
}

TEST_F(Resume, ADamagedJournalNamesRestart) {
  TestLoad load = NewLoad(WriteFiles(2, 100));
  KillInPhase(load, "sort");
  FlipBit(WorkPathOf(image_) + "/journal");
  const std::string message = load.RunForError();
  EXPECT_TRUE(Contains(message, "journal: damaged") && Contains(message, "--restart")) << message;
}

TEST_F(Resume, AFinishedAppendIsNotRepeatedEvenWithRestart) {
  TestLoad load = NewLoad(WriteFiles(1, 10));
  load.plan.append = true;
  KillOncePublished(load);
  load.plan.recovery.restart = true;
  EXPECT_EQ(load.Run().parsed_bytes, 0);
  EXPECT_TRUE(Contains(load.messages, "had finished")) << load.messages;
  load.plan.append = false;
  ExpectTheImageOfACleanLoad(load);
}

TEST_F(Resume, AFinishedJobWhoseImageWasDamagedDoesNotReportSuccess) {
  TestLoad load = NewLoad(WriteFiles(1, 10));
  KillOncePublished(load);
  const std::string part = image_ + "/" + LocalFileSystem().List(image_)[0];
  const std::string intact = ReadFile(LocalFileSystem(), part);
  FlipBit(part);
  const std::string message = load.RunForError();
  EXPECT_TRUE(Contains(message, part) && Contains(message, "ingot repair")) << message;
  WriteFile(LocalFileSystem(), part, intact);
  EXPECT_EQ(load.Run().parsed_bytes, 0);
  ExpectTheImageOfACleanLoad(load);
}

TEST_F(Resume, AnImageThatIsReplacedDuringAJobIsNotOverwritten) {
  TestLoad other(folder_ / "other", {folder_.Write("other.nq", RandomQuads(9, 5))});
  other.Run();
  const FolderContent others = ContentOf(other.plan.image);
  TestLoad load = NewLoad(WriteFiles(1, 10));
  KillInPhase(load, "sort");
  load.on_message = [&](const std::string&) {
    if (!LocalFileSystem().Stat(image_)) LocalFileSystem().Rename(other.plan.image, image_);
  };
  EXPECT_TRUE(Contains(load.RunForError(), "was replaced while"));
  EXPECT_TRUE(ContentOf(image_) == others);
}

TEST_F(Resume, WithoutLocksAWriterMustOptInAndStopsForALaterOne) {
  TestLoad load = NewLoad(WriteFiles(1, 10));
  FaultInjectingFileSystem files(unused_folder_.path());
  files.RefuseLocks();
  const std::string message = load.RunForError(files);
  EXPECT_TRUE(Contains(message, "flock") && Contains(message, "INGOT_NO_LOCK=1")) << message;
  EXPECT_FALSE(LocalFileSystem().Stat(WorkPathOf(image_)));

  KillInPhase(load, "sort");
  setenv("INGOT_NO_LOCK", "1", 1);
  TestLoad later = load;
  later.plan.recovery.restart = true;
  load.on_message = [&](const std::string&) { later.Run(files); };
  EXPECT_NE(load.RunForError(files), "");
  unsetenv("INGOT_NO_LOCK");
  ExpectTheImageOfACleanLoad(later);
}

TEST_F(Resume, ThreadsMemoryAndTempMayDifferInEveryPhase) {
  TestLoad load = NewLoad(WriteFiles(2, 150));
  for (const std::string phase : {"parse", "merge terms", "sort", "merge statements"}) {
    load.resources.temp = folder_ / ("temp " + phase);
    load.resources.memory_bytes += 32 * kMiB;
    KillInPhase(load, phase, 20);
  }
  load.resources = {.threads = 3, .memory_bytes = kMinMemoryBytes};
  EXPECT_EQ(load.Run().parsed_bytes, 0);
  ExpectTheImageOfACleanLoad(load);
  EXPECT_TRUE(LocalFileSystem().List(folder_ / "temp parse").empty());
}

TEST_F(Resume, TheParsedPartOfACompressedFileIsNotParsedAgain) {
  const std::string text = RandomQuads(3, 400);
  TestLoad load =
      NewLoad({folder_.Write("a.nq.gz", Compressor(Compression::kGzip).Compress(text))});
  KillInPhase(load, "parse");
  EXPECT_LT(load.Run().parsed_bytes, text.size());
  ExpectTheImageOfACleanLoad(load);
}

TEST_F(Resume, AReaderResumesAfterItsLastBatch) {
  std::string text =
      R"(<r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="urn:">)";
  for (int i = 0; i < 900; ++i) text += fmt::format("<T><p>{:<2000}</p></T>", i);
  TestLoad load(image_, {folder_.Write("a.rdf", text + "</r:RDF>")});
  KillInPhase(load, "parse");
  EXPECT_EQ(load.Run().duplicates, 0);
  ExpectTheImageOfACleanLoad(load);
}

TEST_F(Resume, ADamagedOrMissingChunkIsParsedAgainAndNoOther) {
  for (const bool missing : {true, false}) {
    TestLoad load = NewLoad(WriteFiles(4, 60));
    load.plan.replace = true;
    KillInPhase(load, "parse", 100);
    const std::string path = FirstTemporaryFile();
    missing ? void(LocalFileSystem().Remove(path)) : FlipBit(path);
    EXPECT_EQ(load.Run().parsed_bytes, folder_.Read("00.nq").size());
    EXPECT_TRUE(Contains(load.messages, path + ": damaged at offset")) << load.messages;
    ExpectTheImageOfACleanLoad(load);
  }
}

TEST_F(Resume, UnrecoverableDamageExplainsWhyARestartIsNeeded) {
  TestLoad load = NewLoad(WriteFiles(2, 100));
  KillInPhase(load, "sort", 100);
  for (const std::string& name : LocalFileSystem().List(WorkPathOf(image_))) {
    if (name.ends_with(".tmp")) FlipBit(WorkPathOf(image_) + "/" + name);
  }
  EXPECT_TRUE(Contains(load.RunForError(), "its inputs were deleted. Add --restart"));
  WriteFile(LocalFileSystem(), WorkPathOf(image_) + "/journal", "not a journal");
  EXPECT_TRUE(Contains(load.RunForError(), "--restart"));
  load.plan.recovery.restart = true;
  load.Run();
  ExpectTheImageOfACleanLoad(load);
}

TEST_F(Resume, APipeResumesOnlyOnceItWasReadToItsEnd) {
  const std::string text = RandomQuads(1, 200);
  const std::string pipe = folder_ / "pipe.nq";
  ASSERT_EQ(mkfifo(pipe.c_str(), 0600), 0);
  TestLoad load = NewLoad({pipe});
  load.plan.recovery.interval_seconds = 0;
  const auto kill_at = [&](uint64_t operation) {
    const std::jthread writer([&] { WriteFile(LocalFileSystem(), pipe, text); });
    FaultInjectingFileSystem files(unused_folder_.path());
    files.Arm(Fault::kKill, operation);
    EXPECT_NE(load.RunForError(files), "");
    return FindUnfinishedWork(LocalFileSystem(), image_)->state.has_value();
  };
  ASSERT_FALSE(kill_at(25));
  for (uint64_t operation = 50; !kill_at(operation); operation += 25) {
  }
  EXPECT_TRUE(Contains(load.messages, "a pipe can't be resumed until"));
  EXPECT_EQ(load.Run().parsed_bytes, 0);
  EXPECT_TRUE(Contains(load.messages, "is not read again"));
  ExpectTheImageOfACleanLoad(NewLoad({folder_.Write("file.nq", text)}));
}

TEST_F(Resume, ASecondLoadIsRejectedWithoutAffectingTheFirst) {
  TestLoad load = NewLoad(WriteFiles(1, 10));
  {
    const auto first = WorkDirectory::Lock(LocalFileSystem(), WorkPathOf(image_), "");
    const std::string held = folder_.Write("image.ingot-work/0-0.tmp", "work");
    EXPECT_TRUE(Contains(load.RunForError(), "another Ingot process"));
    EXPECT_TRUE(LocalFileSystem().Stat(held));
  }
  load.Run();
  ExpectTheImageOfACleanLoad(load);
}

TEST_F(Resume, AFullDiskErrorNamesTheFileAndTheSpaceNeeded) {
  TestLoad load = NewLoad(WriteFiles(1, 100));
  FaultInjectingFileSystem files(unused_folder_.path());
  files.Arm(Fault::kShortWrite, 9);
  const std::string message = load.RunForError(files);
  EXPECT_TRUE(Contains(message, ".ingot-work/") && Contains(message, "MB more is needed"))
      << message;
  EXPECT_TRUE(load.Run().resumed);
}

}  // namespace
}  // namespace ingot
