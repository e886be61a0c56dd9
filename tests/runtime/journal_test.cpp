#include "runtime/journal.h"

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <random>

#include "base/hash.h"
#include "base/record.h"
#include "runtime/resume.h"
#include "tests/support/loader/loading.h"

namespace ingot {
namespace {

TEST(Journal, BehavesLikeAMap) {
  const TestFolder folder(TestFolder::kInMemory);
  const std::string path = folder / "journal";
  std::mt19937 random(1);
  Journal::Entries model;
  for (int opening = 0; opening < 12; ++opening) {
    Journal journal(LocalFileSystem(), path);
    ASSERT_TRUE(journal.Read() == model);
    for (int commit = 0; commit < 20; ++commit) {
      Journal::Changes changes;
      for (int change = 0; change < 3; ++change) {
        const std::string key = std::to_string(random() % 7);
        if (random() % 4 == 0) {
          changes[key] = std::nullopt;
          model.erase(key);
        } else {
          changes[key] = model[key] = std::string(random() % 600, static_cast<char>(commit));
        }
      }
      journal.Commit(changes);
    }
  }
  EXPECT_TRUE(Journal(LocalFileSystem(), path).Read() == model);
}

TEST(Journal, EveryFlippedBitAndEveryTruncationIsDetected) {
  const TestFolder folder(TestFolder::kInMemory);
  Journal journal(LocalFileSystem(), folder / "journal");
  journal.Commit({{"a", "first"}, {"b", "second"}});
  journal.Commit({{"a", std::nullopt}});
  journal.Commit({{"c", "third"}});
  const std::string intact = folder.Read("journal");
  const auto read = [&](const std::string& bytes) {
    return Journal(LocalFileSystem(), folder.Write("changed", bytes)).Read();
  };
  for (size_t offset = 0; offset < intact.size(); ++offset) {
    EXPECT_THROW(read(intact.substr(0, offset)), DamageError) << offset;
    for (int bit = 0; bit < 8; ++bit) {
      std::string bytes = intact;
      bytes[offset] = static_cast<char>(bytes[offset] ^ (1 << bit));
      EXPECT_THROW(read(bytes), DamageError) << offset;
    }
  }
  EXPECT_EQ(read(intact + "half a record"), (Journal::Entries{{"b", "second"}, {"c", "third"}}));
}

std::string JournalOfRelease(const std::string& release, uint32_t version) {
  std::string header = "INGOTJNL";
  AppendFixed(header, version);
  header += release + std::string(36 - release.size(), '\0');
  AppendFixed(header, uint64_t{64});
  AppendFixed(header, Checksum(header));
  return header;
}

TEST(Journal, WorkOfAnotherReleaseIsRejectedAndTheReleaseIsNamed) {
  const std::pair<std::string, std::string> journals[] = {
      // The start of the LMDB file that release 1.0 wrote.
      {"Ingot 1.0 (", std::string(10, '\0') + '\x08' + std::string(5, '\0') +
                          "\xDE\xC0\xEF\xBE\x01" + std::string(8171, '\0')},
      {"Ingot 7.3.1 (", JournalOfRelease("7.3.1", 2)},
      {"journal version 9", JournalOfRelease("7.3.1", 9)}};
  for (const auto& [name, journal] : journals) {
    const TestFolder folder(TestFolder::kInMemory);
    TestLoad load(folder / "image", {folder.Write("a.nq", RandomQuads(1, 5))});
    folder.Write("image.ingot-work/journal", journal);
    folder.Write("image.ingot-work/0-0.tmp", "work");
    const std::string message = load.RunForError();
    EXPECT_TRUE(Contains(message, name) && Contains(message, "--restart")) << message;
    EXPECT_EQ(FindUnfinishedWork(LocalFileSystem(), load.plan.image)->version_error, message);
    EXPECT_EQ(folder.Read("image.ingot-work/journal"), journal);
    EXPECT_EQ(folder.Read("image.ingot-work/0-0.tmp"), "work");
    load.plan.recovery.restart = true;
    EXPECT_EQ(load.RunForError(), "");
  }
}

}  // namespace
}  // namespace ingot
