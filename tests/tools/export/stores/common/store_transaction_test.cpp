#include "tools/export/stores/common/store_transaction.h"

#include <fcntl.h>
#include <gtest/gtest.h>
#include <unistd.h>

#include "base/path.h"
#include "tests/support/loader/loading.h"
#include "tests/support/tamper_trials.h"

namespace ingot {
namespace {

constexpr StoreKind kKind{"a test store", [](std::string_view name) { return name == "data"; },
                          [](std::string_view name) { return name.starts_with("data/"); }, "lock"};

// Writes a store whose one large file is shared by the tasks of two stages.
struct TestStore {
  StoreReport Write(FileSystem& files, const std::string& path) {
    Progress progress([&](const std::string& message) { messages += message; });
    Job job(files, progress, {.threads = 1, .memory_bytes = kMinMemoryBytes});
    StoreTransaction transaction(job, kKind,
                                 {.path = path,
                                  .replace = replace,
                                  .recovery = {.interval_seconds = 0, .restart = restart},
                                  .fingerprints = {.sources = static_cast<uint64_t>(letter)}});
    return transaction.Publish([&] {
      transaction.workspace().scratch().WarnIfDiskIsTooSmall(1000, 6000);
      const std::string shared = transaction.folder().Create("data/deep/shared");
      for (const size_t half : {size_t{1}, size_t{0}}) {
        const Stage stage{.name = "half" + std::to_string(half), .tasks = 3};
        transaction.workspace().stages().Run<bool>(stage, [&](size_t index, Task& task) {
          ++tasks_run;
          RangeWriter out(task, shared, (3 * half + index) * 1000);
          out.Append(std::string(1000, static_cast<char>(letter + static_cast<char>(index))));
          out.Close();
          return true;
        });
      }
      transaction.folder().Write("data/empty", "");
      if (while_writing) while_writing();
      return StoreReport{.statements = 7};
    });
  }

  std::string ErrorOf(const std::string& path) try {
    Write(LocalFileSystem(), path);
    return "";
  } catch (const Error& error) {
    return error.what();
  }

  bool replace = false;
  bool restart = false;
  char letter = 'a';
  std::function<void()> while_writing;
  std::string messages;
  int tasks_run = 0;
};

// Holds the kind of lock that Java takes.
class RecordLock {
 public:
  explicit RecordLock(const std::string& path) : descriptor_(open(path.c_str(), O_RDWR)) {
    struct flock range {};
    range.l_type = F_WRLCK;
    EXPECT_EQ(fcntl(descriptor_, F_OFD_SETLK, &range), 0);
  }
  ~RecordLock() { close(descriptor_); }

 private:
  int descriptor_;
};

// It has the same names and sizes as the new store, so only the content tells them apart.
FolderContent SimilarStore() {
  return {{"data/deep/shared", std::string(6000, 'x')}, {"data/empty", ""}};
}

TEST(StoreTransaction, WritesIntoANewOrEmptyFolder) {
  const TestFolder folder;
  LocalFileSystem().MakeDirectory(folder / "empty");
  for (const std::string name : {"new", "empty/"}) {
    EXPECT_EQ(TestStore().Write(LocalFileSystem(), folder / name).bytes, 6000);
    EXPECT_EQ(folder.Read(name + "/data/deep/shared").substr(2999, 2), "ca");
  }
  EXPECT_EQ(LocalFileSystem().List(folder.path()).size(), 2);
}

TEST(StoreTransaction, ReplacesOnlyAStoreOfItsKindThatIsNotLocked) {
  const TestFolder folder;
  const std::string store = folder / "store";
  TestStore forced{.replace = true};
  const std::string notes = folder.Write("store/notes", "mine");
  EXPECT_PRED2(Contains, forced.ErrorOf(store), "is not a test store");
  EXPECT_PRED2(Contains, forced.ErrorOf(notes), "is not a folder");
  EXPECT_PRED2(Contains, forced.ErrorOf(folder / "no/store"), "does not exist");
  const std::string lock = folder.Write("store/data/lock", "");
  EXPECT_PRED2(Contains, TestStore().ErrorOf(store), "--force");
  EXPECT_PRED2(Contains, forced.ErrorOf(store), "notes: this is not part of a test store");
  LocalFileSystem().Remove(notes);
  {
    const RecordLock held(lock);
    EXPECT_PRED2(Contains, forced.ErrorOf(store), "has locked data/lock");
  }
  {
    const std::unique_ptr<File> held = LocalFileSystem().Lock(lock);
    EXPECT_PRED2(Contains, forced.ErrorOf(store), "has locked data/lock");
  }
  EXPECT_EQ(forced.tasks_run, 0);
  EXPECT_EQ(ContentOf(folder.path()), (FolderContent{{"store/data/lock", ""}}));
  EXPECT_EQ(forced.ErrorOf(store), "");
  EXPECT_EQ(ContentOf(folder.path()).size(), 2);
}

TEST(StoreTransaction, AServerThatStartsMeanwhileKeepsItsStoreAndTheWorkIsKept) {
  const TestFolder folder;
  folder.Write("store/data/lock", "");
  std::optional<RecordLock> held;
  TestStore store{.replace = true,
                  .while_writing = [&] { held.emplace(folder.Write("store/data/lock", "1234")); }};
  EXPECT_PRED2(Contains, store.ErrorOf(folder / "store"), "has locked");
  EXPECT_EQ(ContentOf(folder / "store").size(), 1);
  held.reset();
  store.while_writing = nullptr;
  const StoreReport report = store.Write(LocalFileSystem(), folder / "store");
  EXPECT_TRUE(report.resumed);
  EXPECT_EQ(report.statements, 7);
  EXPECT_EQ(store.tasks_run, 6);
}

TEST(StoreTransaction, WhereFoldersCannotBeExchangedAKillLosesNeitherStore) {
  bool was_between_renames = false;
  for (uint64_t operation = 0;; ++operation) {
    const TestFolder folder{TestFolder::kInMemory};
    folder.Write("store/data/old", "old");
    FaultInjectingFileSystem files(RealPath(folder.path()));
    files.RefuseExchange();
    files.Arm(Fault::kKill, operation);
    TestStore store{.replace = true};
    try {
      store.Write(files, folder / "store");
    } catch (const Error&) {
      ASSERT_TRUE(files.triggered());
    }
    if (!files.triggered()) break;
    if (!LocalFileSystem().Stat(folder / "store")) {
      was_between_renames = true;
      EXPECT_EQ(folder.Read("store.ingot-work/replaced/data/old"), "old");
    }
    files.Reboot();
    store.Write(files, folder / "store");
    EXPECT_EQ(ContentOf(folder.path()).begin()->first, "store/data/deep/shared");
    EXPECT_EQ(ContentOf(folder.path()).size(), 2);
  }
  EXPECT_TRUE(was_between_renames);
}

TEST(StoreTransaction, WarnsIfTheDiskIsTooSmall) {
  for (const uint64_t free_bytes : {6999U, 7000U}) {
    const TestFolder folder;
    FaultInjectingFileSystem files(RealPath(folder.path()));
    files.SetFreeBytes(free_bytes);
    TestStore store;
    store.Write(files, folder / "store");
    EXPECT_EQ(Contains(store.messages, "will need about"), free_bytes < 7000) << store.messages;
  }
}

TEST(StoreTransaction, AFaultAtAnyOperationLeavesTheOldOrTheNewStore) {
  for (const FolderContent& before : {FolderContent(), {{"data/old", "old"}}, SimilarStore()}) {
    FaultTrials trials{.before = before, .twice = true};
    trials.run = [&](FileSystem& files, const std::string& path) {
      TestStore{.replace = !before.empty()}.Write(files, path);
    };
    for (const Fault fault : {Fault::kIoError, Fault::kShortWrite, Fault::kKill, Fault::kPowerCut,
                              Fault::kPowerCutKeepNames, Fault::kPowerCutKeepLastRename}) {
      EXPECT_EQ(trials.FirstViolation(fault), "") << static_cast<int>(fault) << before.size();
    }
  }
}

TEST(StoreTransaction, FaultTrialsNoticeAnUnsyncedRange) {
  const FaultTrials trials{
      .run = [](FileSystem& files, const std::string& path) { TestStore().Write(files, path); },
      .ignored_syncs = [](const std::string& path) { return path.ends_with("/shared"); }};
  EXPECT_NE(trials.FirstViolation(Fault::kPowerCut), "");
}

TEST(StoreTransaction, TamperedWorkIsNeverPublished) {
  char letter = 'a';
  for (uint64_t seed = 0; seed < 10; ++seed) {
    const TamperTrials trials{
        .before = seed < 5 ? FolderContent() : SimilarStore(),
        .other = {{"data/other", "other"}},
        .run =
            [&](FileSystem& files, const std::string& path, bool restart) {
              TestStore{.replace = true, .restart = restart, .letter = letter}.Write(files, path);
            },
        .write_source = [&](bool original) { letter = original ? 'a' : 'k'; }};
    EXPECT_EQ(trials.FirstViolation(seed), "") << seed;
  }
}

}  // namespace
}  // namespace ingot
