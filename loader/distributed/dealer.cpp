#include "loader/distributed/dealer.h"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

namespace ingot {
namespace {

// For each thread: several full chunks, and a few seconds of work.
constexpr uint64_t kMaxSliceBytes = 2 * kGiB;
constexpr double kSliceBytesPerSecond = 100e6;

// Large slices make few chunks, and small ones let the ranks end together. So each round of slices
// takes two thirds of what is left.
class SliceSizes {
 public:
  SliceSizes(const Workspace& workspace, uint64_t threads_per_rank, uint64_t bytes)
      : ranks_(workspace.cluster().process_count()), left_(bytes) {
    const uint64_t least = workspace.tuning().min_split_bytes;
    const double in_an_interval = std::min(workspace.checkpointer().interval_seconds() * kSliceBytesPerSecond,
                                           static_cast<double>(kMaxSliceBytes));
    most_ = threads_per_rank * std::max(static_cast<uint64_t>(in_an_interval), least);
    least_ = std::clamp(bytes / ranks_ / 32, threads_per_rank * least, most_);
  }

  std::vector<uint64_t> Cut(uint64_t from, uint64_t to) {
    std::vector<uint64_t> cuts{from};
    do {
      if (count_++ % ranks_ == 0) size_ = std::clamp(left_ / ranks_ * 2 / 3, least_, most_);
      const uint64_t rest = to - cuts.back();
      const uint64_t size = rest < size_ + least_ ? rest : size_;
      left_ -= size;
      cuts.push_back(cuts.back() + size);
    } while (cuts.back() < to);
    return cuts;
  }

 private:
  uint64_t ranks_;
  uint64_t left_;
  uint64_t least_ = 0;
  uint64_t most_ = 0;
  uint64_t size_ = 0;
  uint64_t count_ = 0;
};

struct LargeFile {
  uint64_t input = 0;
  std::optional<Document> document;
  TextState start;
  uint64_t end = 0;
};

// Leaves `file` without a document unless it can be sliced.
void Examine(const ParseContext& context, const InputCursor& cursor, LargeFile& file) try {
  std::optional<Document> document = OpenSliceable(context, file.input);
  if (!document) return;
  file.start =
      cursor.text_state.empty()
          ? TextState::AtStart(ReadOptionsFor(context, *document, MakeDocumentId(file.input, 0)))
          : TextState::Restore(cursor.text_state);
  file.end = std::max(document->plain->Size(), document->plain_offset) - document->plain_offset;
  document->plain.reset();  // There may be more such files than descriptors.
  if (file.start.position.offset < file.end) file.document = std::move(document);
} catch (const Error&) {
  // The rank that gets it meets the error in its turn.
}

}  // namespace

Dealer::Dealer(ParseContext& context, ParseState& state)
    : context_(context),
      state_(state),
      threads_per_rank_(context.workspace.cluster().total_threads() / context.workspace.cluster().process_count()),
      task_(context.workspace.scratch()),
      dealt_(context.workspace.cluster().process_count()),
      open_inputs_(context.workspace.cluster().process_count()) {
  for (const InputCursor& cursor : state.cursors) unfinished_[cursor.input] = cursor;
  for (uint64_t input = state.next_input; input < context.inputs.size(); ++input)
    unfinished_[input] = {input};
  for (const auto& [input, cursor] : unfinished_) {
    (context.inputs[input].file.repeatable ? waiting_ : pipes_).push_back(input);
  }
  PlanSlices();
}

void Dealer::PlanSlices() {
  Workspace& workspace = context_.workspace;
  uint64_t all_bytes = 0;
  for (const uint64_t input : waiting_) all_bytes += context_.inputs[input].file.bytes;
  // Whole inputs share chunks and need no guess, so only what would unbalance the ranks is sliced.
  const uint64_t large = std::max(all_bytes / (4 * workspace.cluster().process_count()),
                                  2 * threads_per_rank_ * workspace.tuning().min_split_bytes);
  std::vector<LargeFile> files;
  for (const uint64_t input : waiting_) {
    const auto& [file, extras] = context_.inputs[input];
    if (file.bytes < large || unfinished_[input].member > 0 || (extras && extras->make_reader))
      continue;
    files.push_back({input});
  }
  workspace.job().threads().ForEach(
      files.size(), context_.budget.open_inputs,
      [&](size_t i, size_t) { Examine(context_, unfinished_.at(files[i].input), files[i]); });
  for (const LargeFile& large_file : files) {
    const InputFile& file = context_.inputs[large_file.input].file;
    if (large_file.document || file.bytes < kGiB || file.bytes <= all_bytes / 2) continue;
    workspace.job().progress().Say(fmt::format(
        "note: one rank parses all of {}. Ranks share a file only if it is uncompressed N-Triples, "
        "N-Quads, Turtle, TriG or N3 in UTF-8.",
        file.path));
  }
  std::erase_if(files, [](const LargeFile& file) { return !file.document; });

  uint64_t bytes = 0;
  for (const LargeFile& file : files) bytes += file.end - file.start.position.offset;
  SliceSizes sizes(workspace, threads_per_rank_, bytes);
  for (LargeFile& file : files) {
    const uint64_t input = file.input;
    const uint64_t from = file.start.position.offset;
    file.document->plain = workspace.files().Open(context_.inputs[input].file.path);
    sliced_.emplace_back(context_, *file.document, input, file.start, sizes.Cut(from, file.end),
                         [this, input](Yield yield) { Accept({input}, std::move(yield)); });
    file.document.reset();
    std::erase(waiting_, input);
    workspace.job().progress().Skip(from);
  }
}

ParseAnswer Dealer::Answer(size_t rank, ParseRequest request, bool failed) {
  const std::lock_guard lock(mutex_);
  open_inputs_[rank] = request.open_inputs;
  if (request.round) {
    std::vector<uint64_t> inputs;
    for (const InputCursor& cursor : request.round->cursors) inputs.push_back(cursor.input);
    Accept(std::exchange(dealt_[rank], std::move(inputs)), std::move(*request.round));
  }
  if (request.slice) {
    const uint64_t input = request.slice->order.input;
    std::ranges::find(sliced_, input, &SlicedFile::input)->Take(std::move(*request.slice));
  }
  const bool stopping = failed || context_.workspace.job().progress().stop_requested();
  ParseAnswer answer{.wanted_inputs = stopping ? 0
                                      : fault_ ? InputOf(fault_->document)
                                               : UINT64_MAX};
  if (request.wish == ParseRequest::Wish::kInputs) {
    answer.inputs = DealInputs(rank, answer.wanted_inputs);
  } else if (request.wish == ParseRequest::Wish::kSlice) {
    DealSlice(answer);
  }
  return answer;
}

std::vector<InputCursor> Dealer::DealInputs(size_t rank, uint64_t wanted_inputs) {
  // A rank would read as many at once as it has threads, and leave none for the others.
  const uint64_t all =
      std::accumulate(open_inputs_.begin(), open_inputs_.end(), waiting_.size() + pipes_.size());
  const uint64_t fair_share = (all + dealt_.size() - 1) / dealt_.size();
  // Small files go many at a time.
  const uint64_t enough_bytes = 4 * threads_per_rank_ * context_.workspace.tuning().min_split_bytes;
  std::vector<InputCursor> cursors;
  for (uint64_t bytes = 0; bytes < enough_bytes && open_inputs_[rank] < fair_share;
       ++open_inputs_[rank]) {
    const bool pipe = rank == 0 && !pipes_.empty() && (waiting_.empty() || pipes_[0] < waiting_[0]);
    std::deque<uint64_t>& queue = pipe ? pipes_ : waiting_;
    if (queue.empty() || queue.front() >= wanted_inputs) break;
    const uint64_t input = queue.front();
    queue.pop_front();
    bytes += context_.inputs[input].file.bytes + 4 * kKiB;
    state_.next_input = std::max(state_.next_input, input + 1);
    dealt_[rank].push_back(input);
    cursors.push_back(unfinished_.at(input));
  }
  return cursors;
}

void Dealer::DealSlice(ParseAnswer& answer) {
  for (SlicedFile& file : sliced_) {
    if (file.done() || file.input() >= answer.wanted_inputs) continue;
    answer.ask_again = true;
    answer.slice = file.Next();
    if (!answer.slice) continue;
    state_.next_input = std::max(state_.next_input, file.input() + 1);
    return;
  }
}

void Dealer::Accept(const std::vector<uint64_t>& inputs, Yield yield) {
  if (inputs.empty()) return;
  changed_ = true;
  for (const uint64_t input : inputs) unfinished_.erase(input);
  for (const InputCursor& cursor : yield.cursors) unfinished_[cursor.input] = cursor;
  task_.AdoptFiles(std::move(yield.files));
  std::ranges::move(yield.chunks, std::back_inserter(state_.chunks));
  std::ranges::copy(yield.skipped, std::back_inserter(state_.skipped));
  std::ranges::copy(yield.stale, std::back_inserter(state_.stale));
  if (yield.fault && (!fault_ || yield.fault->document <= fault_->document))
    fault_ = std::move(yield.fault);
  bytes_ += yield.bytes;
  statements_ += yield.statements;
}

bool Dealer::Record() {
  const std::lock_guard lock(mutex_);
  if (!std::exchange(changed_, false)) return false;
  state_.cursors.clear();
  for (const auto& [input, cursor] : unfinished_) {
    if (input < state_.next_input) state_.cursors.push_back(cursor);
  }
  state_.RecordNewChunks(context_.workspace, task_);
  return true;
}

}  // namespace ingot
