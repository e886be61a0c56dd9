#include "loader/work/unfinished.h"

namespace ingot {

std::optional<UnfinishedWork> FindUnfinishedWork(FileSystem& files, const std::string& image) {
  UnfinishedWork work{.directory = WorkPathOf(image)};
  if (!files.Stat(work.directory)) return std::nullopt;
  const std::unique_ptr<WorkDirectory> directory = WorkDirectory::Lock(files, work.directory, "");
  work.running = directory == nullptr;
  if (work.running) return work;
  work.bytes = directory->Bytes();
  LocalExecutor executor(files);
  if (const auto state = Ledger(files, executor, directory->journal_path()).Find(JobState::kKey)) {
    work.state = FromRecord<JobState>(*state);
  }
  return work;
}

}  // namespace ingot
