// tests/peers/test_hdt.py compares the bytes of the index with those that hdt-cpp writes.

#include <algorithm>
#include <random>

#include "base/path.h"
#include "tests/support/fault_trials.h"
#include "tests/tools/export/export_fixture.h"

namespace ingot {
namespace {

using Numbers = std::vector<uint64_t>;

// Decodes the bitmaps (B) and sequences (S) that follow the control information of `format`.
std::vector<Numbers> Decode(std::string_view file, std::string_view format,
                            std::string_view kinds) {
  size_t at = file.find('\0', file.find(format) + format.size() + 1) + 3;
  const auto byte = [&](size_t offset) { return uint64_t{static_cast<uint8_t>(file.at(offset))}; };
  std::vector<Numbers> pieces;
  for (const char kind : kinds) {
    const uint64_t width = kind == 'B' ? 1 : byte(++at);
    uint64_t count = 0;
    for (int shift = 0; shift == 0 || byte(at) < 0x80; shift += 7)
      count |= (byte(++at) & 0x7f) << shift;
    at += 2;
    Numbers& numbers = pieces.emplace_back(count);
    for (uint64_t bit = 0; bit < count * width; ++bit) {
      numbers[bit / width] |= (byte(at + bit / 8) >> bit % 8 & 1) << bit % width;
    }
    at += std::max<uint64_t>((count * width + 7) / 8, kind == 'B' ? 1 : 0) + 4;
  }
  EXPECT_EQ(at, file.size());
  return pieces;
}

std::vector<Numbers> ModelIndexOf(std::string_view hdt) {
  const std::vector<Numbers> triples = Decode(hdt, "#triplesBitmap>", "BBSS");
  std::set<std::array<uint64_t, 3>> by_object;
  std::set<std::array<uint64_t, 3>> by_predicate;
  Numbers counts;
  for (size_t i = 0, pair = 0; i < triples[3].size(); pair += triples[1][i++]) {
    const uint64_t predicate = triples[2][pair];
    by_object.insert({triples[3][i], predicate, pair});
    by_predicate.insert({predicate, 0, pair});
    counts.resize(std::max(counts.size(), predicate));
    ++counts[predicate - 1];
  }
  std::vector<Numbers> pieces;
  for (const auto& entries : {by_object, by_predicate}) {
    Numbers ends;
    Numbers pairs;
    for (auto entry = entries.begin(); entry != entries.end(); ++entry) {
      const auto next = std::next(entry);
      ends.push_back(next == entries.end() || (*next)[0] != (*entry)[0] ? 1 : 0);
      pairs.push_back((*entry)[2]);
    }
    pieces.insert(pieces.end(), {ends, pairs});
  }
  pieces.push_back(counts);
  return pieces;
}

// Some pairs have hundreds of triples, so that they span several tasks.
std::string RandomTriples(int count) {
  std::mt19937 random(1);
  std::string text;
  for (int i = 0; i < count; ++i) {
    const uint64_t subject = i % 2 == 0 ? 0 : random() % 300;
    const uint64_t predicate = random() % (i % 2 == 0 ? 2 : 9);
    text += fmt::format("<x:r{}> <x:p{}> <x:r{}> .\n", subject, predicate, random() % 900);
  }
  return text;
}

using SideIndexTest = ExportTest;

TEST_F(SideIndexTest, EqualsTheModelWithAnyDivisionIntoTasks) {
  for (const int count : {0, 1, 2, 64, 3000}) {
    SCOPED_TRACE(count);
    const Image image = LoadText(RandomTriples(count));
    const std::string hdt = ExportToString(image, "a.hdt");
    ASSERT_FALSE(files_.Stat(folder_ / "a.hdt.index.v1-1"));
    EXPECT_TRUE(ExportToString(image, "a.hdt", {.hdt_index = true}) == hdt);
    const std::string index = folder_.Read("a.hdt.index.v1-1");
    EXPECT_EQ(report_.bytes, hdt.size() + index.size());
    EXPECT_EQ(Decode(index, "#indexFoQ>", "BSBSS"), ModelIndexOf(hdt));
    const Tuning small{.max_fan_in = 3, .min_task_items = 7, .max_map_bytes = 1};
    EXPECT_TRUE(ExportToString(image, "a.hdt", {.hdt_index = true, .resolve = {.tuning = small}}) ==
                hdt);
    EXPECT_TRUE(folder_.Read("a.hdt.index.v1-1") == index);
  }
}

TEST_F(SideIndexTest, RequiresAnUncompressedHdtFileAndKeepsNoUselessWork) {
  const Image image = LoadText("<x:s> <x:p> <<( <x:s> <x:p> <x:o> )>> .\n");
  folder_.Write("out/other", "");
  for (const std::string name : {"out/a.hdt.gz", "out/a.nq"}) {
    EXPECT_THROW(ExportToString(image, name, {.hdt_index = true}), UsageError);
  }
  EXPECT_THROW(Export(job_, image, {.format = "hdt", .hdt_index = true}), UsageError);
  EXPECT_THROW(ExportToString(image, "out/a.hdt", {.hdt_index = true, .recovery = {0}}), Error);
  EXPECT_EQ(files_.List(folder_ / "out").size(), 1);
}

TEST_F(SideIndexTest, AfterAFaultOtherThreadsAndMemoryResumeButAnotherImageDoesNot) {
  const Image image = LoadText(RandomTriples(400));
  const Image other = LoadText(RandomTriples(3));
  ExportOptions options{.hdt_index = true, .recovery = {0}, .resolve = {.tuning = {512, 50}}};
  const FolderContent expected{{"a.hdt", ExportToString(image, "a.hdt", options)},
                               {"a.hdt.index.v1-1", folder_.Read("a.hdt.index.v1-1")}};
  int resumed = 0;
  for (uint64_t operation = 0;; operation += 23) {
    SCOPED_TRACE(operation);
    const TestFolder out(TestFolder::kInMemory);
    options.output = out / "a.hdt";
    FaultInjectingFileSystem faulty(out.path());
    faulty.Arm(Fault::kKill, operation);
    try {
      Job job(faulty, progress_, {1, 2 * kMinMemoryBytes});
      Export(job, image, options);
      break;
    } catch (const Error&) {
      ASSERT_TRUE(faulty.triggered());
    }
    if (resumed == 1) {
      EXPECT_THROW(Export(job_, other, options), Error);
    }
    messages_.clear();
    Job job(files_, progress_, {3, kMinMemoryBytes});
    Export(job, image, options);
    resumed += messages_.starts_with("Resuming") ? 1 : 0;
    ASSERT_TRUE(ContentOf(out.path()) == expected);
  }
  EXPECT_GT(resumed, 5);
}

TEST_F(SideIndexTest, AfterAnyFaultARerunGivesTheSameFilesAndLeavesNoOthers) {
  const Image image = LoadText(RandomTriples(10));
  ExportOptions options{.hdt_index = true};
  FaultTrials trials{.before = {{"other", ""}}, .twice = true, .stride = 7};
  trials.run = [&](FileSystem& files, const std::string& folder) {
    options.output = JoinPath(folder, "a.hdt");
    Job job(files, progress_, {1, kMinMemoryBytes});
    Export(job, image, options);
  };
  for (const Fault fault : {Fault::kIoError, Fault::kShortWrite}) {
    EXPECT_EQ(trials.FirstViolation(fault), "");
  }
  options.recovery.interval_seconds = 0;
  for (const Fault fault : {Fault::kPowerCut, Fault::kPowerCutKeepNames}) {
    EXPECT_EQ(trials.FirstViolation(fault), "");
  }
}

TEST_F(SideIndexTest, NoFaultLeavesAnIndexBesideAnotherFile) {
  const Image image = LoadText(RandomTriples(10));
  const std::string hdt = ExportToString(image, "a.hdt", {.hdt_index = true});
  const std::string index = folder_.Read("a.hdt.index.v1-1");
  for (const Fault fault : {Fault::kPowerCutKeepNames, Fault::kPowerCutKeepLastRename}) {
    bool struck = true;
    for (uint64_t operation = 0; struck; ++operation) {
      SCOPED_TRACE(operation);
      const TestFolder out(TestFolder::kInMemory);
      for (const char* name : {"a.hdt", "a.hdt.index.v1-1", "a.hdt.pos.idx"})
        out.Write(name, "old");
      FaultInjectingFileSystem faulty(out.path());
      faulty.Arm(fault, operation);
      try {
        Job job(faulty, progress_, {1, kMinMemoryBytes, folder_ / "temp"});
        Export(job, image, {.output = out / "a.hdt", .hdt_index = true});
      } catch (const Error&) {
        ASSERT_TRUE(faulty.triggered());
      }
      struck = faulty.triggered();
      faulty.Reboot();
      FolderContent found = ContentOf(out.path());
      const bool is_old = found["a.hdt"] == "old";
      ASSERT_TRUE(is_old || (found["a.hdt"] == hdt && !found.contains("a.hdt.pos.idx")));
      if (found.contains("a.hdt.index.v1-1") || !struck) {
        ASSERT_EQ(found["a.hdt.index.v1-1"], is_old ? "old" : index);
      }
    }
  }
}

}  // namespace
}  // namespace ingot
