#pragma once

// From the solutions of a plan to what each form of query gives.

#include "tools/query/query.h"
#include "tools/query/run/pipeline.h"

namespace ingot::sparql {

// These run `plan`, and stop when `sink` has had enough.
void AnswerSelect(Context& context, Pipeline& plan, ResultSink& sink);
bool AnswerAsk(Context& context, Pipeline& plan);
void AnswerConstruct(Context& context, Pipeline& plan, ResultSink& sink);
// `description` matches Algebra::description.
void AnswerDescribe(Context& context, Pipeline& plan, Pipeline& description, ResultSink& sink);

}  // namespace ingot::sparql
