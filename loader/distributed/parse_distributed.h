#pragma once

// Parses inputs into chunks on several MPI processes (docs/scaling.md, "How it works"). Both
// functions are collective: every process must call them.

#include <optional>

#include "loader/parse/input_reader.h"
#include "loader/parse/parse_state.h"

namespace ingot::parse {

// Throws Error unless every process sees the same inputs as the root.
void CheckSameInputs(Workspace& workspace, const std::vector<Input>& inputs);

// Continues from `state` until all inputs are in chunks, an input fails or a stop is requested.
// Only the root updates and journals `state`, and only the root returns the first error.
std::optional<InputError> ParseDistributed(ParseContext& context, ParseState& state);

}  // namespace ingot::parse
