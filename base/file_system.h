#pragma once

// The interface through which all files are accessed, and helpers that are built on it.

#include <cstdint>
#include <functional>
#include <map>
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
  // Whether ReadAt and Size work. They do not on a pipe.
  virtual bool Seekable() const = 0;

  // Both reads fill `into`, unless the file ends first, and return the number of bytes read.
  // ReadAt is thread-safe.
  virtual size_t ReadAt(uint64_t offset, std::span<char> into) const = 0;
  virtual size_t Read(std::span<char> into) = 0;

  virtual void Append(std::string_view bytes) = 0;
  // Starts writing the appended bytes to the disk, so that a later sync is short.
  virtual void StartWriteback() = 0;
  // Must be called after writing, because network file systems report some errors only on close.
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

// Tests replace this interface to inject a fault into any operation. Thread-safe. Failures throw
// FileError. A change survives a power cut only after a Sync: of the file for its content, and of
// the directory for its name.
class FileSystem {
 public:
  virtual ~FileSystem() = default;

  // The path "-" is standard input to Open, and standard output to Create.
  virtual std::unique_ptr<File> Open(const std::string& path) = 0;
  virtual std::unique_ptr<File> Create(const std::string& path) = 0;
  // Opens or creates `path`, and locks it until it is closed or the process ends. Returns null if
  // it is locked already.
  virtual std::unique_ptr<File> Lock(const std::string& path) = 0;
  // Returns whether a process holds a lock on the file, of either kind: flock, as Lock takes, or
  // fcntl, as Java takes.
  virtual bool IsLocked(const std::string& path) = 0;

  // Follows symbolic links. Returns nullopt if `path` does not exist.
  virtual std::optional<FileInfo> Stat(const std::string& path) = 0;
  // Returns the names in a directory, sorted.
  virtual std::vector<std::string> List(const std::string& directory) = 0;
  virtual uint64_t FreeBytes(const std::string& path) = 0;

  // Does nothing if the directory exists.
  virtual void MakeDirectory(const std::string& path) = 0;
  virtual void Rename(const std::string& from, const std::string& to) = 0;
  // Atomically swaps two existing paths. Returns false if the file system does not support that.
  virtual bool Exchange(const std::string& first, const std::string& second) = 0;
  // Removes a file, a link or an empty directory, if it exists. Returns false for a directory that
  // is not empty.
  virtual bool Remove(const std::string& path) = 0;
  virtual void Sync(const std::string& path) = 0;
  // Drops a file's clean pages from the page cache. Never fails.
  virtual void Evict(const std::string& path) = 0;

  // Overwrites or extends an existing file. A write within one 512-byte sector is atomic.
  virtual void WriteAt(const std::string& path, uint64_t offset, std::string_view bytes) = 0;
  // Preallocates the first `bytes` of a file, where that is supported. The file's size is
  // unchanged.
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
// Removes `path` and everything below it. Does not follow symbolic links.
void RemoveTree(FileSystem& files, const std::string& path);
// Returns the size of each file below `directory`, by its path relative to `directory`.
std::map<std::string, uint64_t> ListTree(FileSystem& files, const std::string& directory);
// Returns the total size of the files at or below `path`.
uint64_t TreeBytes(FileSystem& files, const std::string& path);

// Selects the behavior of LockFile on a file system that does not support locks.
enum class WithoutLocks {
  kFail,  // Throws an Error, unless the user has set INGOT_NO_LOCK=1.
  kContinue,
};

struct FileLock {
  std::unique_ptr<File> file;  // Null if another process holds the lock.
  bool enforced = true;        // False if locks are not supported, so that the file is only open.
};

// Like FileSystem::Lock, but also handles a file system that does not support locks.
FileLock LockFile(FileSystem& files, const std::string& path, WithoutLocks without_locks);

}  // namespace ingot
