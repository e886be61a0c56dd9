#include "runtime/ops/file_handle_cache.h"

#include <algorithm>

#include "base/error.h"
#include "base/machine.h"

namespace ingot {
namespace {

// A read-only handle to a cached file, with its own position.
class SharedFileHandle final : public File {
 public:
  explicit SharedFileHandle(std::shared_ptr<const File> file) : file_(std::move(file)) {}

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

size_t CacheCapacity(Job& job) {
  constexpr uint64_t kMaxCachedFiles = 8192;
  if (job.process_count() == 1) return 0;
  // Descriptors must remain for the program itself, its threads and MPI's connections.
  const uint64_t others = 64 + 4 * job.threads().count() + 2 * job.process_count();
  return std::min((std::max(MaxOpenFiles(), others) - others) / 2, kMaxCachedFiles);
}

}  // namespace

FileHandleCache::FileHandleCache(Job& job) : files_(job.files()), capacity_(CacheCapacity(job)) {}

void FileHandleCache::CloseAll() {
  const MutexLock lock(mutex_);
  open_.clear();
}

std::unique_ptr<File> FileHandleCache::Open(const std::string& path) {
  if (capacity_ == 0) return files_.Open(path);
  {
    const MutexLock lock(mutex_);
    if (const auto cached = open_.find(path); cached != open_.end()) {
      return std::make_unique<SharedFileHandle>(cached->second);
    }
  }
  const std::shared_ptr<const File> file = files_.Open(path);
  const MutexLock lock(mutex_);
  // A merge reads its files in order, so most cached handles are not needed again.
  if (open_.size() >= capacity_) open_.clear();
  open_.emplace(path, file);
  return std::make_unique<SharedFileHandle>(file);
}

}  // namespace ingot
