#include "tools/common/output_file.h"

#include <fmt/core.h>

#include "base/error.h"
#include "base/path.h"
#include "base/units.h"

namespace ingot {
namespace {

// Starting writeback after this many bytes keeps the final sync short.
constexpr uint64_t kWritebackStepBytes = 32 * kMiB;
// File systems allow names of 255 bytes, and the temporary name adds a prefix and a suffix.
constexpr size_t kMaxNameBytes = 200;

}  // namespace

OutputFile::OutputFile(FileSystem& files, const std::string& path) : files_(files), path_(path) {
  if (IsDirect(files, path)) {
    file_ = files.Create(path == "/dev/stdout" ? "-" : path);
    return;
  }
  path_ = RealPath(path);
  // The temporary name is deterministic, so a file left by a killed process is overwritten.
  const std::string temp_path = JoinPath(
      ParentPath(path_), fmt::format(".{}.unfinished", BaseName(path_).substr(0, kMaxNameBytes)));
  try {
    lock_ = LockFile(files, temp_path, WithoutLocks::kFail).file;
    if (!lock_) throw Error(fmt::format("{}: another Ingot process is writing this file", path));
    file_ = files.Create(temp_path);
  } catch (const FileError& error) {
    if (lock_) files.Remove(temp_path);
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
