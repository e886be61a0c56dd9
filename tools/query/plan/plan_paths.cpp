// Paths with *, + and ?.

#include "tools/query/plan/planner.h"

namespace ingot::sparql {
namespace {

// Whether a triple pattern of `group` makes sure that `variable` is a node of the graph.
bool IsNodeOf(const Group* group, Variable variable) {
  return group != nullptr && std::ranges::any_of(group->elements, [&](const Element& element) {
           const auto* triple = std::get_if<Triple>(&element.pattern);
           return triple != nullptr && (triple->nodes[kSubject].variable == variable ||
                                        triple->nodes[kObject].variable == variable);
         });
}

}  // namespace

void Planner::AddClosure(Flow& flow, const Closure& closure, const Group* group) {
  CheckGraph(flow);
  const Variable subject = closure.subject.variable;
  const Variable object = closure.object.variable;
  const auto fixed = [&](Variable end) { return end == kNoVariable || flow.given.Has(end); };
  // Between two variables, a path of no length joins only the nodes of the graph to themselves.
  if (closure.reflexive && !fixed(subject) && !fixed(object) && !IsNodeOf(group, subject) &&
      !IsNodeOf(group, object)) {
    for (const Variable end : (VariableSet({subject, object}) & flow.possible).List()) {
      Flow inner{};
      PipelinePointer nodes = Branch(flow, inner);
      AddNodes(inner, end, true);
      Add(flow, MakeCorrelated(context_, Correlation::kSome, std::move(nodes)),
          "check that " + Spell(Node{end}) + " is in the graph");
    }
  }

  const auto certain = [&](Variable end) { return end == kNoVariable || flow.certain.Has(end); };
  const auto slot_of = [&](const Node& end) {
    return AsSeen(context_.dataset(), flow.graph, SlotOf(end));
  };
  ClosurePlan plan{&closure, slot_of(closure.subject), slot_of(closure.object),
                   flow.graph.variable};
  const bool anchored = certain(subject) || certain(object);
  if (!anchored) {
    Flow starts{};
    plan.starts = Apart(flow, {}, starts);
    if (closure.reflexive) {
      AddNodes(starts, closure.from, false);
    } else {
      AddGroup(starts, *closure.step);
    }
    Add(starts, MakeDistinct(context_, {closure.from}), "distinct " + Spell(Node{closure.from}));
    flow.rows *= RowsOf(flow, *closure.step);
  }
  if (!anchored || certain(subject) || flow.possible.Has(subject)) {
    plan.forward = PlanPathStep(flow, closure, closure.from);
  }
  if (!certain(subject) && (anchored || flow.possible.Has(object))) {
    plan.backward = PlanPathStep(flow, closure, closure.to);
  }
  if (!certain(subject) || !certain(object)) flow.rows *= 10;
  const char* const modifier = !closure.transitive ? " ? " : closure.reflexive ? " * " : " + ";
  Add(flow, MakeClosure(context_, std::move(plan)),
      "path " + Spell(closure.subject) + modifier + Spell(closure.object) + ", in steps from " +
          Spell(Node{closure.from}) + " to " + Spell(Node{closure.to}));
}

PipelinePointer Planner::PlanPathStep(const Flow& flow, const Closure& closure, Variable given) {
  Flow step{};
  PipelinePointer pipeline = Apart(flow, {}, step);
  step.seed_only = false;
  for (VariableSet* set : {&step.certain, &step.possible, &step.given}) set->Add(given);
  AddGroup(step, *closure.step);
  return pipeline;
}

void Planner::AddNodes(Flow& flow, Variable variable, bool first_only) {
  std::vector<PipelinePointer> branches;
  for (const TermPosition place : {kSubject, kObject}) {
    Flow branch{};
    branches.push_back(Branch(flow, branch));
    IdPattern pattern;
    pattern[place].variable = variable;
    AddScan(branch, InGraphOf(flow, pattern), place,
            Spell(Node{variable}) + (place == kSubject ? " as a subject" : " as an object"));
    if (first_only) static_cast<Scan*>(branches.back()->last())->StopAtFirstMatch();
  }
  Add(flow, MakeUnion(context_, std::move(branches)), "union");
}

}  // namespace ingot::sparql
