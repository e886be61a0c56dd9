#pragma once

// Translates a query's algebra into pipelines of operators.
//
// A pattern is normally planned as operators that extend the solutions found so far with further
// bindings. That equals the join that SPARQL defines, unless a FILTER, BIND, OPTIONAL or MINUS in
// the pattern would then see a variable that is out of its scope. Such a pattern is evaluated
// independently and combined by a hash join.

#include <span>
#include <string>
#include <vector>

#include "tools/query/plan/cardinality_estimator.h"
#include "tools/query/plan/join_order.h"
#include "tools/query/run/operators.h"

namespace ingot::sparql {

class Planner {
 public:
  explicit Planner(Context& context) : context_(context), estimator_(context) {}

  // Returns a plan to be run on one empty solution. Throws QueryTooComplex.
  PipelinePointer PlanQuery();
  // Returns a plan that joins its input with `triple` in the default graph.
  PipelinePointer PlanTriple(const Triple& triple);

 private:
  // A pipeline under construction, and what is known about the solutions that it produces.
  struct PlanState {
    Pipeline* pipeline;
    VariableSet certain;   // Bound in every solution.
    VariableSet possible;  // Bound in some solutions.
    // The variables that act as constants: all from outside an EXISTS, and the active graph's.
    VariableSet parameters;
    PatternTerm graph;          // The active graph.
    bool graph_checked = true;  // Whether `graph` is known to be a graph of the dataset.
    bool seed_only = true;      // Whether the only solution so far is the pipeline's seed.
    double rows = 1;            // The cardinality estimate.
    Variable sorted_by = kNoVariable;
    Variable preferred_order = kNoVariable;  // A sort order that would help a later operator.

    void Bind(Variable variable) {
      certain.Add(variable);
      possible.Add(variable);
    }
  };

  // A PlanState that owns its pipeline, until that is handed to an operator or to the caller.
  struct Branch : PlanState {
    PipelinePointer owned;
  };

  // A filter of the current group that has not been placed yet.
  struct PendingFilter {
    const Expression* expression;
    VariableSet variables;  // The variables that must be bound before it runs.
    bool pure;
  };
  using PendingFilters = std::vector<PendingFilter>;

  // plan_select.cpp
  void AddSelect(PlanState& state, const Select& select, bool outermost);
  void AddGrouping(PlanState& state, const Select& select);
  void AddModifiers(PlanState& state, const Select& select);
  void AddAssignments(PlanState& state, std::span<const Assignment> assignments, bool last);
  void AddFilters(PlanState& state, const std::vector<const Expression*>& conditions);
  void AddExists(PlanState& state, const Expression& expression);
  bool AddCountFromIndex(PlanState& state, const Select& select);

  // planner.cpp
  void Add(PlanState& state, OperatorPointer op, std::string label);
  // Starts an empty pipeline whose input is described by `input`.
  Branch NewBranch(PlanState input);
  // Starts a child pipeline that will run on the solutions of `state`.
  Branch CorrelatedBranch(const PlanState& state);
  // Starts a child pipeline whose seed binds only the active graph and the mentioned parameters.
  Branch IndependentBranch(const PlanState& state, const VariableSet& mentioned);
  // Whether extending the solutions of `state` with `group` equals joining them with it.
  bool CanExtend(const PlanState& state, const Group& group, bool with_filters) const;
  // If `condition` is set, the group's filters also see the outer bindings, as in OPTIONAL.
  void AddGroup(PlanState& state, const Group& group, bool condition = false);
  void AddElements(PlanState& state, const Group& group, bool with_filters);
  void AddReadyFilters(PlanState& state, PendingFilters& filters, bool all);
  void AddElement(PlanState& state, const Element& element, const Group* group);
  void AddOptional(PlanState& state, const Group& group);
  void AddMinus(PlanState& state, const Group& group);
  void AddUnion(PlanState& state, const Union& alternatives);
  void AddGraph(PlanState& state, const InGraph& in);
  void AddSubquery(PlanState& state, const Element& element);
  void AddValues(PlanState& state, const Element& element);
  void AddHashJoin(PlanState& state, Branch right, const VariableScope& scope, HashJoinPlan plan);
  // Adds an operator that binds or checks the active graph, unless an earlier one has done so.
  void CheckGraph(PlanState& state);

  // plan_joins.cpp
  void AddJoins(PlanState& state, const Group& group, std::span<const Element> elements,
                PendingFilters& filters);
  JoinInput EstimateJoinInput(const PlanState& state, const Element& element);
  double EstimateCardinality(const PlanState& state, const Group& group);
  PatternTerm PatternTermOf(const Node& node);
  IdPattern PatternOf(const PlanState& state, const Triple& triple);
  IdPattern InActiveGraph(const PlanState& state, IdPattern pattern) const;
  void AddTriple(PlanState& state, const Element& element, TermPosition sorted_by);
  void AddScan(PlanState& state, const IdPattern& pattern, TermPosition sorted_by,
               const std::string& label);

  // plan_paths.cpp
  void AddClosure(PlanState& state, const Closure& closure, const Group* group);
  PipelinePointer PlanPathStep(const PlanState& state, const Closure& closure, Variable start);
  void AddNodes(PlanState& state, Variable variable, bool first_only);

  std::string Unparse(const auto& part) const { return sparql::Unparse(context_.algebra(), part); }

  Context& context_;
  CardinalityEstimator estimator_;
  size_t operators_ = 0;
};

}  // namespace ingot::sparql
