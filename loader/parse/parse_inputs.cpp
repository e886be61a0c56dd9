#include "loader/parse/parse_inputs.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/hash.h"
#include "format/stream/archive.h"
#include "loader/distributed/parse_together.h"
#include "loader/parse/chunk_records.h"
#include "loader/parse/input_changes.h"
#include "loader/parse/scheduler.h"
#include "loader/parse/withdraw.h"

namespace ingot {
namespace {

constexpr const char* kStampsKey = "parse/inputs";
constexpr const char* kKeyPrefix = "parse/";

// Whether the later phases have left all files of the chunks.
bool ChunksAreWhole(const Workspace& workspace, const ParseState& state) {
  return std::ranges::all_of(state.chunks, [&](const Chunk& chunk) {
    return std::ranges::all_of(chunk.paths(),
                               [&](const std::string& path) { return workspace.checkpointer().OwnsFile(path); });
  });
}

// Brings what an earlier attempt did in line with the inputs as they are now.
void Reconcile(Workspace& workspace, const std::vector<Input>& inputs, ParseState& state) {
  const std::vector<InputStamp> stamps = StampInputs(inputs);
  const auto earlier = workspace.checkpointer().Find<std::vector<InputStamp>>(kStampsKey);
  if (earlier == stamps) return;
  if (earlier) {
    ApplyChanges(workspace, inputs, *earlier, stamps, ChunksAreWhole(workspace, state), state);
    workspace.checkpointer().DropRecordsExcept(kKeyPrefix);
    state.Record(workspace);
  }
  workspace.checkpointer().Record(kStampsKey, ToRecord(stamps));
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
  std::vector<uint64_t> inputs = state.stale;
  for (const DocumentId document : state.skipped) inputs.push_back(InputOf(document));
  std::ranges::sort(inputs);
  std::vector<Chunk*> suspects;
  // A chunk's notes and ranks are held whole, and a large term several times.
  uint64_t bytes = 0;
  for (Chunk& chunk : state.chunks) {
    const auto input = std::ranges::lower_bound(inputs, chunk.first_input);
    if (input == inputs.end() || *input > chunk.last_input) continue;
    suspects.push_back(&chunk);
    bytes = std::max(bytes, 3 * chunk.notes.plain_bytes + 4 * chunk.terms.items() +
                                4 * chunk.terms.largest_block + 2 * kMiB);
  }
  Task task(workspace.scratch());
  std::vector<std::optional<Chunk>> rests = workspace.stages().RunUnjournaled<std::optional<Chunk>>(
      {.name = "withdraw", .tasks = suspects.size(), .workers = workspace.job().WorkersFor(bytes)},
      task, [&](size_t index, Task& files) {
        return Withdraw(workspace.files(), *suspects[index], unwanted, files.new_file());
      });
  for (size_t i = 0; i < suspects.size(); ++i) {
    if (rests[i]) task.ReleaseFiles(std::exchange(*suspects[i], std::move(*rests[i])).paths());
  }
  std::erase_if(state.chunks, [](const Chunk& chunk) { return chunk.notes.parts.empty(); });
  state.stale.clear();
  state.skipped.clear();
  state.RecordAllChunks(workspace, task);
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

// As ParseTogether, for one process.
std::optional<InputFailure> ParseAlone(ParseContext& context, ParseState& state) {
  Workspace& workspace = context.workspace;
  Crew crew(context);
  Scheduler scheduler(context, state, crew);
  for (bool first = true; first || !scheduler.finished(); first = false) {
    Task task(workspace.scratch());
    scheduler.RunRound(task, workspace.checkpointer().interval_seconds(), [&] {
      if (!first) workspace.checkpointer().Checkpoint();
    });
    workspace.checkpointer().set_resumable(!scheduler.began_pipe());
    state.RecordNewChunks(workspace, task);
    if (workspace.job().progress().stop_requested()) break;
    if (scheduler.has_too_many_chunks() && !scheduler.finished() && !scheduler.failure()) {
      RefuseChunks(workspace.job(), state.chunks.size(), workspace.job().progress().Read().share);
    }
  }
  return scheduler.failure();
}

// Returns once all inputs are in chunks.
void ReadInputs(ParseContext& context, ParseState& state) {
  Workspace& workspace = context.workspace;
  const std::optional<InputFailure> failure =
      workspace.cluster().process_count() == 1 ? ParseAlone(context, state) : ParseTogether(context, state);
  state = workspace.cluster().RunOnRoot<ParseState>("end parsing", [&] {
    workspace.job().progress().ThrowIfStopRequested();
    if (failure) {
      workspace.checkpointer().MarkFailedOnInput();
      // Less than an interval's work on the very input that must be mended is not worth keeping.
      if (InputOf(failure->document) == 0 && !workspace.checkpointer().has_checkpoint()) {
        workspace.checkpointer().set_resumable(false);
      }
      if (failure->refusal) {
        MemoryRefusal refusal = *failure->refusal;
        refusal.IncludeInputsAfter(failure->document, context);
        std::rethrow_exception(refusal.ToError(context));
      }
      std::rethrow_exception(failure->error);
    }
    CheckUnchanged(workspace, context.inputs);
    return std::move(state);
  });
}

bool GoBackToParsing(const DamageError& damage, Workspace& workspace,
                     const std::vector<Input>& inputs) {
  ParseState state = ParseState::Recall(workspace);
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
  workspace.checkpointer().DropRecordsExcept(kKeyPrefix);
  Task task(workspace.scratch());
  task.ReleaseFiles(chunk.paths());
  state.RecordAllChunks(workspace, task);
  return true;
}

// For the largest of them, as many as may be open at once.
void SetAsideForZipDirectories(const std::vector<Input>& inputs, Job& job) {
  std::multimap<uint64_t, std::string, std::greater<>> paths_by_bytes;
  for (const auto& [file, extras] : inputs) {
    if (!file.repeatable || (extras && extras->make_reader)) continue;
    try {
      const uint64_t bytes = ZipDirectoryBytes(job.files(), file.path, file.bytes);
      if (bytes > 0) paths_by_bytes.emplace(bytes, file.path);
    } catch (const FileError&) {
      // Parsing reports this, or skips the file.
    }
  }
  if (paths_by_bytes.empty()) return;
  uint64_t total = 0;
  size_t left = ParseBudget(job, inputs.size()).open_inputs;
  for (auto zip = paths_by_bytes.begin(); zip != paths_by_bytes.end() && left > 0; ++zip, --left) {
    total += zip->first;
  }
  job.ReserveMemory(total, paths_by_bytes.begin()->second + ": its list of members");
}

}  // namespace

void SetAsideFor(const std::vector<Input>& inputs, Job& job) {
  uint64_t bytes = 0;
  // Each also has a stamp in the journal.
  for (const Input& input : inputs) bytes += sizeof input + input.file.path.size() + 48;
  job.ReserveMemory(bytes, fmt::format("The list of {}", Counted(inputs.size(), "input")));
  SetAsideForZipDirectories(inputs, job);
}

OptionFingerprint IdentityOf(const ParseOptions& options) {
  const auto flag = [](bool set) { return set ? "set" : ""; };
  OptionFingerprint identity{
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

bool ParsingStillHolds(const std::string& option, const OptionFingerprint& earlier) {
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
  if (workspace.cluster().process_count() > 1) CheckSameInputs(workspace, inputs);
  auto state = workspace.cluster().RunOnRoot<ParseState>("begin parsing", [&] {
    ParseState earlier = ParseState::Recall(workspace);
    Reconcile(workspace, inputs, earlier);
    workspace.checkpointer().VerifyFiles();
    SayWhatBecomesOfPipes(workspace, inputs, earlier);
    return earlier;
  });
  ParseContext context{workspace, inputs, options, ParseBudget(workspace.job(), inputs.size())};
  if (!state.done) {
    BeginProgress(progress, inputs, state);
    if (!state.stale.empty()) WithdrawAll(workspace, state);
    ReadInputs(context, state);
    WithdrawAll(workspace, state);
    state.done = true;
    state.Record(workspace);
    workspace.checkpointer().set_resumable(true);
    progress.set_nothing_to_save(false);
  }
  SetAsideForChunks(workspace.job(), state.chunks.size());
  ParseSummary summary = Summarise(workspace, state.chunks);
  return {std::move(state.chunks), std::move(summary), context.parsed_bytes,
          context.parsed_statements};
}

bool ReparseAfter(const DamageError& damage, Workspace& workspace,
                  const std::vector<Input>& inputs) {
  return workspace.cluster().RunOnRoot<bool>("look for the damaged chunk",
                              [&] { return GoBackToParsing(damage, workspace, inputs); });
}

}  // namespace ingot
