#include "base/file_system.h"

#include <fmt/core.h>

#include <cerrno>
#include <cstdlib>

#include "base/error.h"
#include "base/path.h"
#include "base/units.h"

namespace ingot {

std::string ReadFile(FileSystem& files, const std::string& path) {
  const std::unique_ptr<File> file = files.Open(path);
  std::string content;
  for (size_t step = 4096;; step *= 2) {
    const size_t size = content.size();
    content.resize(size + step);
    content.resize(size + file->Read({content.data() + size, step}));
    if (content.size() < size + step) return content;
  }
}

void WriteFile(FileSystem& files, const std::string& path, std::string_view content) {
  const std::unique_ptr<File> file = files.Create(path);
  file->Append(content);
  file->Close();
}

void ReadToEnd(File& file, const std::function<void(std::string_view)>& consume) {
  std::string buffer(256 * kKiB, '\0');
  while (const size_t size = file.Read(buffer)) consume({buffer.data(), size});
}

void CopyAndSync(FileSystem& files, const std::string& from, const std::string& to) {
  const std::unique_ptr<File> source = files.Open(from);
  const std::unique_ptr<File> copy = files.Create(to);
  ReadToEnd(*source, [&](std::string_view bytes) { copy->Append(bytes); });
  files.Sync(to);
  copy->Close();
}

void MakeDirectories(FileSystem& files, const std::string& path) {
  if (files.Stat(path)) return;
  const std::string parent = ParentPath(path);
  if (parent != path) MakeDirectories(files, parent);
  files.MakeDirectory(path);
}

void RemoveTree(FileSystem& files, const std::string& path) {
  if (files.Remove(path)) return;
  for (const std::string& name : files.List(path)) RemoveTree(files, JoinPath(path, name));
  files.Remove(path);
}

std::map<std::string, uint64_t> ListTree(FileSystem& files, const std::string& directory) {
  std::map<std::string, uint64_t> sizes;
  for (const std::string& name : files.List(directory)) {
    const std::string path = JoinPath(directory, name);
    const std::optional<FileInfo> info = files.Stat(path);
    if (!info) continue;
    if (info->kind != FileInfo::Kind::kDirectory) {
      sizes[name] = info->bytes;
      continue;
    }
    for (const auto& [below, bytes] : ListTree(files, path)) sizes[JoinPath(name, below)] = bytes;
  }
  return sizes;
}

uint64_t TreeBytes(FileSystem& files, const std::string& path) {
  const std::optional<FileInfo> info = files.Stat(path);
  if (!info) return 0;
  if (info->kind != FileInfo::Kind::kDirectory) return info->bytes;
  uint64_t total = 0;
  for (const auto& [name, bytes] : ListTree(files, path)) total += bytes;
  return total;
}

FileLock LockFile(FileSystem& files, const std::string& path, WithoutLocks without_locks) {
  try {
    return {files.Lock(path)};
  } catch (const FileError& error) {
    const int code = error.code();
    if (code != ENOSYS && code != ENOLCK && code != EOPNOTSUPP && code != EINVAL) throw;
  }
  const char* const consent = std::getenv("INGOT_NO_LOCK");
  if (without_locks == WithoutLocks::kContinue ||
      (consent != nullptr && std::string_view(consent) == "1")) {
    return {files.Create(path), false};
  }
  if (const auto info = files.Stat(path); info && info->bytes == 0) files.Remove(path);
  throw Error(fmt::format(
      "{}: this file system does not support flock, which Ingot uses to keep out a second "
      "writer.\nMount it with locks (for Lustre, with -o flock), or set INGOT_NO_LOCK=1 and make "
      "sure that only one Ingot command writes here at a time.",
      path));
}

}  // namespace ingot
