#include "loader/distributed/parse_distributed.h"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <thread>

#include "base/path.h"
#include "loader/distributed/parse_coordinator.h"
#include "loader/parse/input_changes.h"
#include "loader/parse/scheduler.h"

namespace ingot::parse {
namespace {

// This is far more than a fragment searches, because a split that starts inside a statement is
// parsed twice.
constexpr uint64_t kSplitBoundarySearchBytes = 256 * kKiB;
constexpr double kMaxRetrySeconds = 0.1;
// A process learns within this time that an input has failed in another process.
constexpr double kPollSeconds = 0.5;

// One process's side of distributed parsing. It requests work from the ParseCoordinator, runs it on
// a Scheduler and sends back the output.
class ParseWorker final : private InputFeed {
 public:
  ParseWorker(ParseContext& context, const RpcCall& call_root)
      : context_(context), call_root_(call_root), threads_(context) {}

  // Whole inputs come before splits, because a large one cannot be rebalanced once it has started.
  void ParseWholeInputs() {
    ParseState state{.next_input = context_.inputs.size()};
    Scheduler scheduler(context_, state, threads_, {.feed = this});
    while (!scheduler.finished() && !progress().stop_requested()) {
      ParseOutput output =
          RunRound(scheduler, state, context_.workspace.checkpointer().interval_seconds());
      const uint64_t open_inputs = output.cursors.size();
      Send({.open_inputs = open_inputs, .round = std::move(output)});
    }
  }

  void ParseSplits() {
    std::optional<SplitResult> result;
    for (Stopwatch idle;;) {
      ParseResponse response =
          Send({.type = ParseRequest::Type::kSplit, .split = std::exchange(result, std::nullopt)});
      if (response.split) {
        result = Execute(std::move(*response.split));
        idle.Restart();
      } else if (response.retry) {
        const double seconds = std::clamp(idle.seconds() / 16, 1e-3, kMaxRetrySeconds);
        std::this_thread::sleep_for(std::chrono::duration<double>(seconds));
      } else {
        return;
      }
    }
  }

 private:
  bool ShouldFetch(const Request& request) const override {
    return request.needs_inputs ? request.active_inputs < denied_at_
                                : since_fetch_.seconds() > kPollSeconds;
  }

  Update Fetch(const Request& request) override {
    ParseResponse response =
        Send({request.needs_inputs ? ParseRequest::Type::kInputs : ParseRequest::Type::kPoll,
              request.active_inputs});
    since_fetch_.Restart();
    if (request.needs_inputs) {
      denied_at_ = response.inputs.empty() ? request.active_inputs : UINT64_MAX;
    }
    return {std::move(response.inputs), response.input_limit};
  }

  bool exhausted() const override { return denied_at_ == 0; }

  Progress& progress() const { return context_.workspace.job().progress(); }

  ParseResponse Send(const ParseRequest& request) const {
    return FromRecord<ParseResponse>(call_root_(ToRecord(request)));
  }

  ParseOutput RunRound(Scheduler& scheduler, ParseState& state, double seconds) {
    Task task(context_.workspace.scratch());
    scheduler.RunRound(task, seconds, [] {});
    ParseOutput output{std::exchange(state.chunks, {}), task.TakeFiles(), state.cursors,
                       std::exchange(state.skipped, {}), std::exchange(state.stale, {})};
    if (const std::optional<InputError> error = scheduler.first_error()) {
      output.error = {error->document, SerializedError::From(error->cause)};
    }
    output.bytes = context_.parsed_bytes.exchange(0);
    output.statements = context_.parsed_statements.exchange(0);
    return output;
  }

  SplitResult Execute(SplitTask task) {
    const std::optional<InputDocument> document = OpenSplittable(context_, task.input);
    if (!document) {
      throw Error(fmt::format("{}: the file changed while it was being loaded",
                              context_.inputs[task.input].file.path));
    }
    const uint64_t from = task.number == 0 ? task.from : BoundaryAfter(*document, task.from);
    const uint64_t to = BoundaryAfter(*document, task.to);
    if (task.kind == SplitTask::Kind::kPrescan) {
      return {std::move(task), ContextDelta::Of(*document, from, to, progress())};
    }
    if (task.kind == SplitTask::Kind::kSpeculate) {
      const bool after_cr = TextAt(*document, from - 1, 1) == "\r";
      task.state = TextState{{.offset = from},
                             TextState::Restore(task.state).context,
                             after_cr ? TextState::Gap::kAfterCr : TextState::Gap::kPlain}
                       .Save();
    }
    ParseState state{.next_input = context_.inputs.size(),
                     .cursors = {{task.input, 0, task.state}}};
    Scheduler scheduler(context_, state, threads_, {.end_offset = to});
    return {
        std::move(task), {}, RunRound(scheduler, state, std::numeric_limits<double>::infinity())};
  }

  static std::string TextAt(const InputDocument& document, uint64_t offset, uint64_t bytes) {
    std::string text(bytes, '\0');
    text.resize(document.plain_file->ReadAt(document.text_offset + offset, text));
    return text;
  }

  // The processes on both sides of `offset` find the same boundary, which precedes the next split.
  uint64_t BoundaryAfter(const InputDocument& document, uint64_t offset) const {
    if (offset == SplitTask::kEnd) return offset;
    const uint64_t bytes =
        std::min(kSplitBoundarySearchBytes, context_.workspace.tuning().min_split_bytes);
    return offset + PredictBoundary(document.syntax, TextAt(document, offset, bytes)).value_or(0);
  }

  ParseContext& context_;
  const RpcCall& call_root_;
  ThreadStates threads_;
  // The number of active inputs when the coordinator last assigned none. Asking again is useful
  // only once there are fewer.
  uint64_t denied_at_ = UINT64_MAX;
  Stopwatch since_fetch_;
};

}  // namespace

void CheckSameInputs(Workspace& workspace, const std::vector<Input>& inputs) {
  const std::vector<InputStamp> own = StampInputs(inputs);
  const auto on_root = workspace.cluster().RunOnRoot<std::vector<InputStamp>>(
      "compare inputs", [&] { return std::vector(own); });
  if (own == on_root) return;
  const auto [own_stamp, root_stamp] = std::ranges::mismatch(own, on_root);
  const std::string what =
      own_stamp == own.end()
          ? fmt::format("rank 0 finds {}, but this process finds only {}",
                        FormatCountOf(on_root.size(), "input"), FormatCount(own.size()))
          : fmt::format("{}: this input differs from the one that rank 0 sees",
                        AbsolutePath(inputs[own_stamp - own.begin()].file.path));
  throw Error(what + "\nEvery process must see the same paths, sizes and modification times.");
}

std::optional<InputError> ParseDistributed(ParseContext& context, ParseState& state) {
  Workspace& workspace = context.workspace;
  std::optional<ParseCoordinator> coordinator;
  workspace.cluster().RunOnRoot("plan splits", [&] {
    coordinator.emplace(context, state);
    workspace.checkpointer().set_resumable(std::ranges::all_of(
        context.inputs, [](const Input& input) { return input.file.repeatable; }));
  });
  const auto work = [&](const RpcCall& call_root) {
    ParseWorker worker(context, call_root);
    worker.ParseWholeInputs();
    worker.ParseSplits();
  };
  const auto respond = [&](size_t rank, const std::string& request, bool failed) {
    return ToRecord(coordinator->Respond(rank, FromRecord<ParseRequest>(request), failed));
  };
  const auto on_tick = [&] {
    if (workspace.checkpointer().CheckpointIsDue() && coordinator->Record())
      workspace.checkpointer().Checkpoint();
  };
  try {
    workspace.stages().RunDynamic("parse", {work, respond, on_tick});
  } catch (...) {
    if (coordinator) coordinator->Record();
    throw;
  }
  if (!coordinator) return std::nullopt;
  coordinator->Record();
  return coordinator->Finish();
}

}  // namespace ingot::parse
