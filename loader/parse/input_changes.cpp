#include "loader/parse/input_changes.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/hash.h"
#include "base/path.h"

namespace ingot {
namespace {

constexpr size_t kChangesNamed = 5;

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
  for (const auto& [file, extras] : inputs) {
    if (std::string parent = ParentPath(file.path); parent != folder) {
      folder = std::move(parent);
      folder_checksum = Checksum(AbsolutePath(folder));
    }
    stamps.push_back({file.repeatable ? Checksum(BaseName(file.path), folder_checksum) : 0,
                      file.bytes, file.modified_ns});
  }
  return stamps;
}

void ApplyChanges(Workspace& workspace, const std::vector<Input>& inputs,
                  const std::vector<InputStamp>& earlier, const std::vector<InputStamp>& now,
                  bool can_go_back, ParseState& state) {
  Progress& progress = workspace.job().progress();
  size_t same = 0;  // How many have kept their place in the list.
  while (same < std::min(earlier.size(), now.size()) &&
         earlier[same].path_checksum == now[same].path_checksum) {
    ++same;
  }
  size_t changed = 0;
  for (size_t i = 0; i < std::min(same, state.next_input); ++i) {
    if (earlier[i] == now[i]) continue;
    const std::string what = fmt::format("{} has changed since it was read", NameOf(inputs[i]));
    if (!can_go_back) {
      throw Error(fmt::format("{}, and is merged with the rest by now. Add --restart.", what));
    }
    if (changed++ < kChangesNamed) progress.Say(what + "; reading it again.");
    state.MarkStale(i);
  }
  if (changed > kChangesNamed) {
    progress.Say(fmt::format("{} have changed in all.", Counted(changed, "input")));
  }
  if (same == earlier.size() && same == now.size()) return;

  const std::string what =
      same < now.size()
          ? fmt::format("The inputs differ from those of the unfinished load, from {} on",
                        NameOf(inputs[same]))
          : std::string("The unfinished load had more inputs than these");
  // After a bad input, leaving it out or replacing it is what users do.
  if (!can_go_back || (same < state.next_input && !workspace.checkpointer().previous_attempt()->failed_on_input)) {
    throw Error(fmt::format("{}.\nAdd --restart to discard that work, or resume it with: {}", what,
                            workspace.checkpointer().previous_attempt()->command));
  }
  progress.Say(what + "; the work on those before is kept.");
  for (uint64_t input = same; input < state.next_input; ++input) state.stale.push_back(input);
  std::erase_if(state.cursors, [&](const InputCursor& cursor) { return cursor.input >= same; });
  state.next_input = std::min<uint64_t>(state.next_input, same);
  state.done = false;
}

void CheckUnchanged(Workspace& workspace, const std::vector<Input>& inputs) {
  for (const auto& [file, extras] : inputs) {
    // A small file is read in an instant.
    if (!file.repeatable || file.bytes < kMiB || (extras && extras->make_reader)) continue;
    const std::optional<FileInfo> now = workspace.files().Stat(file.path);
    if (!now || (now->bytes == file.bytes && now->modified_ns == file.modified_ns)) continue;
    workspace.checkpointer().MarkFailedOnInput();
    throw Error(
        fmt::format("{}: the file changed while it was being loaded. Run the same command "
                    "once it is complete.",
                    file.path));
  }
}

void SayWhatBecomesOfPipes(Workspace& workspace, const std::vector<Input>& inputs,
                           const ParseState& state) {
  const auto pipe =
      std::ranges::find(inputs, false, [](const Input& input) { return input.file.repeatable; });
  if (pipe == inputs.end() || !workspace.scratch().directory().was_in_use()) return;
  if (pipe->extras && pipe->extras->make_reader) {
    return workspace.job().progress().Say(
        state.done
            ? "All rows were read before, and the database is not read again. To load its present "
              "state, add --restart."
            : "Reading the database from its start: the state that was read before is gone.");
  }
  workspace.job().progress().Say(
      state.done ? fmt::format("All of {} was read before, and it is not read again. To load other "
                               "data, add --restart.",
                               NameOf(*pipe))
                 : fmt::format("Reading {} from its start: a pipe can't be resumed until it has "
                               "been read to its end.",
                               NameOf(*pipe)));
}

}  // namespace ingot
