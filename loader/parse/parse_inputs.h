#pragma once

// The first phase: inputs become chunks.

#include <string>
#include <vector>

#include "loader/parse/chunk.h"
#include "loader/parse/input.h"
#include "loader/parse/summary.h"
#include "runtime/workspace.h"

namespace ingot {

struct Parsed {
  std::vector<Chunk> chunks;
  ParseSummary summary;
  // By this process.
  uint64_t bytes = 0;
  uint64_t statements = 0;
};

// Takes the memory that the list of inputs and the directories of zip files need out of the job's.
void SetAsideFor(const std::vector<Input>& inputs, Job& job);

// The content options, for RecoveryOptions::option_fingerprint.
OptionFingerprint IdentityOf(const ParseOptions& options);
// For RecoveryOptions::is_compatible: input without errors reads the same however errors are treated.
bool ParsingStillHolds(const std::string& option, const OptionFingerprint& earlier);

// Goes on from where an earlier attempt came, after withdrawing what it read of inputs that have
// changed since. Throws the first error in the order of the input, with the other work recorded.
// Checks the workspace's files, so it must come before any other stage.
// Takes the records of the chunks out of the job's memory.
Parsed ParseInputs(Workspace& workspace, const std::vector<Input>& inputs,
                   const ParseOptions& options);

// If `damage` is to a chunk, and going back to parsing is still possible, arranges for the next
// ParseInputs to read that chunk's inputs again.
bool ReparseAfter(const DamageError& damage, Workspace& workspace,
                  const std::vector<Input>& inputs);

}  // namespace ingot
