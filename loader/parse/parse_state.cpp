#include "loader/parse/parse_state.h"

#include <fmt/core.h>

namespace ingot::parse {
namespace {

constexpr const char* kStateKey = "parse/state";

std::string PageKey(uint64_t page) { return fmt::format("parse/chunks/{}", page); }

}  // namespace

ParseState ParseState::Restore(const Workspace& workspace) {
  ParseState state = workspace.checkpointer().Find<ParseState>(kStateKey).value_or(ParseState());
  for (uint64_t page = state.first_page; page < state.end_page; ++page) {
    std::vector<Chunk> chunks = *workspace.checkpointer().Find<std::vector<Chunk>>(PageKey(page));
    std::ranges::move(chunks, std::back_inserter(state.chunks));
  }
  return state;
}

void ParseState::Record(Workspace& workspace) {
  std::vector<Chunk> all = std::exchange(chunks, {});
  workspace.checkpointer().Record(kStateKey, ToRecord(*this));
  chunks = std::move(all);
}

void ParseState::RecordNewChunks(Workspace& workspace, Task& task) {
  std::string page = ToRecord(std::span<const Chunk>(chunks).subspan(recorded_chunks));
  recorded_chunks = chunks.size();
  ++end_page;
  Record(workspace);
  // This comes last because it deletes files, and so may throw after it has taken effect.
  workspace.checkpointer().Record(PageKey(end_page - 1), std::move(page), task);
}

void ParseState::RecordAllChunks(Workspace& workspace, Task& task) {
  for (; first_page < end_page; ++first_page)
    workspace.checkpointer().Record(PageKey(first_page), "");
  recorded_chunks = 0;
  RecordNewChunks(workspace, task);
}

}  // namespace ingot::parse
