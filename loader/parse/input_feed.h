#pragma once

// The interface through which a Scheduler receives inputs while it runs, if they are not all known
// at the start.

#include <cstdint>
#include <vector>

#include "loader/parse/parse_state.h"

namespace ingot::parse {

// The Scheduler makes only one call at a time. Only Fetch may block.
class InputFeed {
 public:
  struct Request {
    bool needs_inputs = false;   // If false, only the input limit needs an update.
    uint64_t active_inputs = 0;  // The number of inputs that are being read or are queued.
  };

  struct Update {
    std::vector<InputCursor> inputs;    // The inputs to add to the queue.
    uint64_t input_limit = UINT64_MAX;  // Inputs from this number on must not be read any further.
  };

  virtual ~InputFeed() = default;

  // Returns whether `request` is worth a call of Fetch now. It is called for every fragment.
  virtual bool ShouldFetch(const Request& request) const = 0;
  virtual Update Fetch(const Request& request) = 0;
  // Returns whether the feed will supply no more inputs.
  virtual bool exhausted() const = 0;
};

}  // namespace ingot::parse
