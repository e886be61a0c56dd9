#include "runtime/unfinished.h"

namespace ingot {

std::optional<UnfinishedWork> FindUnfinishedWork(FileSystem& files, const std::string& image) {
  UnfinishedWork work{.directory = WorkPathOf(image)};
  if (!files.Stat(work.directory)) return std::nullopt;
  const std::unique_ptr<WorkDirectory> directory =
      WorkDirectory::Lock(files, work.directory, "", WithoutLocks::kContinue);
  work.running = directory == nullptr;
  if (work.running) return work;
  work.bytes = directory->Bytes();
  LocalExecutor executor(files);
  try {
    work.state =
        Ledger(files, executor, directory->journal_path()).FindAs<JobState>(JobState::kKey);
  } catch (const ForeignJournalError& error) {
    work.refusal = error.what();
  } catch (const DamageError& error) {
    throw DamageError(error.path(), error.offset(),
                      "the unfinished work can't be resumed, so run its command with --restart");
  }
  return work;
}

}  // namespace ingot
