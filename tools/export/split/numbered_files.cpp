#include "tools/export/split/numbered_files.h"

#include <fmt/core.h>

#include <cstdlib>

#include "base/path.h"
#include "format/rdf/characters.h"
#include "format/stream/compress.h"
#include "tools/common/output_file.h"

namespace ingot::split {
namespace {

// Returns the length of the format's extension and the compression's together.
size_t ExtensionSize(std::string_view name) {
  std::string_view stem = name;
  for (int dots = CompressionOfName(name) == Compression::kNone ? 1 : 2; dots > 0; --dots) {
    if (const size_t dot = stem.rfind('.'); dot != 0) stem = stem.substr(0, dot);
  }
  return name.size() - stem.size();
}

}  // namespace

NumberedFiles::NumberedFiles(Job& job, const std::string& path, uint64_t count)
    : job_(job),
      files_(job.files()),
      directory_(ParentPath(path)),
      start_(path.substr(0, path.size() - ExtensionSize(BaseName(path))) + "-"),
      extension_(path.substr(start_.size() - 1)),
      count_(count),
      lock_path_(UnfinishedPathOf(path)) {
  MakeDirectoriesDurably(files_, directory_);
  for (uint64_t file = 0; file < count; ++file) {
    const std::optional<FileInfo> info = files_.Stat(Path(file));
    if (info && info->kind != FileInfo::Kind::kFile) {
      throw Error(fmt::format("{}: this is not a regular file. Move it, or choose another name.",
                              Path(file)));
    }
  }
  lock_ = LockUnfinished(files_, lock_path_, path);
}

NumberedFiles::~NumberedFiles() {
  try {
    open_.reset();
    if (lock_) RemoveHiddenFiles();
  } catch (const Error&) {
    // The error that ended the job is more useful to report than this one.
  }
}

std::string NumberedFiles::HiddenPath(uint64_t file) const {
  return fmt::format("{}-{:04}", lock_path_, file + 1);
}

std::string NumberedFiles::Path(uint64_t file) const {
  return fmt::format("{}{:04}{}", start_, file + 1, extension_);
}

void NumberedFiles::Append(uint64_t file, std::string_view bytes) try {
  if (!open_ || file != open_number_) {
    Close();
    open_ = files_.Create(HiddenPath(open_number_ = file));
  }
  open_->Append(bytes);
  bytes_ += bytes.size();
  if (bytes_ - written_back_ >= OutputFile::kWritebackStepBytes) {
    open_->StartWriteback();
    written_back_ = bytes_;
  }
} catch (const FileError& error) {
  throw FileError("write", Path(open_number_), error.code());
}

void NumberedFiles::Close() {
  if (!open_) return;
  open_->StartWriteback();
  std::exchange(open_, nullptr)->Close();
}

void NumberedFiles::Commit() {
  job_.threads().ForEach(count_, SIZE_MAX, [&](size_t file, size_t) {
    job_.progress().ThrowIfStopRequested();
    files_.Sync(HiddenPath(file));
  });
  RemoveEarlierFiles();
  for (uint64_t file = 1; file < count_; ++file) files_.Rename(HiddenPath(file), Path(file));
  files_.Sync(directory_);
  files_.Rename(HiddenPath(0), Path(0));
  RemoveHiddenFiles();
  files_.Sync(directory_);
  WarnOfOtherFiles();
}

// This also removes what a killed export of more files has left.
void NumberedFiles::RemoveHiddenFiles() {
  const std::string start = std::string(BaseName(lock_path_)) + "-";
  for (const std::string& name : files_.List(directory_)) {
    if (name.starts_with(start)) files_.Remove(JoinPath(directory_, name));
  }
  files_.Remove(lock_path_);
  lock_.reset();
}

// An earlier export's files have consecutive numbers from the second on, even if it was killed
// while it renamed or removed them. A file after a gap, such as NAME-2024.EXT, is not one of them.
void NumberedFiles::RemoveEarlierFiles() {
  uint64_t end = 1;
  for (std::optional<FileInfo> info;
       (info = files_.Stat(Path(end))) && info->kind == FileInfo::Kind::kFile;) {
    ++end;
  }
  files_.Remove(Path(0));
  files_.Sync(directory_);
  for (uint64_t file = std::max(end, count_) - 1; file > 0; --file) files_.Remove(Path(file));
  files_.Sync(directory_);
  if (end > count_) {
    job_.progress().Log(fmt::format("Removed {} of an earlier export, up to {}.",
                                    FormatCountOf(end - count_, "further file"), Path(end - 1)));
  }
}

void NumberedFiles::WarnOfOtherFiles() const {
  const std::string_view start = BaseName(start_);
  uint64_t others = 0;
  std::string example;
  for (const std::string& name : files_.List(directory_)) {
    if (!name.starts_with(start) || !IsAsciiDigit(name[start.size()])) continue;
    const uint64_t file = std::strtoull(&name[start.size()], nullptr, 10) - 1;
    if (file < count_ && name == BaseName(Path(file))) continue;
    if (others++ == 0) example = name;
  }
  if (others == 0) return;
  job_.progress().Log(fmt::format(
      "ingot: warning: {}* also matches {} that this export did not write, such as {}. Make sure "
      "that your loader reads only {} to {}.",
      start_, FormatCountOf(others, "file"), example, BaseName(Path(0)),
      BaseName(Path(count_ - 1))));
}

}  // namespace ingot::split
