#include "tools/export/stores/common/store_folder.h"

#include <algorithm>
#include <tuple>

#include "base/path.h"
#include "tools/common/output_file.h"

namespace ingot {

StoreFolder::StoreFolder(Workspace& workspace)
    : workspace_(workspace), path_(JoinPath(workspace.scratch().directory().path(), "store")) {}

std::string StoreFolder::Create(const std::string& name) {
  FileSystem& files = workspace_.files();
  std::string path = JoinPath(path_, name);
  if (files.Stat(path)) return path;
  // A checkpoint syncs only the two directories above a file, and this one may lie deeper.
  MakeDirectoriesDurably(files, ParentPath(path));
  files.Create(path)->Close();
  return path;
}

void StoreFolder::Write(const std::string& name, const std::function<void(RangeWriter&)>& write) {
  const std::string path = Create(name);
  workspace_.stages().Run<bool>({.name = "file/" + name, .tasks = 1}, [&](size_t, Task& task) {
    RangeWriter writer(task, path, 0);
    write(writer);
    writer.Close();
    return true;
  });
}

void StoreFolder::Write(const std::string& name, std::string_view content) {
  Write(name, [&](RangeWriter& writer) { writer.Append(content); });
}

std::map<std::string, uint64_t> StoreFolder::RecordedSizes() const {
  std::vector<WrittenRange> ranges = workspace_.checkpointer().WrittenRanges();
  std::ranges::sort(ranges, {}, [](const WrittenRange& range) {
    return std::tie(range.path, range.offset, range.bytes);
  });
  std::map<std::string, uint64_t> sizes;
  for (const WrittenRange& range : ranges) {
    uint64_t& size = sizes[NameOf(range)];
    CHECK(range.offset == size);
    size += range.bytes;
  }
  return sizes;
}

std::optional<DamageError> StoreFolder::FindWrongSize(const std::string& location) const {
  FileSystem& files = workspace_.files();
  if (!files.Stat(location)) return DamageError(location, 0, "the folder is missing");
  std::map<std::string, uint64_t> found = ListTree(files, location);
  for (const auto& [name, bytes] : RecordedSizes()) {
    const auto file = found.extract(name);
    if (!file) return DamageError(JoinPath(location, name), 0, "the file is missing");
    if (file.mapped() == bytes) continue;
    return DamageError(JoinPath(location, name), std::min(file.mapped(), bytes),
                       "the file has the wrong size");
  }
  if (found.empty()) return std::nullopt;
  return DamageError(JoinPath(location, found.begin()->first), 0, "Ingot did not write this file");
}

std::optional<DamageError> StoreFolder::FindDamage(const std::string& location) const {
  if (std::optional<DamageError> damage = FindWrongSize(location)) return damage;
  const Checkpointer& checkpointer = workspace_.checkpointer();
  for (const WrittenRange& range : checkpointer.WrittenRanges()) {
    if (auto damage = checkpointer.FindDamage(range, JoinPath(location, NameOf(range)))) {
      return damage;
    }
  }
  return std::nullopt;
}

}  // namespace ingot
