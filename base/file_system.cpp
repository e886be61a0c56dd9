#include "base/file_system.h"

#include "base/path.h"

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

uint64_t TreeBytes(FileSystem& files, const std::string& path) {
  const std::optional<FileInfo> info = files.Stat(path);
  if (!info) return 0;
  if (info->kind != FileInfo::Kind::kDirectory) return info->bytes;
  uint64_t bytes = 0;
  for (const std::string& name : files.List(path)) bytes += TreeBytes(files, JoinPath(path, name));
  return bytes;
}

}  // namespace ingot
