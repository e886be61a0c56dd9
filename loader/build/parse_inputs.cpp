#include "loader/build/parse_inputs.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/hash.h"
#include "format/stream/archive.h"
#include "loader/distributed/parse_distributed.h"
#include "loader/parse/chunk_descriptors.h"
#include "loader/parse/filter_chunk.h"
#include "loader/parse/input_changes.h"
#include "loader/parse/scheduler.h"

namespace ingot {
namespace parse {
namespace {

constexpr const char* kStampsKey = "parse/inputs";
constexpr const char* kKeyPrefix = "parse/";

// The later phases delete a chunk's files once they have consumed them.
bool AllChunkFilesExist(const Workspace& workspace, const ParseState& state) {
  return std::ranges::all_of(state.chunks, [&](const Chunk& chunk) {
    return std::ranges::all_of(chunk.paths(), [&](const std::string& path) {
      return workspace.checkpointer().OwnsFile(path);
    });
  });
}

// Updates the state of an earlier attempt for any inputs that have changed since.
void Reconcile(Workspace& workspace, const std::vector<Input>& inputs, ParseState& state) {
  const std::vector<InputStamp> stamps = StampInputs(inputs);
  const auto earlier = workspace.checkpointer().Find<std::vector<InputStamp>>(kStampsKey);
  if (earlier == stamps) return;
  if (earlier) {
    ApplyInputChanges(workspace, inputs, *earlier, stamps, AllChunkFilesExist(workspace, state),
                      state);
    workspace.checkpointer().DropRecordsExcept(kKeyPrefix);
    state.Record(workspace);
  }
  workspace.checkpointer().Record(kStampsKey, ToRecord(stamps));
}

// Removes the stale inputs and the skipped documents from the chunks.
void PurgeChunks(Workspace& workspace, ParseState& state) {
  if (state.stale.empty() && state.skipped.empty()) return;
  std::ranges::sort(state.stale);
  std::ranges::sort(state.skipped);
  const auto should_remove = [&](const MetadataRecord& record) {
    return std::ranges::binary_search(state.stale, InputOf(record.document)) ||
           (record.kind != MetadataKind::kSkippedFile &&
            std::ranges::binary_search(state.skipped, record.document));
  };
  std::vector<uint64_t> inputs = state.stale;
  for (const DocumentId document : state.skipped) inputs.push_back(InputOf(document));
  std::ranges::sort(inputs);
  std::vector<Chunk*> candidates;
  // FilterChunk holds all of a chunk's metadata and local ids, and several copies of a large term.
  uint64_t bytes = 0;
  for (Chunk& chunk : state.chunks) {
    const auto input = std::ranges::lower_bound(inputs, chunk.first_input);
    if (input == inputs.end() || *input > chunk.last_input) continue;
    candidates.push_back(&chunk);
    bytes = std::max(bytes, 3 * chunk.metadata.plain_bytes + 4 * chunk.terms.items() +
                                4 * chunk.terms.largest_block + 2 * kMiB);
  }
  Task task(workspace.scratch());
  std::vector<std::optional<Chunk>> filtered =
      workspace.stages().RunUnjournaled<std::optional<Chunk>>(
          {.name = "filter chunks",
           .tasks = candidates.size(),
           .workers = workspace.job().WorkersFor(bytes)},
          task, [&](size_t index, Task& files) {
            return FilterChunk(workspace.files(), *candidates[index], should_remove,
                               files.new_file());
          });
  for (size_t i = 0; i < candidates.size(); ++i) {
    if (filtered[i])
      task.ReleaseFiles(std::exchange(*candidates[i], std::move(*filtered[i])).paths());
  }
  std::erase_if(state.chunks, [](const Chunk& chunk) { return chunk.metadata.parts.empty(); });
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

// Returns once all inputs are in chunks. Throws if an input fails or a stop is requested.
void ReadInputs(ParseContext& context, ParseState& state) {
  Workspace& workspace = context.workspace;
  const std::optional<InputError> error = workspace.cluster().process_count() == 1
                                              ? ParseLocally(context, state)
                                              : ParseDistributed(context, state);
  state = workspace.cluster().RunOnRoot<ParseState>("end parsing", [&] {
    workspace.job().progress().ThrowIfStopRequested();
    if (error) {
      workspace.checkpointer().MarkFailedOnInput();
      // Less than one interval of work on the input that must be corrected is not worth keeping.
      if (InputOf(error->document) == 0 && !workspace.checkpointer().has_checkpoint()) {
        workspace.checkpointer().set_resumable(false);
      }
      if (error->shortfall) {
        MemoryShortfall shortfall = *error->shortfall;
        shortfall.IncludeInputsAfter(error->document, context);
        std::rethrow_exception(shortfall.ToError(context));
      }
      std::rethrow_exception(error->cause);
    }
    CheckInputsUnchanged(workspace, context.inputs);
    return std::move(state);
  });
}

bool DiscardDamagedChunk(const DamageError& damage, Workspace& workspace,
                         const std::vector<Input>& inputs) {
  ParseState state = ParseState::Restore(workspace);
  const auto damaged = std::ranges::find_if(state.chunks, [&](const Chunk& chunk) {
    return std::ranges::count(chunk.paths(), damage.path()) > 0;
  });
  if (damaged == state.chunks.end() || !AllChunkFilesExist(workspace, state)) return false;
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
  workspace.job().progress().Log(
      fmt::format("{}; reading {} again.", damage.what(), FormatCountOf(count, "input")));
  workspace.checkpointer().DropRecordsExcept(kKeyPrefix);
  Task task(workspace.scratch());
  task.ReleaseFiles(chunk.paths());
  state.RecordAllChunks(workspace, task);
  return true;
}

// Reserves enough for the largest zip files that can be open at the same time.
void ReserveMemoryForZipDirectories(const std::vector<Input>& inputs, Job& job) {
  std::multimap<uint64_t, std::string, std::greater<>> paths_by_bytes;
  for (const Input& input : inputs) {
    const InputFile& file = input.file;
    if (!file.repeatable || input.has_custom_reader()) continue;
    try {
      const uint64_t bytes = stream::ZipDirectoryBytes(job.files(), file.path, file.bytes);
      if (bytes > 0) paths_by_bytes.emplace(bytes, file.path);
    } catch (const FileError&) {
      // Parsing will report this error or skip the file.
    }
  }
  if (paths_by_bytes.empty()) return;
  uint64_t total = 0;
  size_t left = ParseBudget(job, inputs.size()).open_inputs;
  for (auto zip = paths_by_bytes.begin(); zip != paths_by_bytes.end() && left > 0; ++zip, --left) {
    total += zip->first;
  }
  job.ReserveMemory(total, paths_by_bytes.begin()->second + ": the central directory");
}

}  // namespace
}  // namespace parse

void ReserveMemoryForInputs(const std::vector<Input>& inputs, Job& job) {
  uint64_t bytes = 0;
  // Each input also has an InputStamp in the journal.
  for (const Input& input : inputs) bytes += sizeof input + input.file.path.size() + 48;
  job.ReserveMemory(bytes, fmt::format("The list of {}", FormatCountOf(inputs.size(), "input")));
  parse::ReserveMemoryForZipDirectories(inputs, job);
}

OptionFingerprint OptionFingerprintOf(const ParseOptions& options) {
  const auto flag = [](bool set) { return set ? "set" : ""; };
  OptionFingerprint fingerprint{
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
    fingerprint["--context " + url] = fmt::format("a text with checksum {:016x}", Checksum(text));
  }
  return fingerprint;
}

bool IsParsingStillValid(const std::string& option, const OptionFingerprint& earlier) {
  const auto was = [&](const char* name, std::string_view value) {
    const auto found = earlier.find(name);
    return found != earlier.end() && found->second == value;
  };
  return was("--on-error", "stop") &&
         (option == "--on-error" || (option == "--lenient" && was("--lenient", "")));
}

ParsedInputs ParseInputs(Workspace& workspace, const std::vector<Input>& inputs,
                         const ParseOptions& options) {
  Progress& progress = workspace.job().progress();
  if (workspace.cluster().process_count() > 1) parse::CheckSameInputs(workspace, inputs);
  auto state = workspace.cluster().RunOnRoot<parse::ParseState>("begin parsing", [&] {
    parse::ParseState earlier = parse::ParseState::Restore(workspace);
    parse::Reconcile(workspace, inputs, earlier);
    workspace.checkpointer().VerifyFiles();
    parse::ReportPipeResumption(workspace, inputs, earlier);
    return earlier;
  });
  parse::ParseContext context{workspace, inputs, options,
                              ParseBudget(workspace.job(), inputs.size())};
  if (!state.done) {
    parse::BeginProgress(progress, inputs, state);
    if (!state.stale.empty()) parse::PurgeChunks(workspace, state);
    parse::ReadInputs(context, state);
    parse::PurgeChunks(workspace, state);
    state.done = true;
    state.Record(workspace);
    workspace.checkpointer().set_resumable(true);
    progress.set_nothing_to_save(false);
  }
  ReserveMemoryForChunks(workspace.job(), state.chunks.size());
  ParseSummary summary = SummarizeMetadata(workspace, state.chunks);
  return {std::move(state.chunks), std::move(summary), context.parsed_bytes,
          context.parsed_statements};
}

bool ScheduleReparse(const DamageError& damage, Workspace& workspace,
                     const std::vector<Input>& inputs) {
  return workspace.cluster().RunOnRoot<bool>(
      "find damaged chunk", [&] { return parse::DiscardDamagedChunk(damage, workspace, inputs); });
}

}  // namespace ingot
