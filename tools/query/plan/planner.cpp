// Groups, and the patterns that hold groups.

#include "tools/query/plan/planner.h"

#include "base/units.h"
#include "tools/query/query_limits.h"

namespace ingot::sparql {

PipelinePointer Planner::PlanQuery() {
  auto pipeline = std::make_unique<Pipeline>(context_);
  Flow flow{pipeline.get()};
  AddSelect(flow, context_.algebra().select, true);
  context_.SizeBatches(steps_);
  return pipeline;
}

PipelinePointer Planner::PlanTriple(const Triple& triple) {
  auto pipeline = std::make_unique<Pipeline>(context_);
  Flow flow{pipeline.get()};
  AddScan(flow, PatternOf(flow, triple), kSubject, {});
  return pipeline;
}

void Planner::Add(Flow& flow, StepPointer step, std::string label) {
  if (++steps_ > kMaxPlanSteps) {
    throw QueryTooComplex("the query passes the limit of " + FormatCount(kMaxPlanSteps) + " steps");
  }
  context_.Tick(64);
  context_.memory()->Reserve(kKiB + label.size());
  flow.pipeline->Add(std::move(step), std::move(label));
  flow.seed_only = false;
}

PipelinePointer Planner::Branch(const Flow& flow, Flow& branch) {
  auto pipeline = std::make_unique<Pipeline>(context_);
  branch = flow;
  branch.pipeline = pipeline.get();
  branch.seed_only = false;
  return pipeline;
}

PipelinePointer Planner::Apart(const Flow& flow, const VariableSet& mentioned, Flow& branch) {
  auto pipeline = std::make_unique<Pipeline>(context_);
  const VariableSet given = (flow.given & mentioned) | VariableSet({flow.graph.variable});
  branch = {pipeline.get(), flow.certain & given, given, given, flow.graph};
  return pipeline;
}

bool Planner::CanExtend(const Flow& flow, const Group& group, bool with_filters) const {
  const VariableSet outside = flow.possible - flow.given;
  VariableSet certain;
  for (const Element& element : group.elements) {
    if (!element.commutes() && !(element.scope.mentioned & outside).Within(certain)) return false;
    certain |= element.scope.certain;
  }
  return !with_filters || std::ranges::all_of(group.filters, [&](const Expression& filter) {
    return (MentionedIn(filter) & outside).Within(certain);
  });
}

void Planner::AddGroup(Flow& flow, const Group& group, bool condition) {
  if (CanExtend(flow, group, !condition)) return AddElements(flow, group, true);
  CheckGraph(flow);
  Flow right{};
  HashJoinPlan plan{Apart(flow, group.scope.mentioned, right)};
  AddElements(right, group, !condition);
  AddHashJoin(flow, std::move(plan), right, group.scope);
  if (!condition) return;
  std::vector<const Expression*> conditions;
  conditions.reserve(group.filters.size());
  for (const Expression& filter : group.filters) conditions.push_back(&filter);
  AddFilters(flow, conditions);
}

void Planner::AddElements(Flow& flow, const Group& group, bool with_filters) {
  if (group.elements.size() > kMaxPlanDepth) ThrowTooDeep();
  PendingFilters filters;
  for (const Expression& filter : group.filters) {
    if (!with_filters) break;
    filters.push_back({&filter, MentionedIn(filter) & group.scope.possible, IsPure(filter)});
  }
  for (std::span<const Element> rest = group.elements; !rest.empty();) {
    const size_t joins = std::ranges::find_if_not(rest, &Element::commutes) - rest.begin();
    if (joins > 0) {
      AddJoins(flow, group, rest.first(joins), filters);
    } else {
      AddElement(flow, rest.front(), &group);
      AddReadyFilters(flow, filters, false);
    }
    rest = rest.subspan(std::max<size_t>(joins, 1));
  }
  AddReadyFilters(flow, filters, true);
}

void Planner::AddReadyFilters(Flow& flow, PendingFilters& filters, bool all) {
  std::vector<const Expression*> cheap;
  std::vector<const Expression*> others;
  std::erase_if(filters, [&](const PendingFilter& filter) {
    const bool ready = all || (filter.pure && filter.variables.Within(flow.certain));
    if (ready) (filter.pure ? cheap : others).push_back(filter.expression);
    return ready;
  });
  AddFilters(flow, cheap);
  AddFilters(flow, others);
}

void Planner::AddElement(Flow& flow, const Element& element, const Group* group) {
  const Pattern& pattern = element.pattern;
  if (const auto* term = std::get_if<TripleTerm>(&pattern)) {
    Add(flow, MakeTripleTermMatch(context_, *term),
        "match " + Spell(Node{term->whole}) + " with <<( " + Spell(term->parts[0]) + " " +
            Spell(term->parts[1]) + " " + Spell(term->parts[2]) + " )>>");
  } else if (const auto* closure = std::get_if<Closure>(&pattern)) {
    AddClosure(flow, *closure, group);
  } else if (std::holds_alternative<Values>(pattern)) {
    AddValues(flow, element);
  } else if (const auto* alternatives = std::get_if<Union>(&pattern)) {
    AddUnion(flow, *alternatives);
  } else if (const auto* in = std::get_if<InGraph>(&pattern)) {
    AddGraph(flow, *in);
  } else if (std::holds_alternative<Subquery>(pattern)) {
    AddSubquery(flow, element);
  } else if (const auto* optional = std::get_if<Optional>(&pattern)) {
    AddOptional(flow, *optional->group);
  } else if (const auto* minus = std::get_if<Minus>(&pattern)) {
    AddMinus(flow, *minus->group);
  } else {
    AddAssignments(flow, {&std::get<Assignment>(pattern), 1}, false);
  }
  flow.certain |= element.scope.certain;
  flow.possible |= element.scope.possible;
}

void Planner::AddOptional(Flow& flow, const Group& group) {
  CheckGraph(flow);
  Flow inner{};
  PipelinePointer pipeline = Branch(flow, inner);
  AddGroup(inner, group, true);
  flow.rows = std::max(flow.rows, inner.rows);
  Add(flow, MakeCorrelated(context_, Correlation::kOptional, std::move(pipeline)), "optional");
}

void Planner::AddMinus(Flow& flow, const Group& group) {
  const VariableSet shared = (flow.possible - flow.given) & group.scope.possible;
  if (shared.empty()) return;
  CheckGraph(flow);
  Flow right{};
  // Where both sides surely share a variable, it is enough to look for a compatible solution.
  if (!(shared & flow.certain & group.scope.certain).empty() && CanExtend(flow, group, true)) {
    PipelinePointer pipeline = Branch(flow, right);
    AddGroup(right, group);
    return Add(flow, MakeCorrelated(context_, Correlation::kNone, std::move(pipeline)), "minus");
  }
  HashJoinPlan plan{.right = Apart(flow, group.scope.mentioned, right), .minus = true};
  AddGroup(right, group);
  AddHashJoin(flow, std::move(plan), right, group.scope);
}

void Planner::AddUnion(Flow& flow, const Union& alternatives) {
  if (alternatives.branches.size() == 1) return AddGroup(flow, alternatives.branches[0]);
  std::vector<PipelinePointer> branches;
  double rows = 0;
  for (const Group& group : alternatives.branches) {
    Flow branch{};
    branches.push_back(Branch(flow, branch));
    branch.seed_only = flow.seed_only;
    AddGroup(branch, group);
    CheckGraph(branch);
    rows += branch.rows;
  }
  Add(flow, MakeUnion(context_, std::move(branches)), "union");
  flow.rows = rows;
  flow.graph_checked = true;
  for (VariableSet* set : {&flow.certain, &flow.possible}) set->Add(flow.graph.variable);
}

void Planner::AddGraph(Flow& flow, const InGraph& in) {
  const Variable name = in.graph.variable;
  if (in.active != name && flow.possible.Has(name)) {
    Add(flow, MakeCopy(name, in.active),
        "copy " + Spell(in.graph) + " to " + Spell(Node{in.active}));
    flow.possible.Add(in.active);
  }
  const Slot outer = flow.graph;
  const bool outer_checked = flow.graph_checked;
  const VariableSet outer_given = flow.given;
  flow.graph = in.graph.is_variable() ? Slot{in.active} : SlotOf(in.graph);
  flow.graph_checked = false;
  flow.given.Add(in.active);
  if (!in.graph.is_variable()) {
    Dataset& dataset = context_.dataset();
    flow.graph_checked = dataset.NotePseudoGraph(IriOf(in.graph.term), flow.graph.id, false);
    if (!dataset.IsNamed(flow.graph.id)) CheckGraph(flow);
  }
  AddGroup(flow, *in.group);
  CheckGraph(flow);
  flow.graph = outer;
  flow.graph_checked = outer_checked;
  flow.given = outer_given;
  if (in.active != name) {
    Add(flow, MakeCopy(in.active, name),
        "join " + Spell(in.graph) + " with " + Spell(Node{in.active}));
  }
}

void Planner::CheckGraph(Flow& flow) {
  if (flow.graph_checked) return;
  const Variable variable = flow.graph.variable;
  if (flow.graph.is_variable() && !flow.certain.Has(variable)) {
    flow.rows *= static_cast<double>(context_.image().manifest().graphs);
  }
  Add(flow, MakeNamedGraphs(context_, flow.graph),
      flow.graph.is_variable() ? "named graphs " + Spell(Node{variable}) : "check the named graph");
  flow.graph_checked = true;
  for (VariableSet* set : {&flow.certain, &flow.possible}) set->Add(variable);
}

void Planner::AddSubquery(Flow& flow, const Element& element) {
  CheckGraph(flow);
  const Select& select = *std::get<Subquery>(element.pattern).select;
  if (flow.seed_only && flow.possible.Within(VariableSet({flow.graph.variable}))) {
    Flow inner = flow;
    AddSelect(inner, select, false);
    flow.rows = inner.rows;
    flow.seed_only = false;
    return;
  }
  Flow right{};
  HashJoinPlan plan{Apart(flow, element.scope.mentioned, right)};
  AddSelect(right, select, false);
  AddHashJoin(flow, std::move(plan), right, element.scope);
}

void Planner::AddValues(Flow& flow, const Element& element) {
  const auto& values = std::get<Values>(element.pattern);
  Vector<Id> ids(context_.memory());
  for (const std::string& term : values.terms) {
    context_.Tick(64);
    ids.push_back(term.empty() ? kUnbound : context_.terms().Find(term));
  }
  StepPointer table = MakeTable(values.variables, std::move(ids), values.rows);
  const std::string label =
      "values " + Spell(values.variables) + ": " + FormatCountOf(values.rows, "row");
  if ((flow.possible & element.scope.possible).empty()) {
    flow.rows *= static_cast<double>(values.rows);
    return Add(flow, std::move(table), label);
  }
  auto pipeline = std::make_unique<Pipeline>(context_);
  Flow right{pipeline.get()};
  Add(right, std::move(table), label);
  AddHashJoin(flow, {std::move(pipeline)}, right, element.scope);
}

void Planner::AddHashJoin(Flow& flow, HashJoinPlan plan, const Flow& right, const Scope& scope) {
  const VariableSet keys = (flow.certain & scope.certain) - right.given;
  plan.given = right.given.List();
  plan.keys = keys.List();
  plan.others = (scope.possible - keys).List();
  std::string label = (plan.minus ? "hash minus on " : "hash join on ") + Spell(plan.keys);
  if (!plan.given.empty()) label += ", for each " + Spell(plan.given);
  if (!plan.minus) {
    flow.rows = keys.empty() ? flow.rows * right.rows : flow.rows;
    flow.certain |= scope.certain;
    flow.possible |= scope.possible;
  }
  Add(flow, MakeHashJoin(context_, std::move(plan)), std::move(label));
}

}  // namespace ingot::sparql
