#pragma once

// Keeps files open between the reads of a merge that runs on several processes.

#include <memory>
#include <string>
#include <unordered_map>

#include "base/job.h"
#include "base/mutex.h"

namespace ingot {

// Wraps a job's file system for tasks that make small reads from many immutable files. It caches
// handles only if the job has several processes: on a shared file system, each open is a round trip
// to a server that all processes wait for. Thread-safe.
class FileHandleCache final : public FileSystem {
 public:
  explicit FileHandleCache(Job& job);

  // Must be called before the files are removed, because an open file keeps its disk space.
  void CloseAll();

  std::unique_ptr<File> Open(const std::string& path) override;

  std::unique_ptr<File> Create(const std::string& path) override { return files_.Create(path); }
  std::unique_ptr<File> Lock(const std::string& path) override { return files_.Lock(path); }
  bool IsLocked(const std::string& path) override { return files_.IsLocked(path); }
  std::optional<FileInfo> Stat(const std::string& path) override { return files_.Stat(path); }
  std::vector<std::string> List(const std::string& path) override { return files_.List(path); }
  uint64_t FreeBytes(const std::string& path) override { return files_.FreeBytes(path); }
  void MakeDirectory(const std::string& path) override { files_.MakeDirectory(path); }
  void Rename(const std::string& from, const std::string& to) override { files_.Rename(from, to); }
  bool Exchange(const std::string& first, const std::string& second) override {
    return files_.Exchange(first, second);
  }
  bool Remove(const std::string& path) override { return files_.Remove(path); }
  void Sync(const std::string& path) override { files_.Sync(path); }
  void Evict(const std::string& path) override { files_.Evict(path); }
  void WriteAt(const std::string& path, uint64_t offset, std::string_view bytes) override {
    files_.WriteAt(path, offset, bytes);
  }
  void Reserve(const std::string& path, uint64_t bytes) override { files_.Reserve(path, bytes); }

 private:
  FileSystem& files_;
  size_t capacity_;
  Mutex mutex_;
  std::unordered_map<std::string, std::shared_ptr<const File>> open_ GUARDED_BY(mutex_);
};

}  // namespace ingot
