// Plans groups and the patterns that contain groups.

#include "tools/query/plan/planner.h"

#include "base/units.h"
#include "tools/query/common/query_limits.h"

namespace ingot::sparql {

PipelinePointer Planner::PlanQuery() {
  Branch plan = NewBranch({});
  AddSelect(plan, context_.algebra().select, true);
  context_.SizeBatches(operators_);
  return std::move(plan.owned);
}

PipelinePointer Planner::PlanTriple(const Triple& triple) {
  Branch plan = NewBranch({});
  AddScan(plan, PatternOf(plan, triple), kSubject, {});
  return std::move(plan.owned);
}

void Planner::Add(PlanState& state, OperatorPointer op, std::string label) {
  if (++operators_ > kMaxPlanOperators) {
    throw QueryTooComplex("the query exceeds the limit of " + FormatCount(kMaxPlanOperators) +
                          " operators");
  }
  context_.Tick(64);
  context_.memory()->Reserve(kKiB + label.size());
  state.pipeline->Add(std::move(op), std::move(label));
  state.seed_only = false;
}

Planner::Branch Planner::NewBranch(PlanState input) {
  Branch branch{std::move(input), std::make_unique<Pipeline>(context_)};
  branch.pipeline = branch.owned.get();
  return branch;
}

Planner::Branch Planner::CorrelatedBranch(const PlanState& state) {
  Branch branch = NewBranch(state);
  branch.seed_only = false;
  return branch;
}

Planner::Branch Planner::IndependentBranch(const PlanState& state, const VariableSet& mentioned) {
  const VariableSet parameters =
      (state.parameters & mentioned) | VariableSet({state.graph.variable});
  return NewBranch({nullptr, state.certain & parameters, parameters, parameters, state.graph});
}

bool Planner::CanExtend(const PlanState& state, const Group& group, bool with_filters) const {
  const VariableSet outside = state.possible - state.parameters;
  VariableSet certain;
  for (const Element& element : group.elements) {
    if (!element.commutes() && !(element.scope.mentioned & outside).IsSubsetOf(certain)) {
      return false;
    }
    certain |= element.scope.certain;
  }
  return !with_filters || std::ranges::all_of(group.filters, [&](const Expression& filter) {
    return (MentionedIn(filter) & outside).IsSubsetOf(certain);
  });
}

void Planner::AddGroup(PlanState& state, const Group& group, bool condition) {
  if (CanExtend(state, group, !condition)) return AddElements(state, group, true);
  CheckGraph(state);
  Branch right = IndependentBranch(state, group.scope.mentioned);
  AddElements(right, group, !condition);
  AddHashJoin(state, std::move(right), group.scope, {});
  if (!condition) return;
  std::vector<const Expression*> conditions;
  conditions.reserve(group.filters.size());
  for (const Expression& filter : group.filters) conditions.push_back(&filter);
  AddFilters(state, conditions);
}

void Planner::AddElements(PlanState& state, const Group& group, bool with_filters) {
  if (group.elements.size() > kMaxPlanDepth) ThrowTooDeep();
  PendingFilters filters;
  for (const Expression& filter : group.filters) {
    if (!with_filters) break;
    filters.push_back({&filter, MentionedIn(filter) & group.scope.possible, IsPure(filter)});
  }
  for (std::span<const Element> rest = group.elements; !rest.empty();) {
    const size_t joins = std::ranges::find_if_not(rest, &Element::commutes) - rest.begin();
    if (joins > 0) {
      AddJoins(state, group, rest.first(joins), filters);
    } else {
      AddElement(state, rest.front(), &group);
      AddReadyFilters(state, filters, false);
    }
    rest = rest.subspan(std::max<size_t>(joins, 1));
  }
  AddReadyFilters(state, filters, true);
}

void Planner::AddReadyFilters(PlanState& state, PendingFilters& filters, bool all) {
  std::vector<const Expression*> pure;
  std::vector<const Expression*> impure;
  std::erase_if(filters, [&](const PendingFilter& filter) {
    const bool ready = all || (filter.pure && filter.variables.IsSubsetOf(state.certain));
    if (ready) (filter.pure ? pure : impure).push_back(filter.expression);
    return ready;
  });
  AddFilters(state, pure);
  AddFilters(state, impure);
}

void Planner::AddElement(PlanState& state, const Element& element, const Group* group) {
  const Pattern& pattern = element.pattern;
  if (const auto* term = std::get_if<TripleTerm>(&pattern)) {
    Add(state, MakeTripleTermMatch(context_, *term),
        "match " + Unparse(Node{term->result}) + " with <<( " + Unparse(term->parts[0]) + " " +
            Unparse(term->parts[1]) + " " + Unparse(term->parts[2]) + " )>>");
  } else if (const auto* closure = std::get_if<Closure>(&pattern)) {
    AddClosure(state, *closure, group);
  } else if (std::holds_alternative<Values>(pattern)) {
    AddValues(state, element);
  } else if (const auto* alternatives = std::get_if<Union>(&pattern)) {
    AddUnion(state, *alternatives);
  } else if (const auto* in = std::get_if<InGraph>(&pattern)) {
    AddGraph(state, *in);
  } else if (std::holds_alternative<Subquery>(pattern)) {
    AddSubquery(state, element);
  } else if (const auto* optional = std::get_if<Optional>(&pattern)) {
    AddOptional(state, *optional->group);
  } else if (const auto* minus = std::get_if<Minus>(&pattern)) {
    AddMinus(state, *minus->group);
  } else {
    AddAssignments(state, {&std::get<Assignment>(pattern), 1}, false);
  }
  state.certain |= element.scope.certain;
  state.possible |= element.scope.possible;
}

void Planner::AddOptional(PlanState& state, const Group& group) {
  CheckGraph(state);
  Branch inner = CorrelatedBranch(state);
  AddGroup(inner, group, true);
  state.rows = std::max(state.rows, inner.rows);
  Add(state, MakeCorrelatedJoin(context_, JoinType::kLeftOuter, std::move(inner.owned)),
      "optional");
}

void Planner::AddMinus(PlanState& state, const Group& group) {
  const VariableSet shared = (state.possible - state.parameters) & group.scope.possible;
  if (shared.empty()) return;
  CheckGraph(state);
  // If both sides always bind a common variable, MINUS is an anti-join.
  if (!(shared & state.certain & group.scope.certain).empty() && CanExtend(state, group, true)) {
    Branch right = CorrelatedBranch(state);
    AddGroup(right, group);
    Add(state, MakeCorrelatedJoin(context_, JoinType::kAnti, std::move(right.owned)), "minus");
  } else {
    Branch right = IndependentBranch(state, group.scope.mentioned);
    AddGroup(right, group);
    AddHashJoin(state, std::move(right), group.scope, {.minus = true});
  }
}

void Planner::AddUnion(PlanState& state, const Union& alternatives) {
  if (alternatives.branches.size() == 1) return AddGroup(state, alternatives.branches[0]);
  std::vector<PipelinePointer> branches;
  double rows = 0;
  for (const Group& group : alternatives.branches) {
    Branch branch = CorrelatedBranch(state);
    branch.seed_only = state.seed_only;
    AddGroup(branch, group);
    CheckGraph(branch);
    rows += branch.rows;
    branches.push_back(std::move(branch.owned));
  }
  Add(state, MakeUnion(context_, std::move(branches)), "union");
  state.rows = rows;
  state.graph_checked = true;
  state.Bind(state.graph.variable);
}

void Planner::AddGraph(PlanState& state, const InGraph& in) {
  const Variable name = in.graph.variable;
  if (in.active != name && state.possible.Contains(name)) {
    Add(state, MakeCopy(name, in.active),
        "copy " + Unparse(in.graph) + " to " + Unparse(Node{in.active}));
    state.possible.Add(in.active);
  }
  const PatternTerm outer = state.graph;
  const bool outer_checked = state.graph_checked;
  const VariableSet outer_parameters = state.parameters;
  state.graph = in.graph.is_variable() ? PatternTerm{in.active} : PatternTermOf(in.graph);
  state.graph_checked = false;
  state.parameters.Add(in.active);
  if (!in.graph.is_variable()) {
    Dataset& dataset = context_.dataset();
    state.graph_checked = dataset.RegisterPseudoGraph(IriOf(in.graph.term), state.graph.id, false);
    if (!dataset.IsNamed(state.graph.id)) CheckGraph(state);
  }
  AddGroup(state, *in.group);
  CheckGraph(state);
  state.graph = outer;
  state.graph_checked = outer_checked;
  state.parameters = outer_parameters;
  if (in.active != name) {
    Add(state, MakeCopy(in.active, name),
        "join " + Unparse(in.graph) + " with " + Unparse(Node{in.active}));
  }
}

void Planner::CheckGraph(PlanState& state) {
  if (state.graph_checked) return;
  const Variable variable = state.graph.variable;
  if (state.graph.is_variable() && !state.certain.Contains(variable)) {
    state.rows *= static_cast<double>(context_.image().manifest().graphs);
  }
  Add(state, MakeNamedGraphs(context_, state.graph),
      state.graph.is_variable() ? "named graphs " + Unparse(Node{variable})
                                : "check the named graph");
  state.graph_checked = true;
  state.Bind(variable);
}

void Planner::AddSubquery(PlanState& state, const Element& element) {
  CheckGraph(state);
  const Select& select = *std::get<Subquery>(element.pattern).select;
  if (state.seed_only && state.possible.IsSubsetOf(VariableSet({state.graph.variable}))) {
    PlanState inner = state;
    AddSelect(inner, select, false);
    state.rows = inner.rows;
    state.seed_only = false;
    return;
  }
  Branch right = IndependentBranch(state, element.scope.mentioned);
  AddSelect(right, select, false);
  AddHashJoin(state, std::move(right), element.scope, {});
}

void Planner::AddValues(PlanState& state, const Element& element) {
  const auto& values = std::get<Values>(element.pattern);
  Vector<Id> ids(context_.memory());
  for (const std::string& term : values.terms) {
    context_.Tick(64);
    ids.push_back(term.empty() ? kUnbound : context_.terms().IdOf(term));
  }
  OperatorPointer table = MakeInlineTable(values.variables, std::move(ids), values.rows);
  const std::string label =
      "values " + Unparse(values.variables) + ": " + FormatCountOf(values.rows, "row");
  if ((state.possible & element.scope.possible).empty()) {
    state.rows *= static_cast<double>(values.rows);
    return Add(state, std::move(table), label);
  }
  Branch right = NewBranch({});
  Add(right, std::move(table), label);
  AddHashJoin(state, std::move(right), element.scope, {});
}

void Planner::AddHashJoin(PlanState& state, Branch right, const VariableScope& scope,
                          HashJoinPlan plan) {
  const VariableSet keys = (state.certain & scope.certain) - right.parameters;
  plan.right = std::move(right.owned);
  plan.parameters = right.parameters.ToVector();
  plan.keys = keys.ToVector();
  plan.payload = (scope.possible - keys).ToVector();
  std::string label = (plan.minus ? "hash minus on " : "hash join on ") + Unparse(plan.keys);
  if (!plan.parameters.empty()) label += ", for each " + Unparse(plan.parameters);
  if (!plan.minus) {
    if (keys.empty()) state.rows *= right.rows;
    state.certain |= scope.certain;
    state.possible |= scope.possible;
  }
  Add(state, MakeHashJoin(context_, std::move(plan)), std::move(label));
}

}  // namespace ingot::sparql
