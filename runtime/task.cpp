// The files of a task (workspace.h).

#include "base/error.h"
#include "base/hash.h"
#include "runtime/workspace.h"

namespace ingot {

// Keeps the workspace's account of bytes, and starts writing them back where that pays.
class Task::CountedFile final : public File {
 public:
  CountedFile(Task& task, std::unique_ptr<File> file, bool of_image)
      : task_(task), file_(std::move(file)), of_image_(of_image) {
    if (of_image) checksum_.emplace();
  }

  const std::string& path() const override { return file_->path(); }
  uint64_t Size() const override { return bytes_; }
  bool Seekable() const override { return true; }
  size_t ReadAt(uint64_t offset, std::span<char> into) const override {
    return file_->ReadAt(offset, into);
  }
  size_t Read(std::span<char> into) override { return file_->Read(into); }
  void StartWriteback() override { file_->StartWriteback(); }

  void Append(std::string_view bytes) override {
    file_->Append(bytes);
    bytes_ += bytes.size();
    if (checksum_) checksum_->Add(bytes);
    task_.Count(bytes.size());
    if (of_image_ && bytes_ - written_back_ >= kWritebackStepBytes) {
      file_->StartWriteback();
      written_back_ = bytes_;
    }
  }

  void Close() override {
    Workspace& workspace = task_.workspace_;
    const uint64_t total = workspace.bytes();
    if (of_image_ || total > kMaxUnwrittenBytes) file_->StartWriteback();
    if (of_image_) workspace.KeepOpenUntilSynced(path());
    file_->Close();
    workspace.job().progress().CountWritten(bytes_);
    workspace.directory_->FileWritten(path(), total);
    const std::lock_guard lock(task_.mutex_);
    task_.files_.made[path()] = {bytes_,
                                 checksum_ ? std::optional(checksum_->value()) : std::nullopt};
  }

 private:
  static constexpr uint64_t kWritebackStepBytes = 4 * kMiB;
  // The temporary files of a small job need never reach the disk. Those of a large one are sent on
  // their way at once, so that a recovery point, and with it a stop, is quick.
  static constexpr uint64_t kMaxUnwrittenBytes = 512 * kMiB;

  Task& task_;
  std::unique_ptr<File> file_;
  bool of_image_;
  std::optional<RunningChecksum> checksum_;
  uint64_t bytes_ = 0;
  uint64_t written_back_ = 0;
};

Task::~Task() {
  workspace_.unrecorded_bytes_ -= written_bytes_;
  try {
    for (const auto& [path, file] : files_.made) workspace_.files().Remove(path);
  } catch (const Error&) {
    // The error that ended the task is the one to report. The next attempt sweeps these up.
  }
}

void Task::Release(const std::vector<std::string>& paths) {
  const std::lock_guard lock(mutex_);
  files_.released.insert(files_.released.end(), paths.begin(), paths.end());
}

TaskFiles Task::HandOver() {
  workspace_.unrecorded_bytes_ -= written_bytes_.exchange(0);
  const std::lock_guard lock(mutex_);
  return std::exchange(files_, {});
}

void Task::Adopt(TaskFiles files) {
  for (const auto& [path, file] : files.made) Count(file.bytes);
  Release(files.released);
  const std::lock_guard lock(mutex_);
  files_.made.merge(files.made);
}

void Task::Count(uint64_t bytes) {
  written_bytes_ += bytes;
  workspace_.unrecorded_bytes_ += bytes;
  const uint64_t total = workspace_.bytes();
  for (uint64_t peak = workspace_.peak_bytes_; peak < total;) {
    if (workspace_.peak_bytes_.compare_exchange_weak(peak, total)) break;
  }
}

std::unique_ptr<File> Task::Create(bool beside_image) {
  const std::string path = workspace_.directory_->NewPath(workspace_.state_.attempt, beside_image);
  {
    const std::lock_guard lock(mutex_);
    files_.made[path] = {};
  }
  return std::make_unique<CountedFile>(*this, workspace_.files().Create(path), beside_image);
}

}  // namespace ingot
