#include "loader/parse/parse_inputs.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/hash.h"
#include "loader/parse/input_changes.h"
#include "loader/parse/scheduler.h"
#include "loader/parse/withdraw.h"

namespace ingot {
namespace {

constexpr const char* kStateKey = "parse/state";
constexpr const char* kStampsKey = "parse/inputs";
constexpr const char* kKeyPrefix = "parse/";

// Whether the later phases have left all files of the chunks.
bool ChunksAreWhole(const Workspace& workspace, const ParseState& state) {
  return std::ranges::all_of(state.chunks, [&](const Chunk& chunk) {
    return std::ranges::all_of(chunk.paths(),
                               [&](const std::string& path) { return workspace.Holds(path); });
  });
}

// Brings what an earlier attempt did in line with the inputs as they are now.
void Reconcile(Workspace& workspace, const std::vector<Input>& inputs, ParseState& state) {
  const std::vector<InputStamp> stamps = StampInputs(inputs);
  const auto earlier = workspace.Recall<std::vector<InputStamp>>(kStampsKey);
  if (earlier == stamps) return;
  if (earlier) {
    ApplyChanges(workspace, inputs, *earlier, stamps, ChunksAreWhole(workspace, state), state);
    workspace.ForgetAllBut(kKeyPrefix);
    workspace.Record(kStateKey, ToRecord(state));
  }
  workspace.Record(kStampsKey, ToRecord(stamps));
}

// Takes the stale inputs and the skipped documents out of the chunks.
void WithdrawAll(Workspace& workspace, ParseState& state) {
  if (state.stale.empty() && state.skipped.empty()) return;
  std::ranges::sort(state.stale);
  std::ranges::sort(state.skipped);
  const auto unwanted = [&](const Note& note) {
    return std::ranges::binary_search(state.stale, InputOf(note.document)) ||
           (note.kind != NoteKind::kSkippedFile &&
            std::ranges::binary_search(state.skipped, note.document));
  };
  Task task(workspace);
  Job& job = workspace.job();
  // A chunk's notes and ranks are held whole, and a large term several times.
  uint64_t bytes = 0;
  for (const Chunk& chunk : state.chunks) {
    bytes = std::max(bytes, 3 * chunk.notes.plain_bytes + 4 * chunk.terms.items() +
                                4 * chunk.terms.largest_block + 2 * kMiB);
  }
  job.threads().ForEach(state.chunks.size(), job.WorkersFor(bytes), [&](size_t index, size_t) {
    job.progress().ThrowIfStopRequested();
    Chunk& chunk = state.chunks[index];
    if (std::optional<Chunk> rest = Withdraw(workspace.files(), chunk, unwanted, task.new_file())) {
      task.Release(std::exchange(chunk, std::move(*rest)).paths());
    }
  });
  std::erase_if(state.chunks, [](const Chunk& chunk) { return chunk.notes.parts.empty(); });
  state.stale.clear();
  state.skipped.clear();
  workspace.Record(kStateKey, ToRecord(state), task);
}

void BeginProgress(Progress& progress, const std::vector<Input>& inputs, const ParseState& state) {
  uint64_t total = 0;
  uint64_t done = 0;
  bool known = true;
  for (size_t i = 0; i < inputs.size(); ++i) {
    total += inputs[i].file.bytes;
    if (i < state.next_input) done += inputs[i].file.bytes;
    known = known && inputs[i].file.repeatable;
  }
  for (const InputCursor& cursor : state.cursors) done -= inputs[cursor.input].file.bytes;
  progress.BeginPhase("parse", known ? total : 0);
  progress.Skip(done);
}

// Returns once all inputs are in chunks.
void RunRounds(ParseContext& context, ParseState& state) {
  Workspace& workspace = context.workspace;
  Scheduler scheduler(context, state);
  for (bool first = true; first || !scheduler.finished(); first = false) {
    Task task(workspace);
    scheduler.RunRound(task, workspace.interval_seconds(), [&] {
      if (!first) workspace.RecoveryPoint();
    });
    workspace.set_resumable(!scheduler.began_pipe());
    workspace.Record(kStateKey, ToRecord(state), task);
    workspace.job().progress().ThrowIfStopRequested();
  }
  if (const std::optional<InputFailure>& failure = scheduler.failure()) {
    workspace.NoteBadInput();
    // Less than an interval's work on the very input that must be mended is not worth keeping.
    if (InputOf(failure->document) == 0 && !workspace.has_recovery_point()) {
      workspace.set_resumable(false);
    }
    std::rethrow_exception(failure->error);
  }
}

}  // namespace

void SetAsideFor(const std::vector<Input>& inputs, Job& job) {
  uint64_t bytes = 0;
  // Each also has a stamp in the journal.
  for (const Input& input : inputs) bytes += sizeof input + input.file.path.size() + 48;
  job.SetAside(bytes, fmt::format("The list of {}", Counted(inputs.size(), "input")));
}

Identity IdentityOf(const ParseOptions& options) {
  const auto flag = [](bool set) { return set ? "set" : ""; };
  Identity identity{
      {"--format", std::string(options.syntax ? SyntaxName(*options.syntax) : "")},
      {"--encoding", options.encoding},
      {"--base", options.base},
      {"--graph", options.graph},
      {"--graph-per-file", flag(options.graph_per_file)},
      {"--shared-blank-nodes", flag(options.shared_blank_nodes)},
      {"--on-error", std::string(kOnErrorNames[static_cast<size_t>(options.on_error)])},
      {"--lenient", flag(options.lenient)},
      {"--verify", flag(options.verify)}};
  for (const auto& [url, text] : options.contexts) {
    identity["--context " + url] = fmt::format("a text with checksum {:016x}", Checksum(text));
  }
  return identity;
}

bool ParsingStillHolds(const std::string& option, const Identity& earlier) {
  const auto was = [&](const char* name, std::string_view value) {
    const auto found = earlier.find(name);
    return found != earlier.end() && found->second == value;
  };
  return was("--on-error", "stop") &&
         (option == "--on-error" || (option == "--lenient" && was("--lenient", "")));
}

Parsed ParseInputs(Workspace& workspace, const std::vector<Input>& inputs,
                   const ParseOptions& options) {
  Progress& progress = workspace.job().progress();
  ParseState state = workspace.Recall<ParseState>(kStateKey).value_or(ParseState());
  Reconcile(workspace, inputs, state);
  workspace.CheckFiles();
  SayWhatBecomesOfPipes(workspace, inputs, state);
  ParseContext context{workspace, inputs, options, ParseBudget(workspace.job(), inputs.size())};
  if (!state.done) {
    BeginProgress(progress, inputs, state);
    if (!state.stale.empty()) WithdrawAll(workspace, state);
    RunRounds(context, state);
    CheckUnchanged(workspace, inputs);
    WithdrawAll(workspace, state);
    state.done = true;
    workspace.Record(kStateKey, ToRecord(state));
    workspace.set_resumable(true);
    progress.set_nothing_to_save(false);
  }
  ParseSummary summary = Summarise(workspace, state.chunks);
  return {std::move(state.chunks), std::move(summary), context.parsed_bytes,
          context.parsed_statements};
}

bool ReparseAfter(const DamageError& damage, Workspace& workspace,
                  const std::vector<Input>& inputs) {
  ParseState state = workspace.Recall<ParseState>(kStateKey).value_or(ParseState());
  const auto damaged = std::ranges::find_if(state.chunks, [&](const Chunk& chunk) {
    return std::ranges::count(chunk.paths(), damage.path()) > 0;
  });
  if (damaged == state.chunks.end() || !ChunksAreWhole(workspace, state)) return false;
  const Chunk chunk = *damaged;
  state.chunks.erase(damaged);
  uint64_t count = 0;
  for (uint64_t input = chunk.first_input; input <= chunk.last_input && input < inputs.size();
       ++input) {
    if (!inputs[input].file.repeatable) return false;
    state.MarkStale(input);
    ++count;
  }
  state.done = false;
  workspace.job().progress().Say(
      fmt::format("{}; reading {} again.", damage.what(), Counted(count, "input")));
  workspace.ForgetAllBut(kKeyPrefix);
  Task task(workspace);
  task.Release(chunk.paths());
  workspace.Record(kStateKey, ToRecord(state), task);
  return true;
}

}  // namespace ingot
