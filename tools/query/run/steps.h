#pragma once

// The steps beside Scan. Each keeps references to the parts of the algebra that it is given.

#include <memory>
#include <span>
#include <vector>

#include "tools/query/run/pipeline.h"
#include "tools/query/run/scan.h"

namespace ingot::sparql {

using StepPointer = std::unique_ptr<Step>;
using PipelinePointer = std::unique_ptr<Pipeline>;

// expression_steps.cpp

StepPointer MakeFilter(Context& context, const std::vector<const Expression*>& conditions);
// With `last`, the next to see the solutions is the pipeline's consumer, which keeps no id.
StepPointer MakeAssign(Context& context, std::span<const Assignment> assignments, bool last);
// Takes `whole` apart if it is bound, and otherwise puts it together.
StepPointer MakeTripleTermMatch(Context& context, const TripleTerm& term);
Storage StorageOf(const Context& context, Variable variable);

// simple_steps.cpp

// Joins with `ids`, which has `rows` rows of a value for each of `variables`.
StepPointer MakeTable(std::vector<Variable> variables, Vector<Id> ids, size_t rows);
// Gives an unbound variable each named graph, and drops the solutions in which `graph` is none.
StepPointer MakeNamedGraphs(Context& context, Slot graph);
// Joins `to` with the value of `from`, if that has one.
StepPointer MakeCopy(Variable from, Variable to);
// Keeps only `variables`, and what the seed binds.
StepPointer MakeProject(Context& context, std::vector<Variable> variables);
StepPointer MakeDistinct(Context& context, std::vector<Variable> variables);
StepPointer MakeSlice(uint64_t offset, uint64_t limit);

// join_steps.cpp

StepPointer MakeUnion(Context& context, std::vector<PipelinePointer> branches);

enum class Correlation : uint8_t {
  kOptional,  // Gives what the pipeline makes of a solution, or else the solution.
  kSome,      // Keeps the solutions of which it makes something,
  kNone,      // or nothing.
  kFlag,      // Keeps all, and binds `flag` in those of which it makes something.
};
StepPointer MakeCorrelated(Context& context, Correlation kind, PipelinePointer inner,
                           Variable flag = kNoVariable);

struct HashJoinPlan {
  // Runs from a seed with only the variables of `given`: once for each of their values.
  PipelinePointer right;
  std::vector<Variable> given;
  std::vector<Variable> keys;    // Bound on both sides, always.
  std::vector<Variable> others;  // That the right side may bind too.
  bool minus = false;
  // Whether `right` may instead run on the solutions themselves, if the table does not fit.
  bool may_correlate = false;
};
StepPointer MakeHashJoin(Context& context, HashJoinPlan plan);

// closure_step.cpp

struct ClosurePlan {
  const Closure* closure;
  Slot subject;
  Slot object;
  Variable graph;  // Or kNoVariable.
  // Those that can't be needed are null.
  PipelinePointer forward;   // One step, given `from`.
  PipelinePointer backward;  // One step, given `to`.
  PipelinePointer starts;    // Gives `from` each node where a path may start, once.
};
StepPointer MakeClosure(Context& context, ClosurePlan plan);

// group_step.cpp and sort_step.cpp. These two build on the seed, so they need a pipeline that is
// run on one solution.

StepPointer MakeGroup(Context& context, const Select& select);
// Keeps only the projection, and may leave out all but the first `wanted` solutions.
StepPointer MakeSort(Context& context, const Select& select, uint64_t wanted);

}  // namespace ingot::sparql
