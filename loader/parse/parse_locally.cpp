#include "loader/parse/parse_locally.h"

#include "loader/parse/chunk_descriptors.h"
#include "loader/parse/scheduler.h"

namespace ingot::parse {

std::optional<InputError> ParseLocally(ParseContext& context, ParseState& state) {
  Workspace& workspace = context.workspace;
  const uint64_t max_chunks = MaxChunks(workspace.job());
  ThreadStates threads(context);
  Scheduler scheduler(context, state, threads, {.max_chunks = max_chunks});
  for (bool first = true; first || !scheduler.finished(); first = false) {
    Task task(workspace.scratch());
    scheduler.RunRound(task, workspace.checkpointer().interval_seconds(), [&] {
      if (!first) workspace.checkpointer().Checkpoint();
    });
    workspace.checkpointer().set_resumable(!scheduler.began_pipe());
    state.RecordNewChunks(workspace, task);
    if (workspace.job().progress().stop_requested()) break;
    if (state.chunks.size() > max_chunks && !scheduler.finished() && !scheduler.first_error()) {
      ThrowTooManyChunks(workspace.job(), state.chunks.size(),
                         workspace.job().progress().Read().share);
    }
  }
  return scheduler.first_error();
}

}  // namespace ingot::parse
