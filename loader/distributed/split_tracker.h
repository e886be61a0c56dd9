#pragma once

// Speculative parsing of one large file by several processes. The file is divided into splits, each
// of which one process parses on all its threads.

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "loader/distributed/protocol.h"
#include "loader/parse/parse_context.h"

namespace ingot::parse {

// Returns the document of `input` if it can be split. That requires a syntax of the Turtle family,
// in a file that is not an archive and can be read at any offset. Throws Error.
std::optional<InputDocument> OpenSplittable(const ParseContext& context, uint64_t input);

// Tracks the splits of one file on the root. Each split is parsed from a predicted state. Its
// result is accepted if it has no error and the previous split ended in that state, apart from the
// line number. Otherwise the split is parsed again. SpeculativeParser does the same for fragments.
// Not thread-safe.
class SplitTracker {
 public:
  // Split i covers [offsets[i], offsets[i + 1]). The first starts at the position of `start`, and
  // the last runs to the end of the text. `accept` receives the validated output, in text order.
  SplitTracker(ParseContext& context, const InputDocument& document, uint64_t input,
               TextState start, const std::vector<uint64_t>& offsets,
               std::function<void(ParseOutput)> accept);

  uint64_t input() const { return input_; }
  bool done() const { return first_ == splits_.size(); }

  // Returns the next task to assign, or nullopt if there is none until another result arrives.
  std::optional<SplitTask> Next();
  // Takes the result of a task from Next, and may call `accept`. A parse error is part of the
  // output. After it, or after a skipped file, the remaining splits are discarded.
  void AddResult(SplitResult result);

 private:
  struct Split {
    uint64_t from = 0;
    uint64_t to = 0;
    TextState predicted;
    ContextDelta delta;
    bool assigned = false;
    std::optional<SplitResult> result;
    std::unique_ptr<Task> files;  // Owns the files of `result`.
  };

  // Starts scanning the remaining splits for directives and graph braces, which improves the
  // predictions. This happens at once for TriG, and otherwise after the first wrong prediction.
  void BeginPrescan();
  bool prescanning() const { return pending_prescans_ > 0; }
  // Recomputes the predicted state of each remaining split from `state_` and the deltas.
  void Predict();
  void DiscardIfMispredicted(Split& split);
  void Discard(Split& split);
  // Accepts results in order, up to the first that is missing or was mispredicted.
  void AcceptValidResults();
  bool IsValid(const SplitResult& result) const;
  void Accept(Split& split);

  ParseContext& context_;
  uint64_t input_;
  ReadOptions options_;
  std::function<void(ParseOutput)> accept_;
  std::unique_ptr<TextParser> parser_ = std::make_unique<TextParser>();
  TextState state_;  // The true state after the accepted splits.
  std::vector<Split> splits_;
  size_t first_ = 0;  // The first split that is not yet accepted.
  bool prescan_started_ = false;
  size_t next_prescan_ = 0;
  size_t pending_prescans_ = 0;
};

}  // namespace ingot::parse
