#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace ingot {

// An open file. Failures throw FileError.
class File {
 public:
  virtual ~File() = default;

  virtual const std::string& path() const = 0;
  virtual uint64_t Size() const = 0;
  // Whether ReadAt and Size work, as they don't on a pipe.
  virtual bool Seekable() const = 0;

  // Both fill `into`, unless the file ends first. ReadAt is thread-safe.
  virtual size_t ReadAt(uint64_t offset, std::span<char> into) const = 0;
  virtual size_t Read(std::span<char> into) = 0;

  virtual void Append(std::string_view bytes) = 0;
  // Starts moving what was appended to the disk, so that a later sync has little to wait for.
  virtual void StartWriteback() = 0;
  // A written file must be closed by this call: network file systems report errors only here.
  virtual void Close() = 0;
};

struct FileInfo {
  enum class Kind { kFile, kDirectory, kOther };
  Kind kind = Kind::kFile;
  uint64_t bytes = 0;
  int64_t modified_ns = 0;
  uint64_t device = 0;
  uint64_t inode = 0;
};

// All file access goes through here, so that tests can break any step of it. Thread-safe.
// Failures throw FileError. Nothing survives a power cut until it is synced: a file's bytes by
// Sync of the file, and its name by Sync of the directory.
class FileSystem {
 public:
  virtual ~FileSystem() = default;

  // The path "-" is standard input to Open, and standard output to Create.
  virtual std::unique_ptr<File> Open(const std::string& path) = 0;
  virtual std::unique_ptr<File> Create(const std::string& path) = 0;
  // Opens or makes `path`, locked until it is closed or the process dies. Null if it is taken.
  virtual std::unique_ptr<File> Lock(const std::string& path) = 0;

  // Follows symbolic links. Empty if there is nothing at `path`.
  virtual std::optional<FileInfo> Stat(const std::string& path) = 0;
  // The names in a directory, sorted.
  virtual std::vector<std::string> List(const std::string& directory) = 0;
  virtual uint64_t FreeBytes(const std::string& path) = 0;

  // Does nothing if the directory exists.
  virtual void MakeDirectory(const std::string& path) = 0;
  virtual void Rename(const std::string& from, const std::string& to) = 0;
  // Removes a file, a link or an empty directory, if it exists. False for any other directory.
  virtual bool Remove(const std::string& path) = 0;
  virtual void Sync(const std::string& path) = 0;
  // Takes a file's pages out of the page cache, as far as they have reached the disk. Never fails.
  virtual void Evict(const std::string& path) = 0;

  // Writes into a file that exists. A write within one 512-byte sector is atomic.
  virtual void WriteAt(const std::string& path, uint64_t offset, std::string_view bytes) = 0;
  // Allocates disk for the first `bytes` of a file, where that is supported. Its size stays.
  virtual void Reserve(const std::string& path, uint64_t bytes) = 0;
};

FileSystem& LocalFileSystem();

std::string ReadFile(FileSystem& files, const std::string& path);
void WriteFile(FileSystem& files, const std::string& path, std::string_view content);
// Passes the rest of `file` to `consume`, one buffer at a time.
void ReadToEnd(File& file, const std::function<void(std::string_view)>& consume);
// Copies a file and syncs the copy, but not its directory.
void CopyAndSync(FileSystem& files, const std::string& from, const std::string& to);
void MakeDirectories(FileSystem& files, const std::string& path);
// Does not follow symbolic links.
void RemoveTree(FileSystem& files, const std::string& path);
// The size of the files at or below `path`.
uint64_t TreeBytes(FileSystem& files, const std::string& path);

// What LockFile does on a file system that does not support locks.
enum class WithoutLocks {
  kRefuse,  // Throws an Error, unless the user has set INGOT_NO_LOCK=1.
  kGoOn,
};

struct FileLock {
  std::unique_ptr<File> file;  // Null if another process holds the lock.
  bool enforced = true;        // False if the file is only open, as locks are not supported.
};

// Like FileSystem::Lock, but also for a file system that does not support locks.
FileLock LockFile(FileSystem& files, const std::string& path, WithoutLocks without_locks);

}  // namespace ingot
