#include "tools/common/output_file.h"

#include <fmt/core.h>

#include "base/error.h"
#include "base/hash.h"
#include "base/path.h"

namespace ingot {
namespace {

// File systems allow names of 255 bytes, and the temporary name adds a prefix and a suffix.
constexpr size_t kMaxNameBytes = 200;

}  // namespace

void MakeDirectoriesDurably(FileSystem& files, const std::string& path) {
  if (files.Stat(path)) return;
  MakeDirectoriesDurably(files, ParentPath(path));
  files.MakeDirectory(path);
  files.Sync(ParentPath(path));
}

std::string UnfinishedPathOf(const std::string& path) {
  std::string name(BaseName(path));
  if (name.size() > kMaxNameBytes) {
    name = fmt::format("{}{:016x}", name.substr(0, kMaxNameBytes), Checksum(name));
  }
  return JoinPath(ParentPath(path), fmt::format(".{}.unfinished", name));
}

std::unique_ptr<File> LockUnfinished(FileSystem& files, const std::string& unfinished_path,
                                     const std::string& path) try {
  std::unique_ptr<File> lock = LockFile(files, unfinished_path, WithoutLocks::kFail).file;
  if (!lock) throw Error(fmt::format("{}: another Ingot process is writing this file", path));
  return lock;
} catch (const FileError& error) {
  throw FileError("create", path, error.code());
}

OutputFile::OutputFile(FileSystem& files, const std::string& path, Target target)
    : files_(files), path_(path) {
  if (target == Target::kFollow) {
    if (IsDirect(files, path)) {
      file_ = files.Create(path == "/dev/stdout" ? "-" : path);
      return;
    }
    path_ = RealPath(path);
  }
  const std::string temp_path = UnfinishedPathOf(path_);
  lock_ = LockUnfinished(files, temp_path, path);
  try {
    file_ = files.Create(temp_path);
  } catch (const FileError& error) {
    files.Remove(temp_path);
    throw FileError("create", path, error.code());
  }
  temp_path_ = temp_path;
}

OutputFile::~OutputFile() {
  try {
    if (!temp_path_.empty()) files_.Remove(temp_path_);
  } catch (const Error&) {
    // The error that ended the job is more useful to report than this one.
  }
}

bool OutputFile::IsDirect(FileSystem& files, const std::string& path) {
  // These paths may resolve to a regular file that another process has open.
  if (path == "-" || path == "/dev/stdout" || path == "/dev/stderr" ||
      path.starts_with("/dev/fd/") || path.starts_with("/proc/")) {
    return true;
  }
  const std::optional<FileInfo> info = files.Stat(path);
  return info && info->kind != FileInfo::Kind::kFile;
}

void OutputFile::Append(std::string_view bytes) {
  try {
    file_->Append(bytes);
  } catch (const FileError& error) {
    if (temp_path_.empty()) throw;
    throw FileError("write", path_, error.code());
  }
  if (copy_) copy_->Append(bytes);
  bytes_ += bytes.size();
  if (!temp_path_.empty() && bytes_ - written_back_ >= kWritebackStepBytes) {
    file_->StartWriteback();
    written_back_ = bytes_;
  }
}

const std::string& OutputFile::Close() {
  file_->Close();
  if (!copy_) return file_->path();
  copy_->Close();
  return copy_->path();
}

void OutputFile::Commit() {
  if (temp_path_.empty()) return;
  files_.Sync(temp_path_);
  files_.Rename(temp_path_, path_);
  temp_path_.clear();
  files_.Sync(ParentPath(path_));
}

}  // namespace ingot
