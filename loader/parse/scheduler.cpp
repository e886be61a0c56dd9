#include "loader/parse/scheduler.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/thread_pool.h"
#include "loader/parse/chunk_descriptors.h"

namespace ingot::parse {

Scheduler::Scheduler(ParseContext& context, ParseState& state, ThreadStates& threads,
                     const SchedulerOptions& options)
    : context_(context),
      threads_(threads),
      options_(options),
      state_(state),
      waiting_(state.cursors.begin(), state.cursors.end()) {}

void Scheduler::RunRound(Task& task, double seconds, const std::function<void()>& prologue) {
  threads_.output = {task.new_file(), [this](Chunk chunk) { AddChunk(std::move(chunk)); }};
  round_.Restart();
  round_seconds_ = seconds;
  context_.workspace.job().threads().ForEach(
      threads_.states.size(), SIZE_MAX, [&](size_t index, size_t) {
        std::unique_ptr<ThreadState>& thread = threads_.states[index];
        try {
          if (index == 0) prologue();
          if (!thread) thread = std::make_unique<ThreadState>(context_, threads_.output);
          const bool succeeded = ParseFragments(*thread);
          changed_.NotifyAll();
          if (succeeded) thread->chunk.Spill();
        } catch (...) {
          const MutexLock lock(mutex_);
          aborted_ = true;
          throw;
        }
      });
  const MutexLock lock(mutex_);
  round_steps_ = 0;
  SaveCursors();
}

bool Scheduler::finished() const {
  const MutexLock lock(mutex_);
  return IsFinished();
}

std::optional<InputError> Scheduler::first_error() const {
  const MutexLock lock(mutex_);
  return first_error_;
}

bool Scheduler::ParseFragments(ThreadState& thread) {
  const MutexLock lock(mutex_);
  while (const std::optional<Slots::iterator> slot = AcquireSlot()) {
    std::shared_ptr<InputReader> input = (*slot)->input;
    std::optional<InputReader::Work> work;
    {
      const MutexUnlock unlock(mutex_);
      try {
        work = input->Claim(thread);
      } catch (const InputError& error) {
        RecordError(error, input);
      }
    }
    (*slot)->busy = false;
    if (work || input->exhausted()) ++round_steps_;
    if (input->exhausted() && input->ends_early()) at_end_offset_ = input;
    if (input->exhausted()) open_.erase(*slot);
    ++changes_;

    std::optional<DocumentId> skipped;
    {
      const MutexUnlock unlock(mutex_);
      changed_.NotifyOne();
      try {
        if (work && input->Parse(*work, thread)) skipped = work->document->id();
      } catch (const InputError& error) {
        RecordError(error, input);
      }
      // Dropping these references may close the file, which should not happen under the mutex.
      work.reset();
      input.reset();
    }
    if (skipped) state_.skipped.push_back(*skipped);
  }
  return !aborted_;
}

std::optional<Scheduler::Slots::iterator> Scheduler::AcquireSlot() {
  Progress& progress = context_.workspace.job().progress();
  for (;;) {
    // Every round makes progress, however short the interval is.
    const bool overdue = round_steps_ > 0 && (round_.seconds() >= round_seconds_ ||
                                              state_.chunks.size() > options_.max_chunks);
    if (aborted_ || overdue || progress.stop_requested() || IsFinished()) return std::nullopt;
    if (TryFetch(/*needs_inputs=*/false)) continue;
    auto slot = open_.begin();
    while (slot != open_.end() && !CanClaimFrom(*slot)) ++slot;
    if (slot == open_.end()) {
      const std::optional<uint64_t> next = NextWaiting();
      const bool can_open = NeededOpenInputs() < context_.budget.open_inputs;
      if (!next || !can_open) {
        if (!can_open || !TryFetch(/*needs_inputs=*/true)) HelpOrWait();
        continue;
      }
      InputCursor cursor{*next};
      if (waiting_.empty()) {
        ++state_.next_input;
      } else {
        cursor = std::move(waiting_.front());
        waiting_.pop_front();
      }
      if (!context_.inputs[*next].file.repeatable) progress.set_nothing_to_save(began_pipe_ = true);
      slot = open_.insert(
          slot, {std::make_shared<InputReader>(context_, std::move(cursor), options_.end_offset)});
    }
    slot->busy = true;
    return slot;
  }
}

bool Scheduler::TryFetch(bool needs_inputs) {
  if (options_.feed == nullptr || fetching_ || (needs_inputs && first_error_)) return false;
  const InputFeed::Request request{needs_inputs,
                                   NeededOpenInputs() + (NextWaiting() ? waiting_.size() : 0)};
  if (!options_.feed->ShouldFetch(request)) return false;
  fetching_ = true;
  InputFeed::Update update;
  {
    const MutexUnlock unlock(mutex_);
    update = options_.feed->Fetch(request);
  }
  fetching_ = false;
  input_limit_ = update.input_limit;
  std::ranges::move(update.inputs, std::back_inserter(waiting_));
  ++changes_;
  return true;
}

bool Scheduler::CanClaimFrom(const Slot& slot) {
  if (slot.busy || !IsNeeded(slot.input->number())) return false;
  const std::shared_ptr<const SpeculativeParser> parser = slot.input->large_text_parser();
  if (!parser) return true;
  // A document that is no longer needed will never finish its statement, so it must be replaced.
  if (!large_parser_ || !large_parser_->holds_large_text() || !IsNeeded(large_input_)) {
    large_parser_ = parser;
    large_input_ = slot.input->number();
  }
  return large_parser_ == parser;
}

bool Scheduler::IsFinished() const {
  if (NextWaiting() || NeededOpenInputs() > 0 || fetching_) return false;
  return options_.feed == nullptr || first_error_ || options_.feed->exhausted();
}

bool Scheduler::IsNeeded(uint64_t input) const {
  return input < input_limit_ && (!first_error_ || input < InputOf(first_error_->document));
}

size_t Scheduler::NeededOpenInputs() const {
  size_t count = 0;
  for (const Slot& slot : open_) count += IsNeeded(slot.input->number()) ? 1 : 0;
  return count;
}

std::optional<uint64_t> Scheduler::NextWaiting() const {
  const uint64_t next = waiting_.empty() ? state_.next_input : waiting_.front().input;
  return next < context_.inputs.size() && IsNeeded(next) ? std::optional(next) : std::nullopt;
}

void Scheduler::HelpOrWait() {
  std::vector<std::shared_ptr<InputReader>> inputs;
  for (const Slot& slot : open_) inputs.push_back(slot.input);
  const uint64_t seen = changes_;
  {
    const MutexUnlock unlock(mutex_);
    const bool helped = std::ranges::any_of(inputs, &InputReader::ReadAheadStep);
    inputs.clear();
    if (helped) return;
    SpinBriefly([&] { return changes_ != seen; });
  }
  // New decompression work causes no notification, so the wait must be short.
  if (changes_ == seen) changed_.WaitFor(mutex_, std::chrono::milliseconds(1));
}

void Scheduler::RecordError(const InputError& error, const std::shared_ptr<InputReader>& input) {
  const MutexLock lock(mutex_);
  if (std::ranges::count(failed_, input) == 0) failed_.push_back(input);
  if (!first_error_ || std::tie(error.document, error.fragment) <
                           std::tie(first_error_->document, first_error_->fragment)) {
    first_error_ = error;
  }
}

void Scheduler::AddChunk(Chunk chunk) {
  Workspace& workspace = context_.workspace;
  const Progress::Snapshot now = workspace.job().progress().Read();
  const MutexLock lock(mutex_);
  state_.chunks.push_back(std::move(chunk));
  if (now.fraction <= 0) return;
  // At its peak, a load stores the dictionary in addition to everything that parsing wrote.
  const auto expected =
      static_cast<uint64_t>(1.3 * static_cast<double>(workspace.scratch().bytes()) / now.fraction);
  workspace.scratch().set_expected_bytes(expected);
  const std::string& temp = workspace.scratch().directory().temp_path();
  const uint64_t available = workspace.files().FreeBytes(temp) + workspace.scratch().bytes();
  if (expected > available + available / 4 && !context_.warned_of_space.exchange(true)) {
    workspace.job().progress().Log(fmt::format(
        "warning: this load will need about {} in {}, but only {} is available. Free some space "
        "while it runs, or stop it and choose another directory with --temp.",
        FormatSize(expected), temp, FormatSize(available)));
  }
}

void Scheduler::SaveCursors() {
  state_.cursors.assign(waiting_.begin(), waiting_.end());
  for (const Slot& slot : open_) state_.SetCursor(slot.input->cursor());
  if (at_end_offset_) state_.SetCursor(at_end_offset_->cursor());
  for (const std::shared_ptr<InputReader>& input : failed_) {
    if (std::optional<InputCursor> cursor = input->CursorAfterError()) {
      state_.SetCursor(std::move(*cursor));
    } else {
      state_.MarkStale(input->number());
    }
  }
}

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
                         workspace.job().progress().Read().fraction);
    }
  }
  return scheduler.first_error();
}

}  // namespace ingot::parse
