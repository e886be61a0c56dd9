#pragma once

// The fixpoint loop of inference.

#include "loader/infer/facts.h"
#include "loader/infer/rules.h"
#include "runtime/workspace.h"

namespace ingot::infer {

// Applies the rules until no new fact appears, or until FindNonterminatingRule finds a rule.
//
// If `facts.same_as` is set, the resulting facts use only the representatives of owl:sameAs
// classes, and each alias has one fact with kAliasKey. The tables of the first FactSet are never
// released, but `facts` may come to refer to rewritten copies of them.
void ComputeClosure(Workspace& workspace, const Rules& rules, Facts& facts);

}  // namespace ingot::infer
