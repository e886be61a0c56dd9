#pragma once

// Phase 1 of a load: parses the inputs into chunks. This file handles resuming and recovery from
// damage. The parsing itself is in loader/parse, and its MPI protocol in loader/distributed.

#include <string>
#include <vector>

#include "loader/parse/chunk.h"
#include "loader/parse/input.h"
#include "loader/parse/summary.h"
#include "runtime/workspace.h"

namespace ingot {

struct ParsedInputs {
  std::vector<Chunk> chunks;
  ParseSummary summary;
  // The bytes and statements that this call parsed, excluding those of earlier attempts.
  uint64_t bytes = 0;
  uint64_t statements = 0;
};

// Reserves the job's memory for the list of inputs and the central directories of zip files.
void ReserveMemoryForInputs(const std::vector<Input>& inputs, Job& job);

// Returns the options that affect the image's content, which a resumed load must repeat.
OptionFingerprint OptionFingerprintOf(const ParseOptions& options);
// Returns whether the parsing of an earlier attempt is still valid although `option` has changed.
// Input without errors is parsed the same way however errors are handled.
bool IsParsingStillValid(const std::string& option, const OptionFingerprint& earlier);

// Resumes an earlier attempt, after discarding what it read from inputs that have since changed.
// If an input has an error, journals the other work and throws the first error in input order.
// This verifies the workspace's files, so it must run before any other stage. It also reserves the
// job's memory for the chunk descriptors.
ParsedInputs ParseInputs(Workspace& workspace, const std::vector<Input>& inputs,
                         const ParseOptions& options);

// If `damage` is in a chunk and it is still possible to parse again, schedules that chunk's inputs
// for the next call of ParseInputs and returns true.
bool ScheduleReparse(const DamageError& damage, Workspace& workspace,
                     const std::vector<Input>& inputs);

}  // namespace ingot
