#pragma once

// Parses inputs into chunks on the threads of one process.

#include <optional>

#include "loader/parse/input_reader.h"
#include "loader/parse/parse_context.h"
#include "loader/parse/parse_state.h"

namespace ingot::parse {

// Continues from `state` until all inputs are in chunks, an input fails or a stop is requested.
// Updates and journals `state` after each round. Returns the first error in input order, if any.
std::optional<InputError> ParseLocally(ParseContext& context, ParseState& state);

}  // namespace ingot::parse
