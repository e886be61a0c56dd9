#include "runtime/run_resumable.h"

#include <fmt/core.h>

#include <algorithm>
#include <cerrno>

namespace ingot {
namespace {

std::string ResumeAdvice(const Workspace& workspace) {
  return workspace.checkpointer().has_checkpoint()
             ? "The work done is kept: the same command resumes it, and --restart discards it."
             : "No work was kept.";
}

bool IsWorkFile(const Workspace& workspace, const std::string& path) {
  return path.ends_with(".tmp") || path.starts_with(workspace.scratch().directory().path() + "/");
}

Error LostWorkError(const Error& cause) {
  return Error{
      fmt::format("{}\nThis temporary file cannot be rebuilt, because its inputs were deleted. "
                  "Add --restart.",
                  cause.what())};
}

void AnnounceResume(const Workspace& workspace) {
  const std::optional<JobState>& earlier = workspace.checkpointer().previous_attempt();
  if (!earlier) return;
  Progress& progress = workspace.job().progress();
  if (workspace.checkpointer().previous_attempt_published()) {
    progress.Log("The earlier attempt had finished. Checking its result and cleaning up.");
  } else if (earlier->phase.empty()) {
    progress.Log("Resuming from the last checkpoint.");
  } else {
    progress.Log(fmt::format("Resuming from the last checkpoint: {}, {}% done.", earlier->phase,
                             earlier->percent));
  }
  if (earlier->sealed && earlier->fingerprints.reads_pipe) {
    progress.Log("Its input is not read again. To load new data from a pipe, add --restart.");
  }
}

// Rethrows the current exception, with advice on how to continue added to its message.
[[noreturn]] void RethrowWithAdvice(const Workspace& workspace) {
  try {
    throw;
  } catch (const Interrupted&) {
    const char* const reason =
        workspace.job().progress().nothing_to_save()
            ? "The input can't be read again from there, so its load starts over. "
            : "";
    throw Interrupted(fmt::format("Stopped. {}{}", reason, ResumeAdvice(workspace)));
  } catch (const DamageError& error) {
    if (!IsWorkFile(workspace, error.path())) throw;
    throw LostWorkError(error);
  } catch (const FileError& error) {
    if (error.code() == ENOENT && IsWorkFile(workspace, error.path())) throw LostWorkError(error);
    std::string advice;
    if (error.code() == ENOSPC || error.code() == EDQUOT) {
      const uint64_t peak =
          std::max(workspace.scratch().expected_bytes(), workspace.scratch().peak_bytes() * 3 / 2);
      advice = fmt::format(
          "About {} more is needed. Free disk space, or choose another --temp. ",
          FormatSize(std::max(peak - std::min(peak, workspace.scratch().bytes()), 4 * kMiB)));
    } else if (error.code() == EFBIG) {
      advice = "Raise the limit on file size (ulimit -f). ";
    } else if (!workspace.checkpointer().has_checkpoint()) {
      throw;
    }
    throw Error(fmt::format("{}\n{}{}", error.what(), advice, ResumeAdvice(workspace)));
  } catch (const LocatedError& error) {
    if (!workspace.checkpointer().has_checkpoint()) throw;
    throw LocatedError(fmt::format(
        "{}\nThe work on the other inputs is kept: resolve this error and run the command again.",
        error.what()));
  }
}

}  // namespace

bool WasPublishing(const Workspace& workspace) {
  return workspace.checkpointer().previous_attempt() &&
         workspace.checkpointer().previous_attempt()->sealed;
}

void RunResumable(Workspace& workspace, const std::function<void()>& job) {
  try {
    AnnounceResume(workspace);
    job();
  } catch (const JobRejectedError&) {
    workspace.checkpointer().Discard();
    throw;
  } catch (...) {
    workspace.checkpointer().CheckpointAfterFailure();
    RethrowWithAdvice(workspace);
  }
  workspace.checkpointer().Finish();
  workspace.job().progress().EndPhase();
}

}  // namespace ingot
