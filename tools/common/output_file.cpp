#include "tools/common/output_file.h"

#include <fmt/core.h>

#include <cerrno>

#include "base/error.h"
#include "base/path.h"
#include "base/units.h"

namespace ingot {
namespace {

// So that the sync at the end has little to wait for.
constexpr uint64_t kWritebackStepBytes = 32 * kMiB;
// Leaves room for what is put around a name, in the 255 bytes that file systems allow.
constexpr size_t kMaxNameBytes = 200;

}  // namespace

OutputFile::OutputFile(FileSystem& files, const std::string& path) : files_(files), path_(path) {
  if (IsDirect(files, path)) {
    file_ = files.Create(path == "/dev/stdout" ? "-" : path);
    return;
  }
  path_ = RealPath(path);
  // The name is always the same, so that what a killed process left is used again.
  const std::string unfinished = JoinPath(
      ParentPath(path_), fmt::format(".{}.unfinished", BaseName(path_).substr(0, kMaxNameBytes)));
  try {
    lock_ = LockFile(files, unfinished, WithoutLocks::kFail).file;
    if (!lock_) throw Error(fmt::format("{}: another Ingot process is writing this file", path));
    file_ = files.Create(unfinished);
  } catch (const FileError& error) {
    if (lock_) files.Remove(unfinished);
    throw FileError("create", path, error.code());
  }
  unfinished_ = unfinished;
}

OutputFile::~OutputFile() {
  try {
    if (!unfinished_.empty()) files_.Remove(unfinished_);
  } catch (const Error&) {
    // The error that ended the job is the one to report.
  }
}

bool OutputFile::IsDirect(FileSystem& files, const std::string& path) {
  // These may lead to a regular file, which somebody else has open.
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
    if (unfinished_.empty()) throw;
    throw FileError("write", path_, error.code());
  }
  if (copy_) copy_->Append(bytes);
  bytes_ += bytes.size();
  if (!unfinished_.empty() && bytes_ - written_back_ >= kWritebackStepBytes) {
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
  if (unfinished_.empty()) return;
  files_.Sync(unfinished_);
  files_.Rename(unfinished_, path_);
  unfinished_.clear();
  files_.Sync(ParentPath(path_));
}

}  // namespace ingot
