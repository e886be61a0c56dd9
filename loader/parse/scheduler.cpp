#include "loader/parse/scheduler.h"

#include <fmt/core.h>

#include <algorithm>

#include "loader/parse/chunk_records.h"

namespace ingot {
namespace {

// How soon a rank learns that an input has failed on another.
constexpr double kNewsSeconds = 0.5;

}  // namespace

Scheduler::Scheduler(ParseContext& context, ParseState& state, Crew& crew)
    : context_(context),
      state_(state),
      crew_(crew),
      max_chunks_(context.workspace.cluster().process_count() == 1
                      ? MaxChunks(context.workspace.job())
                      : UINT64_MAX),
      waiting_(state.cursors.begin(), state.cursors.end()) {}

void Scheduler::RunRound(Task& task, double seconds, const std::function<void()>& first) {
  crew_.output = {task.new_file(), [this](Chunk chunk) { TakeChunk(std::move(chunk)); }};
  round_.Restart();
  round_seconds_ = seconds;
  round_steps_ = 0;
  context_.workspace.job().threads().ForEach(
      crew_.workers.size(), SIZE_MAX, [&](size_t index, size_t) {
        std::unique_ptr<ParseWorker>& worker = crew_.workers[index];
        try {
          if (index == 0) first();
          if (!worker) worker = std::make_unique<ParseWorker>(context_, crew_.output);
          Work(*worker);
        } catch (...) {
          const std::lock_guard lock(mutex_);
          broken_ = true;
          throw;
        }
      });
  SaveCursors();
}

bool Scheduler::finished() const {
  const bool more_may_come = supplier_ && !failure_ && refused_with_ > 0;
  return !NextWaiting() && WantedOpenInputs() == 0 && !more_may_come && !asking_;
}

void Scheduler::Work(ParseWorker& worker) {
  std::unique_lock lock(mutex_);
  while (const std::optional<Slots::iterator> slot = Choose(lock)) {
    std::shared_ptr<OpenInput> input = (*slot)->input;
    lock.unlock();
    std::optional<OpenInput::Work> work;
    try {
      work = input->Take(worker);
    } catch (const InputFailure& failure) {
      NoteFailure(failure, input);
    }
    lock.lock();
    (*slot)->busy = false;
    if (work || input->exhausted()) ++round_steps_;
    if (input->exhausted() && input->stops_short()) sliced_ = input;
    if (input->exhausted()) open_.erase(*slot);
    ++changes_;
    lock.unlock();
    changed_.notify_one();

    std::optional<DocumentId> skipped;
    try {
      if (work && input->Finish(*work, worker)) skipped = work->document->id();
    } catch (const InputFailure& failure) {
      NoteFailure(failure, input);
    }
    // This may close the file, which is better done without the lock.
    work.reset();
    input.reset();
    lock.lock();
    if (skipped) state_.skipped.push_back(*skipped);
  }
  const bool broken = broken_;
  lock.unlock();
  changed_.notify_all();
  if (!broken) worker.chunk.Spill();
}

std::optional<Scheduler::Slots::iterator> Scheduler::Choose(std::unique_lock<std::mutex>& lock) {
  Progress& progress = context_.workspace.job().progress();
  for (;;) {
    // Every round gets somewhere, however short the interval.
    const bool overdue =
        round_steps_ > 0 && (round_.seconds() >= round_seconds_ || has_too_many_chunks());
    if (broken_ || overdue || progress.stop_requested() || finished()) return std::nullopt;
    if (supplier_ && since_news_.seconds() > kNewsSeconds && Resupply(false, lock)) continue;
    auto slot = std::ranges::find_if(open_, [&](const Slot& open) { return MayTake(open); });
    if (slot == open_.end()) {
      const std::optional<uint64_t> next = NextWaiting();
      const bool has_room = WantedOpenInputs() < context_.budget.open_inputs;
      if (!next || !has_room) {
        if (!has_room || !Resupply(true, lock)) HelpOrWait(lock);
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
      slot = open_.insert(slot,
                          {std::make_shared<OpenInput>(context_, std::move(cursor), slice_end_)});
    }
    slot->busy = true;
    return slot;
  }
}

bool Scheduler::Resupply(bool more, std::unique_lock<std::mutex>& lock) {
  const uint64_t open_inputs = WantedOpenInputs() + (NextWaiting() ? waiting_.size() : 0);
  if (!supplier_ || asking_ || (more && (failure_ || open_inputs >= refused_with_))) return false;
  asking_ = true;
  lock.unlock();
  Supplies supplies = supplier_(more, open_inputs);
  lock.lock();
  asking_ = false;
  since_news_.Restart();
  wanted_inputs_ = supplies.wanted_inputs;
  if (more) refused_with_ = supplies.inputs.empty() ? open_inputs : UINT64_MAX;
  std::ranges::move(supplies.inputs, std::back_inserter(waiting_));
  ++changes_;
  return true;
}

bool Scheduler::MayTake(const Slot& slot) {
  if (slot.busy || !Wanted(slot.input->number())) return false;
  const std::shared_ptr<const TextChain> chain = slot.input->large_chain();
  if (!chain) return true;
  // A document that is wanted no longer would never give way.
  if (!large_ || !large_->large() || !Wanted(large_input_)) {
    large_ = chain;
    large_input_ = slot.input->number();
  }
  return large_ == chain;
}

bool Scheduler::Wanted(uint64_t input) const {
  return input < wanted_inputs_ && (!failure_ || input < InputOf(failure_->document));
}

size_t Scheduler::WantedOpenInputs() const {
  return static_cast<size_t>(
      std::ranges::count_if(open_, [&](const Slot& slot) { return Wanted(slot.input->number()); }));
}

std::optional<uint64_t> Scheduler::NextWaiting() const {
  const uint64_t next = waiting_.empty() ? state_.next_input : waiting_.front().input;
  return next < context_.inputs.size() && Wanted(next) ? std::optional(next) : std::nullopt;
}

void Scheduler::HelpOrWait(std::unique_lock<std::mutex>& lock) {
  std::vector<std::shared_ptr<OpenInput>> inputs;
  for (const Slot& slot : open_) inputs.push_back(slot.input);
  const uint64_t seen = changes_;
  lock.unlock();
  const bool helped = std::ranges::any_of(inputs, &OpenInput::Help);
  inputs.clear();
  if (!helped) SpinBriefly([&] { return changes_ != seen; });
  lock.lock();
  // Nobody says when there is something to help with, so the wait is short.
  if (!helped && changes_ == seen) changed_.wait_for(lock, std::chrono::milliseconds(1));
}

void Scheduler::NoteFailure(const InputFailure& failure, const std::shared_ptr<OpenInput>& input) {
  const std::lock_guard lock(mutex_);
  if (std::ranges::count(failed_, input) == 0) failed_.push_back(input);
  if (!failure_ ||
      std::tie(failure.document, failure.piece) < std::tie(failure_->document, failure_->piece)) {
    failure_ = failure;
  }
}

void Scheduler::TakeChunk(Chunk chunk) {
  Workspace& workspace = context_.workspace;
  const Progress::Snapshot now = workspace.job().progress().Read();
  const std::lock_guard lock(mutex_);
  state_.chunks.push_back(std::move(chunk));
  if (now.share <= 0) return;
  // At its peak, a load holds the dictionary beside all that parsing wrote.
  const auto expected =
      static_cast<uint64_t>(1.3 * static_cast<double>(workspace.scratch().bytes()) / now.share);
  workspace.scratch().set_expected_bytes(expected);
  const std::string& place = workspace.scratch().directory().temp_path();
  const uint64_t room = workspace.files().FreeBytes(place) + workspace.scratch().bytes();
  if (expected > room + room / 4 && !context_.warned_of_space.exchange(true)) {
    workspace.job().progress().Say(fmt::format(
        "warning: this load will need about {} in {}, where there is room for {}. Make room while "
        "it runs, or stop it and name another place with --temp.",
        FormatSize(expected), place, FormatSize(room)));
  }
}

void Scheduler::SaveCursors() {
  state_.cursors.assign(waiting_.begin(), waiting_.end());
  for (const Slot& slot : open_) state_.SetCursor(slot.input->cursor());
  if (sliced_) state_.SetCursor(sliced_->cursor());
  for (const std::shared_ptr<OpenInput>& input : failed_) {
    if (std::optional<InputCursor> cursor = input->CursorAfterFailure()) {
      state_.SetCursor(std::move(*cursor));
    } else {
      state_.MarkStale(input->number());
    }
  }
}

}  // namespace ingot
