// Plans property paths with *, + and ?.

#include "tools/query/plan/planner.h"

namespace ingot::sparql {
namespace {

// Whether a triple pattern of `group` guarantees that `variable` is a node of the graph.
bool IsNodeOf(const Group* group, Variable variable) {
  return group != nullptr && std::ranges::any_of(group->elements, [&](const Element& element) {
           const auto* triple = std::get_if<Triple>(&element.pattern);
           return triple != nullptr && (triple->nodes[kSubject].variable == variable ||
                                        triple->nodes[kObject].variable == variable);
         });
}

}  // namespace

void Planner::AddClosure(PlanState& state, const Closure& closure, const Group* group) {
  CheckGraph(state);
  const Variable subject = closure.subject.variable;
  const Variable object = closure.object.variable;
  const auto fixed = [&](Variable end) {
    return end == kNoVariable || state.parameters.Contains(end);
  };
  // Between two variables, a zero-length path matches only terms that are nodes of the graph.
  if (closure.reflexive && !fixed(subject) && !fixed(object) && !IsNodeOf(group, subject) &&
      !IsNodeOf(group, object)) {
    for (const Variable end : (VariableSet({subject, object}) & state.possible).ToVector()) {
      Branch inner = CorrelatedBranch(state);
      AddNodes(inner, end, true);
      Add(state, MakeCorrelatedJoin(context_, JoinType::kSemi, std::move(inner.owned)),
          "check that " + Unparse(Node{end}) + " is in the graph");
    }
  }

  const auto certain = [&](Variable end) {
    return end == kNoVariable || state.certain.Contains(end);
  };
  const auto resolve_end = [&](const Node& end) {
    return ResolveAlias(context_.dataset(), state.graph, PatternTermOf(end));
  };
  ClosurePlan plan{&closure, resolve_end(closure.subject), resolve_end(closure.object),
                   state.graph.variable};
  const bool anchored = certain(subject) || certain(object);
  if (!anchored) {
    Branch starts = IndependentBranch(state, {});
    if (closure.reflexive) {
      AddNodes(starts, closure.from, false);
    } else {
      AddGroup(starts, *closure.step);
    }
    Add(starts, MakeDistinct(context_, {closure.from}), "distinct " + Unparse(Node{closure.from}));
    plan.starts = std::move(starts.owned);
    state.rows *= EstimateCardinality(state, *closure.step);
  }
  if (!anchored || certain(subject) || state.possible.Contains(subject)) {
    plan.forward = PlanPathStep(state, closure, closure.from);
  }
  if (!certain(subject) && (anchored || state.possible.Contains(object))) {
    plan.backward = PlanPathStep(state, closure, closure.to);
  }
  if (!certain(subject) || !certain(object)) state.rows *= 10;
  const char* const modifier = !closure.transitive ? " ? " : closure.reflexive ? " * " : " + ";
  Add(state, MakeClosure(context_, std::move(plan)),
      "path " + Unparse(closure.subject) + modifier + Unparse(closure.object) + ", in steps from " +
          Unparse(Node{closure.from}) + " to " + Unparse(Node{closure.to}));
}

PipelinePointer Planner::PlanPathStep(const PlanState& state, const Closure& closure,
                                      Variable start) {
  Branch step = IndependentBranch(state, {});
  step.seed_only = false;
  step.Bind(start);
  step.parameters.Add(start);
  AddGroup(step, *closure.step);
  return std::move(step.owned);
}

void Planner::AddNodes(PlanState& state, Variable variable, bool first_only) {
  std::vector<PipelinePointer> branches;
  for (const TermPosition position : {kSubject, kObject}) {
    Branch branch = CorrelatedBranch(state);
    IdPattern pattern;
    pattern[position].variable = variable;
    AddScan(branch, InActiveGraph(state, pattern), position,
            Unparse(Node{variable}) + (position == kSubject ? " as a subject" : " as an object"));
    if (first_only) static_cast<IndexScan*>(branch.pipeline->last())->StopAtFirstMatch();
    branches.push_back(std::move(branch.owned));
  }
  Add(state, MakeUnion(context_, std::move(branches)), "union");
}

}  // namespace ingot::sparql
