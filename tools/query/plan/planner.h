#pragma once

// Turns the algebra into pipelines.
//
// A pattern is planned as steps that take the solutions found so far and extend them. That equals
// the join which SPARQL defines, unless a FILTER, BIND, OPTIONAL or MINUS inside would then see a
// variable that it should not; such a pattern runs on its own, and is joined by hashing.

#include <span>
#include <string>
#include <vector>

#include "tools/query/plan/join_order.h"
#include "tools/query/plan/statistics.h"
#include "tools/query/run/steps.h"

namespace ingot::sparql {

class Planner {
 public:
  explicit Planner(Context& context) : context_(context), statistics_(context) {}

  // To be run on one empty solution. Throws QueryTooComplex.
  PipelinePointer PlanQuery();
  // Joins any solutions with `triple`, in the default graph.
  PipelinePointer PlanTriple(const Triple& triple);

 private:
  // What is known of the solutions at the end of a pipeline.
  struct Flow {
    Pipeline* pipeline;
    VariableSet certain;
    VariableSet possible;
    // Those that stand for constants: all from outside an EXISTS, and the active graph.
    VariableSet given;
    Slot graph;
    bool graph_checked = true;  // Whether `graph` is known to name one.
    bool seed_only = true;      // Whether there is only the one solution that the run began with.
    double rows = 1;
    Variable sorted_by = kNoVariable;
    Variable wanted_order = kNoVariable;  // That a later step would gain from.
  };

  // The filters of a group that are still to be placed.
  struct PendingFilter {
    const Expression* expression;
    VariableSet variables;  // That it must wait for.
    bool pure;
  };
  using PendingFilters = std::vector<PendingFilter>;

  // plan_select.cpp
  void AddSelect(Flow& flow, const Select& select, bool outermost);
  void AddGrouping(Flow& flow, const Select& select);
  void AddModifiers(Flow& flow, const Select& select);
  void AddAssignments(Flow& flow, std::span<const Assignment> assignments, bool last);
  void AddFilters(Flow& flow, const std::vector<const Expression*>& conditions);
  void AddExists(Flow& flow, const Expression& expression);
  bool AddCountFromIndex(Flow& flow, const Select& select);

  // planner.cpp
  void Add(Flow& flow, StepPointer step, std::string label);
  PipelinePointer Branch(const Flow& flow, Flow& branch);
  // A branch that starts from a seed with only what is given, of `mentioned`.
  PipelinePointer Apart(const Flow& flow, const VariableSet& mentioned, Flow& branch);
  bool CanExtend(const Flow& flow, const Group& group, bool with_filters) const;
  // With `condition`, the filters see the solutions so far, as those of OPTIONAL do.
  void AddGroup(Flow& flow, const Group& group, bool condition = false);
  void AddElements(Flow& flow, const Group& group, bool with_filters);
  void AddReadyFilters(Flow& flow, PendingFilters& filters, bool all);
  void AddElement(Flow& flow, const Element& element, const Group* group);
  void AddOptional(Flow& flow, const Group& group);
  void AddMinus(Flow& flow, const Group& group);
  void AddUnion(Flow& flow, const Union& alternatives);
  void AddGraph(Flow& flow, const InGraph& in);
  void AddSubquery(Flow& flow, const Element& element);
  void AddValues(Flow& flow, const Element& element);
  void AddHashJoin(Flow& flow, HashJoinPlan plan, const Flow& right, const Scope& scope);
  void CheckGraph(Flow& flow);

  // plan_joins.cpp
  void AddJoins(Flow& flow, const Group& group, std::span<const Element> elements,
                PendingFilters& filters);
  JoinInput InputOf(const Flow& flow, const Element& element);
  double RowsOf(const Flow& flow, const Group& group);
  Slot SlotOf(const Node& node);
  IdPattern PatternOf(const Flow& flow, const Triple& triple);
  IdPattern InGraphOf(const Flow& flow, IdPattern pattern) const;
  void AddTriple(Flow& flow, const Element& element, TermPosition sorted_by);
  void AddScan(Flow& flow, const IdPattern& pattern, TermPosition sorted_by, const std::string& label);

  // plan_paths.cpp
  void AddClosure(Flow& flow, const Closure& closure, const Group* group);
  PipelinePointer PlanPathStep(const Flow& flow, const Closure& closure, Variable given);
  void AddNodes(Flow& flow, Variable variable, bool first_only);

  std::string Spell(const auto& part) const { return sparql::Spell(context_.algebra(), part); }

  Context& context_;
  Statistics statistics_;
  size_t steps_ = 0;
};

}  // namespace ingot::sparql
