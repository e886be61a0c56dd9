#pragma once

// Factories for all operators except IndexScan, grouped by the file that defines them. An operator
// retains references to the parts of the algebra that it is given.

#include <memory>
#include <span>
#include <vector>

#include "tools/query/run/index_scan.h"
#include "tools/query/run/pipeline.h"

namespace ingot::sparql {

using OperatorPointer = std::unique_ptr<Operator>;
using PipelinePointer = std::unique_ptr<Pipeline>;

// expression_operators.cpp

OperatorPointer MakeFilter(Context& context, const std::vector<const Expression*>& conditions);
// Set `last` if the rows go straight to the result sink, so that transient ids are sufficient.
OperatorPointer MakeAssign(Context& context, std::span<const Assignment> assignments, bool last);
// Splits the triple term if its variable is bound, and otherwise builds it from its parts.
OperatorPointer MakeTripleTermMatch(Context& context, const TripleTerm& term);
// Returns how to store the terms that are computed for `variable`.
TermStorage StorageOf(const Context& context, Variable variable);

// id_operators.cpp

// Joins with an inline table. `ids` has `rows` rows, each with one id for each of `variables`.
OperatorPointer MakeInlineTable(std::vector<Variable> variables, Vector<Id> ids, size_t rows);
// Binds an unbound `graph` to each named graph. A bound `graph` must be a named graph.
OperatorPointer MakeNamedGraphs(Context& context, PatternTerm graph);
// Binds `to` to the value of `from`, if there is one. Drops the solutions in which they conflict.
OperatorPointer MakeCopy(Variable from, Variable to);
// Retains only `variables` and the bindings of the pipeline's seed.
OperatorPointer MakeProject(Context& context, std::vector<Variable> variables);
OperatorPointer MakeDistinct(Context& context, std::vector<Variable> variables);
OperatorPointer MakeSlice(uint64_t offset, uint64_t limit);

// join_operators.cpp

OperatorPointer MakeUnion(Context& context, std::vector<PipelinePointer> branches);

enum class JoinType : uint8_t {
  kLeftOuter,  // Returns the matches of each solution, or the solution itself if it has none.
  kSemi,       // Returns the solutions that have a match.
  kAnti,       // Returns the solutions that have no match.
  kMark,       // Returns all solutions, and binds `flag` in those that have a match.
};
// Runs `inner` on each input batch. The rows that it produces from a solution are its matches.
OperatorPointer MakeCorrelatedJoin(Context& context, JoinType type, PipelinePointer inner,
                                   Variable flag = kNoVariable);

struct HashJoinPlan {
  // The build side. It runs once for each combination of values of `parameters`, from a seed that
  // binds only those variables.
  PipelinePointer right;
  std::vector<Variable> parameters;
  std::vector<Variable> keys;     // The variables that both sides always bind.
  std::vector<Variable> payload;  // The other variables that the build side may bind.
  bool minus = false;
  // Whether to fall back to running `right` on the input rows if the table does not fit in memory.
  bool may_correlate = false;
};
OperatorPointer MakeHashJoin(Context& context, HashJoinPlan plan);

// closure_operator.cpp

struct ClosurePlan {
  const Closure* closure;
  PatternTerm subject;
  PatternTerm object;
  Variable graph;  // The variable of the active graph, or kNoVariable.
  // A pipeline is null if it can never be needed.
  PipelinePointer forward;   // Follows one edge from a bound Closure::from.
  PipelinePointer backward;  // Follows one edge back from a bound Closure::to.
  PipelinePointer starts;    // Binds Closure::from to each distinct node where a path may start.
};
OperatorPointer MakeClosure(Context& context, ClosurePlan plan);

// group_operator.cpp and sort_operator.cpp. These two operators copy the seed into their output
// rows, so their pipeline must be run on a single solution.

OperatorPointer MakeGroup(Context& context, const Select& select);
// Retains only the projected variables, and may drop all but the first `limit` solutions.
OperatorPointer MakeSort(Context& context, const Select& select, uint64_t limit);

}  // namespace ingot::sparql
