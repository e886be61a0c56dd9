// Injects a fault at every file operation of a load, and checks that the load resumes correctly.

#include <gtest/gtest.h>

#include "base/path.h"
#include "tests/support/loader/loading.h"

namespace ingot {
namespace {

// Loads two small inputs, by default with a checkpoint after every task.
class Recovery : public testing::Test {
 protected:
  Recovery() {
    trials_.run = [this](FileSystem& files, const std::string& image) {
      TestLoad load(image, paths_);
      load.plan.replace = !trials_.before.empty();
      load.plan.recovery.interval_seconds = interval_seconds_;
      load.plan.tuning = {.max_fan_in = fan_in_, .fragment_bytes = 48};
      if (separate_temp_) load.resources.temp = image + ".ingot-work/../temp";
      const LoadReport report = load.Run(files);
      if (separate_temp_) files.Remove(ParentPath(image) + "/temp");
      // A load that detected damage and recovered from it would hide a missing sync.
      if (Contains(load.messages, "damaged")) throw std::runtime_error(load.messages);
      if (report.manifest.statements != 5) throw std::runtime_error("statements were lost");
    };
  }

  void StartFromAnOldImage() {
    TestLoad(inputs_ / "old", {inputs_.Write("old.nq", RandomQuads(1, 5))}).Run();
    trials_.before = ContentOf(inputs_ / "old");
  }

  TestFolder inputs_;
  std::vector<std::string> paths_{
      inputs_.Write("a.ttl",
                    "@prefix : <urn:x:> .\n:a :p [ :q 1 ] .\n@prefix : <urn:y:> .\n"
                    ":a :p \"\"\"one .\ntwo .\n\"\"\" .\n:b :p _:x .\n"),
      inputs_.Write("b.nq", "_:x <urn:p> <urn:o> <urn:g> .\n")};
  double interval_seconds_ = 0;
  size_t fan_in_ = 512;
  bool separate_temp_ = false;
  FaultTrials trials_;
};

TEST_F(Recovery, AnIoErrorAtAnyOperationResumesToTheSameImage) {
  interval_seconds_ = 60;
  EXPECT_EQ(trials_.FirstViolation(Fault::kIoError), "");
}

TEST_F(Recovery, AFullDiskAtAnyOperationResumesToTheSameImage) {
  StartFromAnOldImage();
  EXPECT_EQ(trials_.FirstViolation(Fault::kNoSpace), "");
  EXPECT_EQ(trials_.FirstViolation(Fault::kShortWrite), "");
}

TEST_F(Recovery, APowerCutAtAnyOperationAndAgainInRecoveryResumesToTheSameImage) {
  trials_.twice = true;
  fan_in_ = 2;
  EXPECT_EQ(trials_.FirstViolation(Fault::kPowerCut), "");
}

TEST_F(Recovery, APowerCutLeavesTheOldImageOrTheNew) {
  StartFromAnOldImage();
  interval_seconds_ = 60;
  trials_.twice = true;
  for (const Fault fault : {Fault::kKill, Fault::kPowerCut, Fault::kPowerCutKeepNames}) {
    EXPECT_EQ(trials_.FirstViolation(fault), "");
  }
}

TEST_F(Recovery, ANewManifestNeverReachesTheDiskBeforeItsParts) {
  StartFromAnOldImage();
  interval_seconds_ = 60;
  trials_.thorough = true;
  EXPECT_EQ(trials_.FirstViolation(Fault::kPowerCutKeepLastRename), "");
}

TEST_F(Recovery, AnImageThatIsAMountPointIsReplacedAsSafely) {
  StartFromAnOldImage();
  interval_seconds_ = 60;
  trials_.mounted = true;
  EXPECT_EQ(trials_.FirstViolation(Fault::kPowerCutKeepNames), "");
}

TEST_F(Recovery, FilesUnderTempSurviveAPowerCutAndAreRemoved) {
  separate_temp_ = true;
  trials_.stride = 3;
  EXPECT_EQ(trials_.FirstViolation(Fault::kPowerCut), "");
  EXPECT_EQ(trials_.FirstViolation(Fault::kPowerCutKeepNames), "");
}

TEST_F(Recovery, TheseTestsDetectAMissingSync) {
  interval_seconds_ = 60;
  trials_.thorough = true;
  // The syncs of the temporary files are skipped first, and then that of the image's directory.
  for (const std::string name : {".tmp", "image"}) {
    trials_.ignored_syncs = [&](const std::string& path) { return path.ends_with(name); };
    EXPECT_NE(trials_.FirstViolation(Fault::kPowerCut), "") << name;
  }
}

}  // namespace
}  // namespace ingot
