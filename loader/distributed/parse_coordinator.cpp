#include "loader/distributed/parse_coordinator.h"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "loader/parse/document_reader.h"

namespace ingot::parse {
namespace {

// These limits are per thread. The maximum is several full chunks, or a few seconds of work.
constexpr uint64_t kMaxSplitBytes = 2 * kGiB;
constexpr double kSplitBytesPerSecond = 100e6;

// Chooses split sizes. Large splits produce fewer chunks, and small ones let the processes finish
// at the same time. Each wave of splits therefore covers two thirds of the remaining bytes.
class SplitPlanner {
 public:
  SplitPlanner(const Workspace& workspace, uint64_t threads_per_process, uint64_t bytes)
      : processes_(workspace.cluster().process_count()), remaining_bytes_(bytes) {
    const uint64_t min_bytes = workspace.tuning().min_split_bytes;
    const double bytes_per_interval =
        std::min(workspace.checkpointer().interval_seconds() * kSplitBytesPerSecond,
                 static_cast<double>(kMaxSplitBytes));
    max_bytes_ =
        threads_per_process * std::max(static_cast<uint64_t>(bytes_per_interval), min_bytes);
    min_bytes_ = std::clamp(bytes / processes_ / 32, threads_per_process * min_bytes, max_bytes_);
  }

  std::vector<uint64_t> Divide(uint64_t from, uint64_t to) {
    std::vector<uint64_t> offsets{from};
    do {
      if (count_++ % processes_ == 0)
        size_ = std::clamp(remaining_bytes_ / processes_ * 2 / 3, min_bytes_, max_bytes_);
      const uint64_t rest = to - offsets.back();
      const uint64_t size = rest < size_ + min_bytes_ ? rest : size_;
      remaining_bytes_ -= size;
      offsets.push_back(offsets.back() + size);
    } while (offsets.back() < to);
    return offsets;
  }

 private:
  uint64_t processes_;
  uint64_t remaining_bytes_;
  uint64_t min_bytes_ = 0;
  uint64_t max_bytes_ = 0;
  uint64_t size_ = 0;
  uint64_t count_ = 0;
};

struct LargeFile {
  uint64_t input = 0;
  std::string saved_state;  // The InputCursor::text_state to resume from.
  std::optional<InputDocument> document;
  TextState start;
  uint64_t end = 0;
};

// Sets `file.document` only if the file can be split.
void ProbeFile(const ParseContext& context, LargeFile& file) try {
  std::optional<InputDocument> document = OpenSplittable(context, file.input);
  if (!document) return;
  file.start =
      file.saved_state.empty()
          ? TextState::AtStart(ReadOptionsFor(context, *document, MakeDocumentId(file.input, 0)))
          : TextState::Restore(file.saved_state);
  file.end = std::max(document->plain_file->Size(), document->text_offset) - document->text_offset;
  document->plain_file.reset();  // There may be more such files than file descriptors.
  if (file.start.position.offset < file.end) file.document = std::move(document);
} catch (const Error&) {
  // The process that is assigned this input will report the error in input order.
}

}  // namespace

ParseCoordinator::ParseCoordinator(ParseContext& context, ParseState& state)
    : context_(context),
      threads_per_process_(context.workspace.cluster().total_threads() /
                           context.workspace.cluster().process_count()),
      state_(state),
      task_(context.workspace.scratch()),
      assigned_(context.workspace.cluster().process_count()),
      open_inputs_(context.workspace.cluster().process_count()) {
  for (const InputCursor& cursor : state.cursors) unfinished_[cursor.input] = cursor;
  for (uint64_t input = state.next_input; input < context.inputs.size(); ++input)
    unfinished_[input] = {input};
  for (const auto& [input, cursor] : unfinished_) {
    (context.inputs[input].file.repeatable ? waiting_ : pipes_).push_back(input);
  }
  PlanSplits();
}

void ParseCoordinator::PlanSplits() {
  Workspace& workspace = context_.workspace;
  uint64_t all_bytes = 0;
  for (const uint64_t input : waiting_) all_bytes += context_.inputs[input].file.bytes;
  // Whole inputs can share chunks and need no speculation, so a file is split only if it would
  // otherwise unbalance the processes.
  const uint64_t large = std::max(all_bytes / (4 * workspace.cluster().process_count()),
                                  2 * threads_per_process_ * workspace.tuning().min_split_bytes);
  std::vector<LargeFile> files;
  for (const uint64_t input : waiting_) {
    const Input& candidate = context_.inputs[input];
    if (candidate.file.bytes < large || unfinished_[input].member > 0 ||
        candidate.has_custom_reader())
      continue;
    files.push_back({input, unfinished_[input].text_state});
  }
  workspace.job().threads().ForEach(files.size(), context_.budget.open_inputs,
                                    [&](size_t i, size_t) { ProbeFile(context_, files[i]); });
  for (const LargeFile& large_file : files) {
    const InputFile& file = context_.inputs[large_file.input].file;
    if (large_file.document || file.bytes < kGiB || file.bytes <= all_bytes / 2) continue;
    workspace.job().progress().Log(fmt::format(
        "note: a single process will parse all of {}. A file can be split among processes only if "
        "it is uncompressed N-Triples, N-Quads, Turtle, TriG or N3 in UTF-8.",
        file.path));
  }
  std::erase_if(files, [](const LargeFile& file) { return !file.document; });

  uint64_t bytes = 0;
  for (const LargeFile& file : files) bytes += file.end - file.start.position.offset;
  SplitPlanner planner(workspace, threads_per_process_, bytes);
  for (LargeFile& file : files) {
    const uint64_t input = file.input;
    const uint64_t from = file.start.position.offset;
    file.document->plain_file = workspace.files().Open(context_.inputs[input].file.path);
    trackers_.emplace_back(context_, *file.document, input, file.start,
                           planner.Divide(from, file.end), [this, input](ParseOutput output) {
                             mutex_.AssumeHeld();
                             Accept({input}, std::move(output));
                           });
    file.document.reset();
    std::erase(waiting_, input);
    workspace.job().progress().Skip(from);
  }
}

ParseResponse ParseCoordinator::Respond(size_t rank, ParseRequest request, bool failed) {
  const MutexLock lock(mutex_);
  open_inputs_[rank] = request.open_inputs;
  if (request.round) {
    std::vector<uint64_t> inputs;
    for (const InputCursor& cursor : request.round->cursors) inputs.push_back(cursor.input);
    Accept(std::exchange(assigned_[rank], std::move(inputs)), std::move(*request.round));
  }
  if (request.split) {
    const uint64_t input = request.split->task.input;
    std::ranges::find(trackers_, input, &SplitTracker::input)->AddResult(std::move(*request.split));
  }
  const bool stopping = failed || context_.workspace.job().progress().stop_requested();
  ParseResponse response{.input_limit = stopping ? 0
                                        : error_ ? InputOf(error_->document)
                                                 : UINT64_MAX};
  if (request.type == ParseRequest::Type::kInputs) {
    response.inputs = AssignInputs(rank, response.input_limit);
  } else if (request.type == ParseRequest::Type::kSplit) {
    AssignSplit(response);
  }
  return response;
}

std::vector<InputCursor> ParseCoordinator::AssignInputs(size_t rank, uint64_t input_limit) {
  // Without this limit, one process would open an input per thread and leave none for the others.
  const uint64_t all =
      std::accumulate(open_inputs_.begin(), open_inputs_.end(), waiting_.size() + pipes_.size());
  const uint64_t max_open = (all + assigned_.size() - 1) / assigned_.size();
  // Small files are assigned in batches.
  const uint64_t target_bytes =
      4 * threads_per_process_ * context_.workspace.tuning().min_split_bytes;
  std::vector<InputCursor> cursors;
  for (uint64_t bytes = 0; bytes < target_bytes && open_inputs_[rank] < max_open;
       ++open_inputs_[rank]) {
    const bool pipe = rank == 0 && !pipes_.empty() && (waiting_.empty() || pipes_[0] < waiting_[0]);
    std::deque<uint64_t>& queue = pipe ? pipes_ : waiting_;
    if (queue.empty() || queue.front() >= input_limit) break;
    const uint64_t input = queue.front();
    queue.pop_front();
    bytes += context_.inputs[input].file.bytes + 4 * kKiB;
    state_.next_input = std::max(state_.next_input, input + 1);
    assigned_[rank].push_back(input);
    cursors.push_back(unfinished_.at(input));
  }
  return cursors;
}

void ParseCoordinator::AssignSplit(ParseResponse& response) {
  for (SplitTracker& file : trackers_) {
    if (file.done() || file.input() >= response.input_limit) continue;
    response.retry = true;
    response.split = file.Next();
    if (!response.split) continue;
    state_.next_input = std::max(state_.next_input, file.input() + 1);
    return;
  }
}

void ParseCoordinator::Accept(const std::vector<uint64_t>& inputs, ParseOutput output) {
  if (inputs.empty()) return;
  changed_ = true;
  for (const uint64_t input : inputs) unfinished_.erase(input);
  for (const InputCursor& cursor : output.cursors) unfinished_[cursor.input] = cursor;
  task_.AdoptFiles(std::move(output.files));
  std::ranges::move(output.chunks, std::back_inserter(state_.chunks));
  std::ranges::copy(output.skipped, std::back_inserter(state_.skipped));
  std::ranges::copy(output.stale, std::back_inserter(state_.stale));
  if (output.error && (!error_ || output.error->document <= error_->document))
    error_ = std::move(output.error);
  bytes_ += output.bytes;
  statements_ += output.statements;
}

bool ParseCoordinator::Record() {
  const MutexLock lock(mutex_);
  if (!std::exchange(changed_, false)) return false;
  state_.cursors.clear();
  for (const auto& [input, cursor] : unfinished_) {
    if (input < state_.next_input) state_.cursors.push_back(cursor);
  }
  state_.RecordNewChunks(context_.workspace, task_);
  return true;
}

std::optional<InputError> ParseCoordinator::Finish() {
  const MutexLock lock(mutex_);
  context_.parsed_bytes = bytes_;
  context_.parsed_statements = statements_;
  if (!error_) return std::nullopt;
  return InputError(error_->document, 0, error_->cause.ToException());
}

}  // namespace ingot::parse
