#pragma once

// Notices inputs that are not what an earlier attempt, or the start of this one, saw.

#include <cstdint>
#include <vector>

#include "loader/parse/parse_state.h"

namespace ingot {

struct InputStamp {
  uint64_t path_checksum = 0;
  uint64_t bytes = 0;
  int64_t modified_ns = 0;

  bool operator==(const InputStamp&) const = default;
  static auto Fields(auto& self) {
    return std::tie(self.path_checksum, self.bytes, self.modified_ns);
  }
};

std::vector<InputStamp> StampInputs(const std::vector<Input>& inputs);

// Has the inputs read again whose stamps differ, and says so. Throws Error where the work done is
// not to be discarded unasked, or where there is no going back to parsing.
void ApplyChanges(Workspace& workspace, const std::vector<Input>& inputs,
                  const std::vector<InputStamp>& earlier, const std::vector<InputStamp>& now,
                  bool can_go_back, ParseState& state);

// Throws Error if a large input was written to while it was read.
void CheckUnchanged(Workspace& workspace, const std::vector<Input>& inputs);

// After an earlier attempt, tells the user whether a pipe is read again.
void SayWhatBecomesOfPipes(Workspace& workspace, const std::vector<Input>& inputs,
                           const ParseState& state);

}  // namespace ingot
