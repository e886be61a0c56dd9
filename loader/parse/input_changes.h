#pragma once

// Detects inputs that have changed since an earlier attempt, or since this one started.

#include <cstdint>
#include <vector>

#include "loader/parse/parse_state.h"

namespace ingot {

// Identifies one version of an input file.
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

namespace parse {

// Marks the inputs whose stamps differ as stale in `state`, and reports them. Throws Error if that
// would discard work that the user may want to keep, or if it is too late to parse again.
void ApplyInputChanges(Workspace& workspace, const std::vector<Input>& inputs,
                       const std::vector<InputStamp>& earlier, const std::vector<InputStamp>& now,
                       bool can_reparse, ParseState& state);

// Throws Error if a large input was modified while it was being read.
void CheckInputsUnchanged(Workspace& workspace, const std::vector<Input>& inputs);

// When a load resumes, tells the user whether a pipe or database will be read again.
void ReportPipeResumption(Workspace& workspace, const std::vector<Input>& inputs,
                          const ParseState& state);

}  // namespace parse
}  // namespace ingot
