#include "loader/parse/input_changes.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/hash.h"
#include "base/path.h"

namespace ingot {
namespace {

constexpr size_t kMaxReportedChanges = 5;

std::string NameOf(const Input& input) {
  return input.file.path == "-" ? "standard input" : input.file.path;
}

}  // namespace

std::vector<InputStamp> StampInputs(const std::vector<Input>& inputs) {
  std::vector<InputStamp> stamps;
  stamps.reserve(inputs.size());
  // Making a path absolute is slow enough to matter for a folder of small files.
  std::string folder;
  uint64_t folder_checksum = 0;
  for (const auto& [file, overrides] : inputs) {
    if (std::string parent = ParentPath(file.path); parent != folder) {
      folder = std::move(parent);
      folder_checksum = Checksum(AbsolutePath(folder));
    }
    stamps.push_back({file.repeatable ? Checksum(BaseName(file.path), folder_checksum) : 0,
                      file.bytes, file.modified_ns});
  }
  return stamps;
}

namespace parse {

void ApplyInputChanges(Workspace& workspace, const std::vector<Input>& inputs,
                       const std::vector<InputStamp>& earlier, const std::vector<InputStamp>& now,
                       bool can_reparse, ParseState& state) {
  Progress& progress = workspace.job().progress();
  size_t common_prefix = 0;  // The number of leading inputs whose paths are unchanged.
  while (common_prefix < std::min(earlier.size(), now.size()) &&
         earlier[common_prefix].path_checksum == now[common_prefix].path_checksum) {
    ++common_prefix;
  }
  size_t changed = 0;
  for (size_t i = 0; i < std::min(common_prefix, state.next_input); ++i) {
    if (earlier[i] == now[i]) continue;
    const std::string message = fmt::format("{} has changed since it was read", NameOf(inputs[i]));
    if (!can_reparse) {
      throw Error(fmt::format("{}, and its data is already merged. Add --restart.", message));
    }
    if (changed++ < kMaxReportedChanges) progress.Log(message + "; reading it again.");
    state.MarkStale(i);
  }
  if (changed > kMaxReportedChanges) {
    progress.Log(fmt::format("In total, {} have changed.", FormatCountOf(changed, "input")));
  }
  if (common_prefix == earlier.size() && common_prefix == now.size()) return;

  const std::string message =
      common_prefix < now.size()
          ? fmt::format("The inputs differ from those of the unfinished load, from {} on",
                        NameOf(inputs[common_prefix]))
          : std::string("The unfinished load had additional inputs");
  // After an input error, users commonly omit or replace that input, so no --restart is required.
  if (!can_reparse || (common_prefix < state.next_input &&
                       !workspace.checkpointer().previous_attempt()->failed_on_input)) {
    throw Error(fmt::format("{}.\nAdd --restart to discard that work, or resume it with: {}",
                            message, workspace.checkpointer().previous_attempt()->command));
  }
  progress.Log(message + "; keeping the work on the preceding inputs.");
  for (uint64_t input = common_prefix; input < state.next_input; ++input)
    state.stale.push_back(input);
  std::erase_if(state.cursors,
                [&](const InputCursor& cursor) { return cursor.input >= common_prefix; });
  state.next_input = std::min<uint64_t>(state.next_input, common_prefix);
  state.done = false;
}

void CheckInputsUnchanged(Workspace& workspace, const std::vector<Input>& inputs) {
  for (const Input& input : inputs) {
    const InputFile& file = input.file;
    // A small file is read so quickly that a concurrent change is unlikely.
    if (!file.repeatable || file.bytes < kMiB || input.has_custom_reader()) continue;
    const std::optional<FileInfo> now = workspace.files().Stat(file.path);
    if (!now || (now->bytes == file.bytes && now->modified_ns == file.modified_ns)) continue;
    workspace.checkpointer().MarkFailedOnInput();
    throw Error(
        fmt::format("{}: the file changed while it was being loaded. Run the same command "
                    "once it is complete.",
                    file.path));
  }
}

void ReportPipeResumption(Workspace& workspace, const std::vector<Input>& inputs,
                          const ParseState& state) {
  const auto pipe =
      std::ranges::find(inputs, false, [](const Input& input) { return input.file.repeatable; });
  if (pipe == inputs.end() || !workspace.scratch().directory().was_in_use()) return;
  if (pipe->has_custom_reader()) {
    return workspace.job().progress().Log(
        state.done
            ? "An earlier attempt read all rows, so the database is not read again. To load its "
              "current state, add --restart."
            : "Reading the database from the start, because the earlier attempt's snapshot is no "
              "longer available.");
  }
  workspace.job().progress().Log(
      state.done ? fmt::format("An earlier attempt read all of {}, so it is not read again. To "
                               "load other data, add --restart.",
                               NameOf(*pipe))
                 : fmt::format("Reading {} from the start: a pipe can't be resumed until it has "
                               "been read to its end.",
                               NameOf(*pipe)));
}

}  // namespace parse
}  // namespace ingot
