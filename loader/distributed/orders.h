#pragma once

// What the ranks say to rank 0 while they parse, and what it answers (parse_together.h).

#include <optional>
#include <vector>

#include "loader/distributed/outline.h"
#include "loader/parse/open_document.h"
#include "runtime/serialized_error.h"

namespace ingot {

// An InputFailure.
struct InputFault {
  DocumentId document = 0;
  SerializedError error;

  static auto Fields(auto& self) { return std::tie(self.document, self.error); }
};

// What a rank made of a round, or of a slice. The middle three are as in ParseState.
struct Yield {
  std::vector<Chunk> chunks;
  TaskFiles files;
  std::vector<InputCursor> cursors;
  std::vector<DocumentId> skipped;
  std::vector<uint64_t> stale;
  std::optional<InputFault> fault;
  uint64_t bytes = 0;
  uint64_t statements = 0;

  static auto Fields(auto& self) {
    return std::tie(self.chunks, self.files, self.cursors, self.skipped, self.stale, self.fault,
                    self.bytes, self.statements);
  }
};

// A slice is the text from the first probable border at or after `from` to the first after `to`.
struct SliceOrder {
  enum class Kind : uint8_t {
    kOutline,
    kParse,  // From the position of `state`, which is the true one.
    kGuess,  // With the context of `state`, and lines counted from the slice's start.
  };

  static constexpr uint64_t kEnd = UINT64_MAX;  // Of the file, even one that has grown.

  Kind kind = Kind::kParse;
  uint64_t input = 0;
  uint64_t number = 0;
  uint64_t from = 0;
  uint64_t to = 0;
  std::string state;

  static auto Fields(auto& self) {
    return std::tie(self.kind, self.input, self.number, self.from, self.to, self.state);
  }
};

struct SliceResult {
  SliceOrder order;  // Its `state` is the one that the parse began with.
  Outline outline;
  Yield yield;

  static auto Fields(auto& self) { return std::tie(self.order, self.outline, self.yield); }
};

struct ParseRequest {
  enum class Wish : uint8_t { kNews, kInputs, kSlice };

  Wish wish = Wish::kNews;
  uint64_t open_inputs = 0;
  std::optional<Yield> round;
  std::optional<SliceResult> slice;

  static auto Fields(auto& self) {
    return std::tie(self.wish, self.open_inputs, self.round, self.slice);
  }
};

struct ParseAnswer {
  uint64_t wanted_inputs = 0;  // Those from this one on are to be left as they are.
  std::vector<InputCursor> inputs;
  std::optional<SliceOrder> slice;
  bool ask_again = false;  // There is no slice now, but there may be.

  static auto Fields(auto& self) {
    return std::tie(self.wanted_inputs, self.inputs, self.slice, self.ask_again);
  }
};

}  // namespace ingot
