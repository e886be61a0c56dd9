#include "runtime/task.h"

#include <utility>

#include "base/error.h"
#include "base/hash.h"
#include "base/units.h"

namespace ingot {

// Counts the bytes written to a task's file, and stores its metadata in the task when it is closed.
// A file of the new image is also checksummed, and written back to the disk as it grows.
class Task::TrackedFile final : public File {
 public:
  TrackedFile(Task& task, std::unique_ptr<File> file, FileKind kind)
      : task_(task), file_(std::move(file)), kind_(kind) {
    if (kind == FileKind::kImage) checksum_.emplace();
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
    task_.AddBytes(bytes.size());
    if (kind_ == FileKind::kImage && bytes_ - written_back_ >= kWritebackStepBytes) {
      file_->StartWriteback();
      written_back_ = bytes_;
    }
  }

  void Close() override {
    task_.scratch_.CloseFile(*file_, bytes_, kind_);
    task_.SetMetadata(path(),
                      {bytes_, checksum_ ? std::optional(checksum_->value()) : std::nullopt});
  }

 private:
  static constexpr uint64_t kWritebackStepBytes = 4 * kMiB;

  Task& task_;
  std::unique_ptr<File> file_;
  FileKind kind_;
  std::optional<RunningChecksum> checksum_;
  uint64_t bytes_ = 0;
  uint64_t written_back_ = 0;
};

Task::~Task() {
  scratch_.SubtractTaskBytes(bytes_);
  try {
    for (const auto& [path, metadata] : files_.created) scratch_.files().Remove(path);
  } catch (const Error&) {
    // The error that ended the task is the one to report. The next attempt removes these files.
  }
}

void Task::ReleaseFiles(const std::vector<std::string>& paths) {
  const MutexLock lock(mutex_);
  files_.released.insert(files_.released.end(), paths.begin(), paths.end());
}

void Task::AddRange(WrittenRange range) {
  const MutexLock lock(mutex_);
  files_.ranges.push_back(std::move(range));
}

TaskFiles Task::TakeFiles() {
  scratch_.SubtractTaskBytes(bytes_.exchange(0));
  const MutexLock lock(mutex_);
  return std::exchange(files_, {});
}

void Task::AdoptFiles(TaskFiles files) {
  for (const auto& [path, metadata] : files.created) AddBytes(metadata.bytes);
  ReleaseFiles(files.released);
  for (WrittenRange& range : files.ranges) AddRange(std::move(range));
  const MutexLock lock(mutex_);
  files_.created.merge(files.created);
}

std::unique_ptr<File> Task::Create(FileKind kind) {
  const std::string path = scratch_.directory().NewPath(kind);
  SetMetadata(path, {});
  return std::make_unique<TrackedFile>(*this, scratch_.files().Create(path), kind);
}

void Task::SetMetadata(const std::string& path, const FileMetadata& metadata) {
  const MutexLock lock(mutex_);
  files_.created[path] = metadata;
}

void Task::AddBytes(uint64_t bytes) {
  bytes_ += bytes;
  scratch_.AddTaskBytes(bytes);
}

}  // namespace ingot
