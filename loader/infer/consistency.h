#pragma once

// The consistency checks of a rule set (docs/inference.md, "Consistency").

#include <string>

#include "loader/infer/facts.h"
#include "loader/infer/rules.h"
#include "runtime/workspace.h"

namespace ingot::infer {

// Runs the checks of `rules` as one stage. Returns a message that names each failed check and shows
// the statements of one violation, or an empty string if all checks pass. Adds the time spent to
// `facts.stats`. Requires: ComputeClosure has run on `facts`.
std::string FindInconsistencies(Workspace& workspace, const Rules& rules, Facts& facts,
                                const Table& dictionary);

}  // namespace ingot::infer
