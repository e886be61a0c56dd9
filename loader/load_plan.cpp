#include "loader/load_plan.h"

#include <cerrno>
#include <optional>
#include <utility>

#include "base/error.h"
#include "base/path.h"
#include "loader/build/publish.h"

namespace ingot {

std::vector<Input> FindLoadInputs(FileSystem& files, const std::vector<std::string>& arguments,
                                  uint64_t& skipped_files, ThreadPool* threads) {
  std::vector<InputFile> found = FindInputs(files, arguments, skipped_files, threads);
  std::vector<Input> inputs;
  inputs.reserve(found.size());
  for (InputFile& file : found) inputs.push_back({std::move(file)});
  return inputs;
}

void ValidateOutputPaths(const LoadPlan& plan, FileSystem& files) {
  CheckDestination(files, plan.image, /*replace=*/true);
  if (plan.rejects.empty() || plan.rejects == "-") return;
  if (!files.Stat(ParentPath(plan.rejects))) throw FileError("create", plan.rejects, ENOENT);
  const std::optional<FileInfo> rejects = files.Stat(plan.rejects);
  if (!rejects || rejects->kind != FileInfo::Kind::kFile) return;
  for (const auto& [file, extras] : plan.inputs) {
    const auto input = file.bytes == rejects->bytes ? files.Stat(file.path) : std::nullopt;
    if (input && input->device == rejects->device && input->inode == rejects->inode) {
      throw UsageError("--rejects would overwrite the input " + file.path);
    }
  }
}

}  // namespace ingot
