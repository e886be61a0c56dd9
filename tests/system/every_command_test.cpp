// Each command that writes an image is stopped at its file operations in turn, on a few statements.

#include <gtest/gtest.h>

#include "loader/mapping/mapped_database.h"
#include "tests/support/loader/loading.h"
#include "tests/support/tamper_trials.h"
#include "tools/storage/edit/edit.h"
#include "tools/storage/repair/repair.h"

namespace ingot {
namespace {

// With blank nodes, a change that is made twice gives another image.
constexpr const char* kOldStatements =
    "<urn:s> <urn:p> <<( _:n <urn:x:p> _:m )>> <urn:g> .\n<urn:s> <urn:x:p> _:n .\n"
    "<urn:s> <urn:q> \"1\"^^<http://www.w3.org/2001/XMLSchema#integer> .\n";

class EveryCommand : public testing::TestWithParam<std::string> {
 protected:
  EveryCommand() { WriteSources(true); }

  FolderContent ImageOf(const std::string& statements) {
    TestLoad load(folder_ / "made", {folder_.Write("made.nq", statements)});
    load.plan.replace = true;
    load.Run();
    return ContentOf(load.plan.image);
  }

  FolderContent ImageAtTheStart() {
    const bool makes_one = GetParam() == "load" || GetParam() == "salvage";
    return makes_one ? FolderContent() : ImageOf(kOldStatements);
  }

  void WriteSources(bool original) {
    const std::string statements =
        original ? "<urn:s> <urn:q> \"1\"^^<http://www.w3.org/2001/XMLSchema#integer> .\n"
                   "_:b <urn:p> <urn:o> .\n"
                 : "<urn:t> <urn:p> <urn:other> .\n";
    folder_.Write("input.nq", statements);
    folder_.Write("table.csv", original ? "a,b\n1,2\n" : "a,b\n3,44\n");
    RemoveTree(LocalFileSystem(), folder_ / "source");
    for (const auto& [name, bytes] : ImageOf(statements)) folder_.Write("source/" + name, bytes);
  }

  void Run(FileSystem& files, const std::string& image, const RecoveryOptions& recovery) {
    Progress progress;
    Job job(files, progress, {.threads = 1, .memory_bytes = kMinMemoryBytes, .temp = Temp()});
    uint64_t passed_over = 0;
    const std::vector<Input> inputs = FindLoadInputs(files, {folder_ / "input.nq"}, passed_over);
    const EditPlan edit{.image = image, .recovery = recovery};
    LoadPlan plan{.image = image, .replace = true, .recovery = recovery};
    const std::string& command = GetParam();
    if (command == "rebuild") {
      Rebuild(edit, {.build = {"pso", "literals"}}, job);
    } else if (command == "replace") {
      Replace(edit, "urn:x:p", "urn:a", job);
    } else if (command == "remove") {
      Remove(edit, inputs, {.shared_blank_nodes = true}, job);
    } else if (command == "remove_graph") {
      Remove(edit, {}, {.graph = "urn:g"}, job);
    } else if (command == "compact") {
      Compact(edit, job);
    } else if (command == "salvage") {
      Salvage(job, folder_ / "source", image);
    } else if (command == "merge") {
      plan.images = {folder_ / "source", image};
      Load(plan, job);
    } else if (command == "map") {
      plan.parse.base = "http://example.org/";
      mapping::MappedDatabase database({.database = folder_ / "table.csv"}, plan.parse, job);
      database.AddInputs(plan.parse, plan.inputs, plan.recovery.option_fingerprint);
      Load(plan, job);
    } else {
      plan.inputs = inputs;
      plan.append = command == "append";
      plan.replace = command == "load_force";
      Load(plan, job);
    }
  }

  // Salvage's scratch space would otherwise lie in the system's folder.
  std::string Temp() const { return GetParam() == "salvage" ? folder_ / "temp" : ""; }

  TestFolder folder_{TestFolder::kInMemory};
};

TEST_P(EveryCommand, IsAtomicAndIsDoneExactlyOnce) {
  RecoveryOptions recovery;
  FaultTrials trials{.before = ImageAtTheStart(), .twice = true, .stride = 11};
  trials.run = [&](FileSystem& files, const std::string& image) { Run(files, image, recovery); };
  EXPECT_EQ(trials.FirstViolation(Fault::kNoSpace), "");
  recovery.interval_seconds = 0;
  EXPECT_EQ(trials.FirstViolation(Fault::kPowerCut), "");
}

TEST_P(EveryCommand, NeverPublishesWhatWasDamagedOrReplacedBetweenAttempts) {
  TamperTrials trials{
      .before = ImageAtTheStart(),
      .other = ImageOf(RandomQuads(1, 3) + kOldStatements),
      .run = [&](FileSystem& files, const std::string& image,
                 bool restart) { Run(files, image, {.interval_seconds = 0, .restart = restart}); },
  };
  const std::set<std::string> without_source{"rebuild", "replace", "remove_graph", "compact"};
  if (!without_source.contains(GetParam())) {
    trials.write_source = [&](bool original) { WriteSources(original); };
  }
  EXPECT_EQ(trials.FirstViolation(1), "");
}

INSTANTIATE_TEST_SUITE_P(, EveryCommand,
                         testing::Values("load", "load_force", "append", "merge", "map", "rebuild",
                                         "replace", "remove", "remove_graph", "compact", "salvage"),
                         [](const auto& test) { return test.param; });

}  // namespace
}  // namespace ingot
