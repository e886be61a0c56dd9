// Implements FileSystem with Linux system calls.

#include <dirent.h>
#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <utility>

#include "base/error.h"
#include "base/file_system.h"

namespace ingot {
namespace {

// Retries a system call that a signal interrupted. Throws FileError if it fails.
template <class Call>
auto Retry(std::string_view action, const std::string& path, Call call) {
  for (;;) {
    const auto result = call();
    if (result >= 0) return result;
    if (errno != EINTR) throw FileError(action, path, errno);
  }
}

class LocalFile final : public File {
 public:
  LocalFile(std::string path, int flags, std::string_view action)
      : path_(std::move(path)),
        descriptor_(
            Retry(action, path_, [&] { return open(path_.c_str(), flags | O_CLOEXEC, 0666); })) {}
  LocalFile(std::string name, int descriptor)
      : path_(std::move(name)),
        descriptor_(Retry("open", path_, [&] { return dup(descriptor); })) {}
  ~LocalFile() override {
    if (descriptor_ >= 0) close(descriptor_);
  }

  int descriptor() const { return descriptor_; }
  const std::string& path() const override { return path_; }
  uint64_t Size() const override { return static_cast<uint64_t>(Status().st_size); }
  bool Seekable() const override {
    // Standard input may be a regular file that another program has partly read.
    return S_ISREG(Status().st_mode) && path_ != "standard input";
  }

  struct stat Status() const {
    struct stat status {};
    Retry("examine", path_, [&] { return fstat(descriptor_, &status); });
    return status;
  }

  size_t ReadAt(uint64_t offset, std::span<char> into) const override {
    return Fill(into, [&](size_t done) {
      return pread(descriptor_, &into[done], into.size() - done, static_cast<off_t>(offset + done));
    });
  }

  size_t Read(std::span<char> into) override {
    return Fill(into,
                [&](size_t done) { return read(descriptor_, &into[done], into.size() - done); });
  }

  void Append(std::string_view bytes) override {
    while (!bytes.empty()) {
      bytes.remove_prefix(static_cast<size_t>(
          Retry("write", path_, [&] { return write(descriptor_, bytes.data(), bytes.size()); })));
    }
  }

  void StartWriteback() override { sync_file_range(descriptor_, 0, 0, SYNC_FILE_RANGE_WRITE); }

  void Close() override {
    if (close(std::exchange(descriptor_, -1)) != 0 && errno != EINTR) {
      throw FileError("write", path_, errno);
    }
  }

 private:
  template <class ReadSome>
  size_t Fill(std::span<char> into, ReadSome read_some) const {
    size_t done = 0;
    while (done < into.size()) {
      const ssize_t got = Retry("read", path_, [&] { return read_some(done); });
      if (got == 0) break;
      done += static_cast<size_t>(got);
    }
    return done;
  }

  std::string path_;
  int descriptor_;
};

class Local final : public FileSystem {
 public:
  std::unique_ptr<File> Open(const std::string& path) override {
    if (path == "-") return std::make_unique<LocalFile>("standard input", STDIN_FILENO);
    return std::make_unique<LocalFile>(path, O_RDONLY, "open");
  }

  std::unique_ptr<File> Create(const std::string& path) override {
    if (path == "-") return std::make_unique<LocalFile>("standard output", STDOUT_FILENO);
    return std::make_unique<LocalFile>(path, O_WRONLY | O_CREAT | O_TRUNC, "create");
  }

  std::unique_ptr<File> Lock(const std::string& path) override {
    for (;;) {
      auto file = std::make_unique<LocalFile>(path, O_RDWR | O_CREAT, "create");
      if (flock(file->descriptor(), LOCK_EX | LOCK_NB) != 0) {
        if (errno == EWOULDBLOCK) return nullptr;
        throw FileError("lock", path, errno);
      }
      // The previous holder may have removed the file between the open and the flock.
      const std::optional<FileInfo> named = Stat(path);
      if (named && named->inode == file->Status().st_ino) return file;
    }
  }

  bool IsLocked(const std::string& path) override {
    const LocalFile file(path, O_RDONLY, "open");
    struct flock range {};
    range.l_type = F_WRLCK;
    range.l_whence = SEEK_SET;
    if (fcntl(file.descriptor(), F_OFD_GETLK, &range) == 0 && range.l_type != F_UNLCK) return true;
    return flock(file.descriptor(), LOCK_SH | LOCK_NB) != 0 && errno == EWOULDBLOCK;
  }

  std::optional<FileInfo> Stat(const std::string& path) override {
    struct stat status {};
    if (stat(path.c_str(), &status) != 0) {
      if (errno == ENOENT || errno == ENOTDIR) return std::nullopt;
      throw FileError("examine", path, errno);
    }
    return FileInfo{.kind = S_ISREG(status.st_mode)   ? FileInfo::Kind::kFile
                            : S_ISDIR(status.st_mode) ? FileInfo::Kind::kDirectory
                                                      : FileInfo::Kind::kOther,
                    .bytes = static_cast<uint64_t>(status.st_size),
                    .modified_ns = status.st_mtim.tv_sec * 1'000'000'000 + status.st_mtim.tv_nsec,
                    .device = status.st_dev,
                    .inode = status.st_ino};
  }

  std::vector<std::string> List(const std::string& directory) override {
    const auto close_directory = [](DIR* opened) { closedir(opened); };
    const std::unique_ptr<DIR, decltype(close_directory)> stream(opendir(directory.c_str()));
    if (!stream) throw FileError("list", directory, errno);
    std::vector<std::string> names;
    for (;;) {
      errno = 0;
      const dirent* entry = readdir(stream.get());
      if (entry == nullptr) break;
      const std::string_view name = entry->d_name;
      if (name != "." && name != "..") names.emplace_back(name);
    }
    if (errno != 0) throw FileError("list", directory, errno);
    std::sort(names.begin(), names.end());
    return names;
  }

  uint64_t FreeBytes(const std::string& path) override {
    struct statvfs status {};
    Retry("examine", path, [&] { return statvfs(path.c_str(), &status); });
    return uint64_t{status.f_bavail} * status.f_frsize;
  }

  void MakeDirectory(const std::string& path) override {
    if (mkdir(path.c_str(), 0777) != 0 && errno != EEXIST) throw FileError("create", path, errno);
  }

  void Rename(const std::string& from, const std::string& to) override {
    Retry("move a file to", to, [&] { return rename(from.c_str(), to.c_str()); });
  }

  bool Exchange(const std::string& first, const std::string& second) override {
    if (renameat2(AT_FDCWD, first.c_str(), AT_FDCWD, second.c_str(), RENAME_EXCHANGE) == 0) {
      return true;
    }
    if (errno == EINVAL || errno == ENOSYS) return false;
    throw FileError("replace", second, errno);
  }

  bool Remove(const std::string& path) override {
    if (remove(path.c_str()) == 0 || errno == ENOENT) return true;
    if (errno == ENOTEMPTY || errno == EEXIST) return false;
    throw FileError("remove", path, errno);
  }

  void Sync(const std::string& path) override {
    const LocalFile file(path, O_RDONLY, "sync");
    // EINVAL means that this file system cannot sync a directory.
    Retry("sync", path, [&] { return fsync(file.descriptor()) == 0 || errno == EINVAL ? 0 : -1; });
  }

  void Evict(const std::string& path) override {
    const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) return;
    posix_fadvise(descriptor, 0, 0, POSIX_FADV_DONTNEED);
    close(descriptor);
  }

  void WriteAt(const std::string& path, uint64_t offset, std::string_view bytes) override {
    LocalFile file(path, O_WRONLY, "open");
    Retry("write", path,
          [&] { return lseek(file.descriptor(), static_cast<off_t>(offset), SEEK_SET); });
    file.Append(bytes);
    file.Close();
  }

  void Reserve(const std::string& path, uint64_t bytes) override {
    const LocalFile file(path, O_WRONLY, "open");
    Retry("write", path, [&] {
      const int result =
          fallocate(file.descriptor(), FALLOC_FL_KEEP_SIZE, 0, static_cast<off_t>(bytes));
      return result == 0 || errno == EOPNOTSUPP ? 0 : -1;
    });
  }
};

}  // namespace

FileSystem& LocalFileSystem() {
  static Local local;
  return local;
}

}  // namespace ingot
