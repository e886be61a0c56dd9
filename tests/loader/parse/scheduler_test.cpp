#include "loader/parse/scheduler.h"

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <list>
#include <random>

#include "tests/support/folders.h"

namespace ingot::parse {
namespace {

// Delivers the updates that a test queues, one for each Fetch.
class QueuedFeed final : public InputFeed {
 public:
  explicit QueuedFeed(Progress& progress) : progress_(progress) {}

  bool ShouldFetch(const Request& request) const override {
    if (age_.seconds() > 60) progress_.RequestStop();  // The test then fails instead of hanging.
    return !updates.empty() && (request.needs_inputs || answers_polls);
  }
  Update Fetch(const Request&) override {
    Update update = std::move(updates.front());
    updates.pop_front();
    return update;
  }
  bool exhausted() const override { return updates.empty(); }

  std::list<Update> updates;
  bool answers_polls = true;

 private:
  Progress& progress_;
  Stopwatch age_;
};

class SchedulerTest : public testing::Test {
 protected:
  void AddInput(const std::string& text) {
    inputs_.push_back({{folder_.Write(fmt::format("{}.nt", inputs_.size()), text), text.size()}});
  }

  TestFolder folder_{TestFolder::kInMemory};
  std::vector<Input> inputs_;
  Progress progress_;
  ParseOptions options_;
};

TEST_F(SchedulerTest, ALargeStatementThatIsNoLongerNeededDoesNotBlockAnother) {
  const std::string text = "<urn:s> <urn:p> \"" + std::string(2 * kMiB, 'x') + "\" .\n";
  AddInput(text);
  AddInput(text);
  Job job(LocalFileSystem(), progress_, {.threads = 1, .memory_bytes = kMinMemoryBytes});
  Workspace workspace(job, folder_ / "image", {});
  ParseContext context{workspace, inputs_, options_, ParseBudget(job, inputs_.size())};
  ParseState state{.next_input = inputs_.size()};
  ThreadStates threads(context);
  QueuedFeed feed(progress_);
  Scheduler scheduler(context, state, threads, {.feed = &feed});
  Task task(workspace.scratch());
  feed.updates.push_back({.inputs = {{.input = 1}}});
  // A round of zero seconds parses one fragment.
  while (context.parsed_bytes < text.size() * 3 / 4) scheduler.RunRound(task, 0, [] {});

  feed.updates.push_back({.inputs = {{.input = 0}}, .input_limit = 1});
  scheduler.RunRound(task, 1e9, [] {});
  EXPECT_TRUE(scheduler.finished());
  EXPECT_EQ(context.parsed_statements, 1);
  ASSERT_EQ(state.cursors.size(), 1);
  EXPECT_EQ(state.cursors[0].input, 1);
}

TEST_F(SchedulerTest, ParsesExactlyTheInputsThatTheFeedSupplies) {
  for (size_t statements = 1; statements <= 12; ++statements) {
    std::string text;
    for (size_t i = 0; i < statements; ++i) text += "<urn:s> <urn:p> <urn:o> .\n";
    AddInput(text);
  }
  for (uint32_t seed = 1; seed <= 12; ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937 random(seed);
    Job job(LocalFileSystem(), progress_, {.threads = 1 + seed % 3, .memory_bytes = 256 * kMiB});
    Workspace workspace(job, folder_ / fmt::format("image{}", seed), {});
    ParseContext context{workspace, inputs_, options_, ParseBudget(job, inputs_.size())};
    ParseState state{.next_input = inputs_.size()};
    ThreadStates threads(context);
    QueuedFeed feed(progress_);
    feed.answers_polls = seed % 2 == 0;
    uint64_t expected = 0;
    for (uint64_t input = 0; input < inputs_.size(); ++input) {
      if (input == 0 || random() % 2 == 0) feed.updates.emplace_back();
      if (random() % 3 == 0) continue;
      feed.updates.back().inputs.push_back({input});
      expected += input + 1;
    }
    Scheduler scheduler(context, state, threads, {.feed = &feed});
    Task task(workspace.scratch());
    while (!scheduler.finished() && !progress_.stop_requested()) {
      scheduler.RunRound(task, seed % 4 < 2 ? 0 : 1e9, [] {});
    }
    uint64_t spilled = 0;
    for (const Chunk& chunk : state.chunks) spilled += chunk.statements.items();
    EXPECT_EQ(spilled, expected);
    EXPECT_TRUE(state.cursors.empty());
  }
}

}  // namespace
}  // namespace ingot::parse
