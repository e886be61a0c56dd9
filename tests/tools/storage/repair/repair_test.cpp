#include "tools/storage/repair/repair.h"

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <random>

#include "loader/build/publish.h"
#include "loader/load.h"
#include "sortmerge/segments.h"
#include "tests/support/fault_trials.h"
#include "tests/support/folders.h"
#include "tools/export/export.h"
#include "tools/storage/scan/scan.h"

namespace ingot {
namespace {

constexpr uint64_t kStatements = 6000;

class ImageRepair : public testing::Test {
 protected:
  ImageRepair() {
    for (uint64_t i = 0; i < kStatements; ++i) {
      const std::string object =
          i % 2 == 0 ? fmt::format("\"{}\"^^<http://www.w3.org/2001/XMLSchema#integer>", i * 7919)
                     : fmt::format("<x:o{}>", i * i);
      quads_ += fmt::format("<x:s{}> <x:p{}> {} <x:g{}> .\n", i * i % 997, i % 7, object, i % 2);
    }
    uint64_t skipped = 0;
    manifest_ = Load({.image = image_,
                      .inputs = FindLoadInputs(files_, {folder_.Write("in.nq", quads_)}, skipped),
                      .indexes = {"pso", "pos", "cpso", "predicate-lists", "literals"}},
                     job_)
                    .manifest;
    original_ = ContentOf(image_);
  }

  std::string PartOf(const std::string& table) const {
    return manifest_.tables.at(table).table.parts[0].path;
  }
  void Overwrite(const std::string& name, const std::string& bytes) {
    folder_.Write("image/" + name, bytes);
  }
  void Delete(const std::string& name) { files_.Remove(image_ + "/" + name); }
  // Inverts the bytes from one percentage of a file to another.
  void Corrupt(const std::string& name, size_t from, size_t to) {
    std::string bytes = original_.at(name);
    for (size_t i = bytes.size() * from / 100; i < bytes.size() * to / 100; ++i) bytes[i] ^= -1;
    Overwrite(name, bytes);
  }

  void ExpectRepaired(RepairMethod remedy) {
    EXPECT_EQ(ScanImage(job_, image_).repair_method(), remedy);
    Repair(job_, image_);
    EXPECT_TRUE(ContentOf(image_) == original_);
    EXPECT_FALSE(files_.Stat(WorkPathOf(image_)));
  }

  std::vector<Row> RowsOf(const std::string& table) {
    const Image image = Image::Open(files_, image_);
    std::vector<Row> rows;
    RowCursor cursor(*image.Find(table));
    for (cursor.SeekOrdinal(0); !cursor.Peek().empty(); cursor.Skip(1))
      rows.push_back(cursor.Peek()[0]);
    return rows;
  }

  // Replaces the rows of a table, with valid checksums.
  void PublishRows(const std::string& name, const std::vector<Row>& all) {
    Workspace workspace(job_, image_, {});
    BuildAndPublish(workspace, image_, [&] {
      Rows rows(all.size());
      for (const Row& row : all) rows.Add(row);
      const KeyRange all_keys;
      KeyRangeWriter writer(all_keys, [&] { return files_.Create(folder_ / "forged"); });
      writer.Add(rows.span());
      Manifest manifest = manifest_;
      AddTable(workspace, name, std::move(writer).Finish(), manifest);
      return manifest;
    });
  }

  TestFolder folder_;
  std::string image_ = folder_ / "image";
  FileSystem& files_ = LocalFileSystem();
  Progress progress_;
  Job job_{files_, progress_, {2, kMinMemoryBytes, folder_ / "temp"}};
  std::string quads_;
  Manifest manifest_;
  FolderContent original_;
};

TEST_F(ImageRepair, AFlippedBitInAnyFileIsLocatedAndRestored) {
  ASSERT_TRUE(ScanImage(job_, image_).intact());
  std::mt19937 random(1);
  for (auto [name, bytes] : original_) {
    SCOPED_TRACE(name);
    const size_t offset = random() % bytes.size();
    bytes[offset] ^= 4;
    Overwrite(name, bytes);
    const ScanReport report = ScanImage(job_, image_);
    ASSERT_FALSE(report.intact());
    EXPECT_EQ(report.FirstDamage().path, image_ + "/" + name);
    EXPECT_EQ(report.FirstDamage().offset, offset);
    ExpectRepaired(RepairMethod::kParity);
  }
}

TEST_F(ImageRepair, FilesThatAreShortLongOrMissingAreRestored) {
  const std::string terms = PartOf("dictionary");
  Overwrite(terms, original_[terms].substr(0, original_[terms].size() - 20));
  Overwrite(PartOf("pos"), original_[PartOf("pos")] + "more");
  Delete(ParityName(PartOf("pso")));
  Delete("manifest");
  ExpectRepaired(RepairMethod::kParity);
}

TEST_F(ImageRepair, TwoDamagedManifestsCombineIntoAnIntactOne) {
  Corrupt("manifest", 10, 20);
  Corrupt(ManifestCopyName(original_["manifest"]), 50, 60);
  ExpectRepaired(RepairMethod::kParity);
}

TEST_F(ImageRepair, AllOtherTablesAreRebuiltFromOneIndex) {
  for (const char* table : {"pso", "pos", "counts", "predicate-lists", "literals"})
    Delete(PartOf(table));
  ExpectRepaired(RepairMethod::kRebuild);
}

TEST_F(ImageRepair, IndexesThatAreDamagedInDifferentPlacesCompleteEachOther) {
  Corrupt(PartOf("pso"), 1, 9);
  Corrupt(PartOf("pos"), 60, 70);
  Delete(PartOf("cpso"));
  ExpectRepaired(RepairMethod::kCombineIndexes);
}

TEST_F(ImageRepair, BeyondRepairNothingChangesAndSalvageKeepsTheRest) {
  Corrupt(PartOf("dictionary"), 10, 15);
  Corrupt("manifest", 50, 51);
  const FolderContent damaged = ContentOf(image_);
  EXPECT_EQ(ScanImage(job_, image_).repair_method(), RepairMethod::kImpossible);
  EXPECT_THROW(Repair(job_, image_), Error);
  const std::string saved = folder_ / "saved";
  const SalvageReport report = Salvage(job_, image_, saved);
  EXPECT_TRUE(ContentOf(image_) == damaged);
  EXPECT_THROW(Salvage(job_, image_, saved), Error);

  EXPECT_TRUE(ScanImage(job_, saved).intact());
  EXPECT_GT(report.loss.statements, 0);
  EXPECT_GE(report.statements, kStatements / 2);
  EXPECT_EQ(report.statements + report.loss.statements, kStatements);
  EXPECT_NE(report.loss.details.find("statements with <x:p6>"), std::string::npos);
  Export(job_, Image::Open(files_, saved), {.output = folder_ / "saved.nq"});
  const std::string text = folder_.Read("saved.nq");
  for (size_t at = 0, end = 0; at < text.size(); at = end) {
    end = text.find('\n', at) + 1;
    ASSERT_NE(quads_.find(text.substr(at, end - at)), std::string::npos);
  }
}

TEST_F(ImageRepair, SalvageOfARepairableImageIsTheOriginal) {
  Delete(PartOf("pso"));
  EXPECT_FALSE(Salvage(job_, image_, folder_ / "saved").loss.any());
  EXPECT_TRUE(ContentOf(folder_ / "saved") == original_);
}

TEST_F(ImageRepair, RepairRejectsALockedImageAndSurvivesAPowerCut) {
  Corrupt("manifest", 50, 51);
  Delete(ParityName(PartOf("pso")));
  {
    const Workspace writer(job_, image_, {});
    EXPECT_THROW(Repair(job_, image_), Error);
  }
  // Each attempt gets one operation further than the last.
  for (uint64_t operation = 0; ContentOf(image_) != original_; ++operation) {
    FaultInjectingFileSystem faulty(image_);
    Job job(faulty, progress_, {1, kMinMemoryBytes, folder_ / "temp"});
    faulty.Arm(Fault::kPowerCutKeepNames, operation);
    try {
      Repair(job, image_);
      ASSERT_TRUE(ContentOf(image_) == original_);
    } catch (const FileError&) {
      faulty.Reboot();
      ASSERT_LE(ScanImage(job_, image_).repair_method(), RepairMethod::kParity);
    }
  }
}

TEST_F(ImageRepair, TemporaryFilesOfAKilledRepairAreRemovedByTheNext) {
  const Resources resources{1, kMinMemoryBytes, folder_ / "temp"};
  Job next(files_, progress_, resources);
  const Workspace running_workspace(next);
  int with_leftovers = 0;
  for (uint64_t operation = 0;; operation += 3) {
    Delete(PartOf("cpso"));
    Delete(ParityName(PartOf("cpso")));
    FaultInjectingFileSystem faulty(image_);
    Job job(faulty, progress_, resources);
    faulty.Arm(Fault::kKill, operation);
    try {
      Repair(job, image_);
    } catch (const FileError&) {
      ASSERT_TRUE(faulty.triggered());
    }
    if (!faulty.triggered()) break;
    with_leftovers += files_.List(resources.temp).size() > 1 ? 1 : 0;
    Repair(next, image_);
    ASSERT_EQ(files_.List(resources.temp).size(), 1) << operation;
    ASSERT_TRUE(ContentOf(image_) == original_);
  }
  EXPECT_GT(with_leftovers, 0);
  EXPECT_TRUE(files_.Stat(running_workspace.scratch().directory().path()));
}

TEST_F(ImageRepair, ScanFindsInvalidContentWithValidChecksums) {
  struct Case {
    const char* table;
    void (*change)(std::vector<Row>&);
    const char* cause;
  };
  const Case cases[] = {
      {"pso", [](auto& rows) { rows[9] = rows[8]; }, "out of order"},
      {"pso", [](auto& rows) { rows[1024] = rows[1023]; }, "by its keys"},
      {"pso", [](auto& rows) { rows[0][1] = 1; }, "subject is a literal"},
      {"pso", [](auto& rows) { rows.back()[2] = 1U << 30; }, "not in the dictionary"},
      {"pso", [](auto& rows) { rows[5][3] |= 3; }, "no valid status"},
      {"pos", [](auto& rows) { rows.pop_back(); }, "statement count"},
      {"pos", [](auto& rows) { ++rows.back()[2]; }, "other indexes"},
      {"counts", [](auto& rows) { ++rows.back()[3]; }, "some predicate or graph"},
      {"literals", [](auto& rows) { rows.pop_back(); }, "other tables imply"},
      {"predicate-lists", [](auto& rows) { rows.pop_back(); }, "other tables imply"},
  };
  for (const Case& c : cases) {
    const std::vector<Row> valid = RowsOf(c.table);
    std::vector<Row> invalid = valid;
    c.change(invalid);
    PublishRows(c.table, invalid);
    const ScanReport report = ScanImage(job_, image_);
    ASSERT_FALSE(report.intact()) << c.cause;
    EXPECT_NE(report.FirstDamage().cause.find(c.cause), std::string::npos)
        << report.FirstDamage().cause;
    EXPECT_TRUE(report.FirstDamage().path.starts_with(fmt::format("{}/{}-", image_, c.table)));
    PublishRows(c.table, valid);
  }
}

}  // namespace
}  // namespace ingot
