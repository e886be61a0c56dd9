#pragma once

// Turns the solutions of a plan into the results of SELECT, ASK, CONSTRUCT and DESCRIBE.

#include "ingot/results.h"
#include "tools/query/run/pipeline.h"

namespace ingot::sparql {

// Each function runs `plan`, and stops early if `sink` returns false.
void ExecuteSelect(Context& context, Pipeline& plan, ResultSink& sink);
bool ExecuteAsk(Context& context, Pipeline& plan);
void ExecuteConstruct(Context& context, Pipeline& plan, ResultSink& sink);
// `description` is the plan for the pattern Algebra::description.
void ExecuteDescribe(Context& context, Pipeline& plan, Pipeline& description, ResultSink& sink);

}  // namespace ingot::sparql
