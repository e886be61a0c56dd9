#include "runtime/ops/file_handle_cache.h"

#include <algorithm>

#include "base/error.h"
#include "base/machine.h"

namespace ingot {
namespace {

class BorrowedFile final : public File {
 public:
  explicit BorrowedFile(std::shared_ptr<const File> file) : file_(std::move(file)) {}

  const std::string& path() const override { return file_->path(); }
  uint64_t Size() const override { return file_->Size(); }
  bool Seekable() const override { return true; }
  size_t ReadAt(uint64_t offset, std::span<char> into) const override {
    return file_->ReadAt(offset, into);
  }
  size_t Read(std::span<char> into) override {
    const size_t size = ReadAt(offset_, into);
    offset_ += size;
    return size;
  }
  void Append(std::string_view) override { CHECK(false); }
  void StartWriteback() override {}
  void Close() override {}

 private:
  std::shared_ptr<const File> file_;
  uint64_t offset_ = 0;
};

size_t FilesToKeep(Job& job) {
  constexpr uint64_t kMost = 8192;
  if (job.process_count() == 1) return 0;
  // The program's own, those of its threads, and MPI's connections.
  const uint64_t others = 64 + 4 * job.threads().count() + 2 * job.process_count();
  return std::min((std::max(MaxOpenFiles(), others) - others) / 2, kMost);
}

}  // namespace

FileHandleCache::FileHandleCache(Job& job) : files_(job.files()), capacity_(FilesToKeep(job)) {}

void FileHandleCache::CloseAll() {
  const std::lock_guard lock(mutex_);
  open_.clear();
}

std::unique_ptr<File> FileHandleCache::Open(const std::string& path) {
  if (capacity_ == 0) return files_.Open(path);
  std::unique_lock lock(mutex_);
  if (const auto kept = open_.find(path); kept != open_.end())
    return std::make_unique<BorrowedFile>(kept->second);
  lock.unlock();
  const std::shared_ptr<const File> file = files_.Open(path);
  lock.lock();
  // A merge moves on through its files, so most of these are not needed again.
  if (open_.size() >= capacity_) open_.clear();
  open_.emplace(path, file);
  return std::make_unique<BorrowedFile>(file);
}

}  // namespace ingot
