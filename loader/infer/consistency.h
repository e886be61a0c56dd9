#pragma once

#include <string>

#include "loader/infer/facts.h"
#include "loader/infer/rules.h"
#include "runtime/workspace.h"

namespace ingot::infer {

// A stage: runs the checks of `rules` on closed facts. Names each check that fails, with the
// statements of one match. Empty if all hold. Adds their times to the tally.
std::string FindInconsistencies(Workspace& workspace, const Rules& rules, Facts& facts,
                                const Table& dictionary);

}  // namespace ingot::infer
