#pragma once

#include "loader/infer/facts.h"
#include "loader/infer/rules.h"
#include "runtime/workspace.h"

namespace ingot::infer {

// Applies the rules until nothing is new, or until FindEndlessRule names one. With `same_as` the
// facts then have only the representatives of what owl:sameAs joins, and there is one with
// kAliasKey for each other name. The tables of the first level are never released, but `facts` may
// get others.
void Close(Workspace& workspace, const Rules& rules, Facts& facts);

}  // namespace ingot::infer
