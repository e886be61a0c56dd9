#include "loader/distributed/parse_together.h"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <thread>

#include "base/path.h"
#include "loader/distributed/dealer.h"
#include "loader/parse/input_changes.h"
#include "loader/parse/scheduler.h"

namespace ingot {
namespace {

// Far more than a piece looks at, since a slice that starts at no border is parsed twice.
constexpr uint64_t kSliceWindowBytes = 256 * kKiB;
constexpr double kLongestWaitSeconds = 0.1;

// One rank's share of the work.
class Hand {
 public:
  Hand(ParseContext& context, const RpcCall& ask) : context_(context), ask_(ask), crew_(context) {}

  // These come first, because a large one can't be shared.
  void ParseWholeInputs() {
    ParseState state{.next_input = context_.inputs.size()};
    Scheduler scheduler(context_, state, crew_);
    scheduler.TakeInputsFrom([&](bool more, uint64_t open_inputs) {
      ParseAnswer answer =
          Request({more ? ParseRequest::Wish::kInputs : ParseRequest::Wish::kNews, open_inputs});
      return Scheduler::Supplies{std::move(answer.inputs), answer.wanted_inputs};
    });
    while (!scheduler.finished() && !progress().stop_requested()) {
      Yield yield = RunRound(scheduler, state, context_.workspace.checkpointer().interval_seconds());
      const uint64_t open_inputs = yield.cursors.size();
      Request({.open_inputs = open_inputs, .round = std::move(yield)});
    }
  }

  void ParseSlices() {
    std::optional<SliceResult> result;
    for (Stopwatch idle;;) {
      ParseAnswer answer = Request(
          {.wish = ParseRequest::Wish::kSlice, .slice = std::exchange(result, std::nullopt)});
      if (answer.slice) {
        result = Carry(std::move(*answer.slice));
        idle.Restart();
      } else if (answer.ask_again) {
        const double seconds = std::clamp(idle.seconds() / 16, 1e-3, kLongestWaitSeconds);
        std::this_thread::sleep_for(std::chrono::duration<double>(seconds));
      } else {
        return;
      }
    }
  }

 private:
  Progress& progress() const { return context_.workspace.job().progress(); }

  ParseAnswer Request(const ParseRequest& request) const {
    return FromRecord<ParseAnswer>(ask_(ToRecord(request)));
  }

  Yield RunRound(Scheduler& scheduler, ParseState& state, double seconds) {
    Task task(context_.workspace.scratch());
    scheduler.RunRound(task, seconds, [] {});
    Yield yield{std::exchange(state.chunks, {}), task.TakeFiles(), state.cursors,
                std::exchange(state.skipped, {}), std::exchange(state.stale, {})};
    if (const std::optional<InputFailure>& failure = scheduler.failure()) {
      yield.fault = {failure->document, SerializedError::From(failure->error)};
    }
    yield.bytes = context_.parsed_bytes.exchange(0);
    yield.statements = context_.parsed_statements.exchange(0);
    return yield;
  }

  SliceResult Carry(SliceOrder order) {
    const std::optional<Document> document = OpenSliceable(context_, order.input);
    if (!document) {
      throw Error(fmt::format("{}: the file changed while it was being loaded",
                              context_.inputs[order.input].file.path));
    }
    const uint64_t from = order.number == 0 ? order.from : BorderAfter(*document, order.from);
    const uint64_t to = BorderAfter(*document, order.to);
    if (order.kind == SliceOrder::Kind::kOutline) {
      return {std::move(order), Outline::Of(*document, from, to, progress())};
    }
    if (order.kind == SliceOrder::Kind::kGuess) {
      const bool after_cr = TextAt(*document, from - 1, 1) == "\r";
      order.state = TextState{{.offset = from},
                              TextState::Restore(order.state).context,
                              after_cr ? TextState::Gap::kAfterCr : TextState::Gap::kPlain}
                        .Save();
    }
    ParseState state{.next_input = context_.inputs.size(),
                     .cursors = {{order.input, 0, order.state}}};
    Scheduler scheduler(context_, state, crew_);
    scheduler.EndTextAt(to);
    return {
        std::move(order), {}, RunRound(scheduler, state, std::numeric_limits<double>::infinity())};
  }

  static std::string TextAt(const Document& document, uint64_t offset, uint64_t bytes) {
    std::string text(bytes, '\0');
    text.resize(document.plain->ReadAt(document.plain_offset + offset, text));
    return text;
  }

  // The ranks on both sides of a cut find the same one, and it comes before the next cut.
  uint64_t BorderAfter(const Document& document, uint64_t cut) const {
    if (cut == SliceOrder::kEnd) return cut;
    const uint64_t bytes = std::min(kSliceWindowBytes, context_.workspace.tuning().min_split_bytes);
    return cut + GuessBorder(document.syntax, TextAt(document, cut, bytes)).value_or(0);
  }

  ParseContext& context_;
  const RpcCall& ask_;
  Crew crew_;
};

}  // namespace

void CheckSameInputs(Workspace& workspace, const std::vector<Input>& inputs) {
  const std::vector<InputStamp> own = StampInputs(inputs);
  const auto leaders = workspace.cluster().RunOnRoot<std::vector<InputStamp>>("compare the inputs",
                                                               [&] { return std::vector(own); });
  if (own == leaders) return;
  const auto [mine, theirs] = std::ranges::mismatch(own, leaders);
  const std::string what =
      mine == own.end() ? fmt::format("rank 0 finds {}, and this rank only {}",
                                      Counted(leaders.size(), "input"), FormatCount(own.size()))
                        : fmt::format("{}: this is not the input that rank 0 sees in its place",
                                      AbsolutePath(inputs[mine - own.begin()].file.path));
  throw Error(what + "\nEvery rank must see the same paths, sizes and modification times.");
}

std::optional<InputFailure> ParseTogether(ParseContext& context, ParseState& state) {
  Workspace& workspace = context.workspace;
  std::optional<Dealer> dealer;
  workspace.cluster().RunOnRoot("plan the parsing", [&] {
    dealer.emplace(context, state);
    workspace.checkpointer().set_resumable(std::ranges::all_of(
        context.inputs, [](const Input& input) { return input.file.repeatable; }));
  });
  const auto work = [&](const RpcCall& ask) {
    Hand hand(context, ask);
    hand.ParseWholeInputs();
    hand.ParseSlices();
  };
  const auto answer = [&](size_t rank, const std::string& request, bool failed) {
    return ToRecord(dealer->Answer(rank, FromRecord<ParseRequest>(request), failed));
  };
  const auto tend = [&] {
    if (workspace.checkpointer().CheckpointIsDue() && dealer->Record()) workspace.checkpointer().Checkpoint();
  };
  try {
    workspace.stages().RunDynamic("parse", {work, answer, tend});
  } catch (...) {
    if (dealer) dealer->Record();
    throw;
  }
  if (!dealer) return std::nullopt;
  dealer->Record();
  context.parsed_bytes = dealer->bytes();
  context.parsed_statements = dealer->statements();
  const std::optional<InputFault>& fault = dealer->first_fault();
  return fault ? std::optional(InputFailure{fault->document, 0, fault->error.ToException()})
               : std::nullopt;
}

}  // namespace ingot
