#pragma once

// Parsing on several ranks (docs/scaling.md, "How it works").

#include <optional>

#include "loader/parse/open_input.h"
#include "loader/parse/parse_state.h"

namespace ingot {

// Throws Error unless this rank sees the inputs as rank 0 does. A step.
void CheckSameInputs(Workspace& workspace, const std::vector<Input>& inputs);

// Goes on from `state` until all inputs are in chunks, one fails or a stop is requested. Only on
// rank 0 is `state` kept up to date and recorded, and the first failure returned. A step.
std::optional<InputFailure> ParseTogether(ParseContext& context, ParseState& state);

}  // namespace ingot
