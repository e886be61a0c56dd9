#pragma once

// The requests that each process sends to the root during distributed parsing, and the responses.

#include <optional>
#include <vector>

#include "loader/distributed/context_delta.h"
#include "loader/parse/parse_state.h"
#include "runtime/serialized_error.h"

namespace ingot::parse {

// The serializable form of an InputError.
struct RelayedInputError {
  DocumentId document = 0;
  SerializedError cause;

  static auto Fields(auto& self) { return std::tie(self.document, self.cause); }
};

// The output of one round or one split. `cursors`, `skipped` and `stale` have the same meaning as
// the members of ParseState.
struct ParseOutput {
  std::vector<Chunk> chunks;
  TaskFiles files;
  std::vector<InputCursor> cursors;
  std::vector<DocumentId> skipped;
  std::vector<uint64_t> stale;
  std::optional<RelayedInputError> error;
  uint64_t bytes = 0;
  uint64_t statements = 0;

  static auto Fields(auto& self) {
    return std::tie(self.chunks, self.files, self.cursors, self.skipped, self.stale, self.error,
                    self.bytes, self.statements);
  }
};

// An assignment to process one split. The split's text runs from the first probable statement
// boundary at or after `from` to the first at or after `to`.
struct SplitTask {
  enum class Kind : uint8_t {
    kPrescan,    // Compute only the split's ContextDelta.
    kParse,      // Parse from `state`, which is the true state and position.
    kSpeculate,  // Parse with the predicted context in `state`, counting lines from the split.
  };

  // As `to`, this means the end of the file, even if the file has grown.
  static constexpr uint64_t kEnd = UINT64_MAX;

  Kind kind = Kind::kParse;
  uint64_t input = 0;
  uint64_t number = 0;
  uint64_t from = 0;
  uint64_t to = 0;
  std::string state;  // A saved TextState.

  static auto Fields(auto& self) {
    return std::tie(self.kind, self.input, self.number, self.from, self.to, self.state);
  }
};

struct SplitResult {
  SplitTask task;      // Its `state` is the one from which the parse actually started.
  ContextDelta delta;  // Set for kPrescan.
  ParseOutput output;  // Set for the other kinds.

  static auto Fields(auto& self) { return std::tie(self.task, self.delta, self.output); }
};

struct ParseRequest {
  enum class Type : uint8_t {
    kPoll,    // Asks only for the input limit.
    kInputs,  // Asks for whole inputs.
    kSplit,   // Asks for a split.
  };

  Type type = Type::kPoll;
  uint64_t open_inputs = 0;  // The number of inputs that the sender is reading or has queued.
  std::optional<ParseOutput> round;  // The output of a round that the sender has completed.
  std::optional<SplitResult> split;  // The result of a split that the sender has completed.

  static auto Fields(auto& self) {
    return std::tie(self.type, self.open_inputs, self.round, self.split);
  }
};

struct ParseResponse {
  uint64_t input_limit = 0;  // Inputs from this number on must not be read any further.
  std::vector<InputCursor> inputs;
  std::optional<SplitTask> split;
  bool retry = false;  // If `split` is empty, whether one may become available later.

  static auto Fields(auto& self) {
    return std::tie(self.input_limit, self.inputs, self.split, self.retry);
  }
};

}  // namespace ingot::parse
