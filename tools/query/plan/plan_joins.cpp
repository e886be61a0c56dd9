// Patterns that may be joined in any order.

#include <cmath>
#include <map>

#include "base/units.h"
#include "tools/query/plan/candidates.h"
#include "tools/query/plan/planner.h"

namespace ingot::sparql {
namespace {

// A path from a constant is taken to reach this many nodes, and from a variable a tenth of it.
constexpr double kUsualReach = 100;
// Below this many solutions, passes over an index cost less than a table of it.
constexpr double kMinRowsToHash = 2e6;

std::string About(double rows) { return FormatCount(std::llround(std::min(rows, 1e18))); }

// A pattern that holds only some of the values that a variable has in others lets only some
// solutions through.
void ShareDomains(std::span<const Element> elements, std::vector<JoinInput>& inputs) {
  std::map<Variable, double> widest;
  for (const bool known : {false, true}) {
    for (size_t i = 0; i < elements.size(); ++i) {
      const auto* triple = std::get_if<Triple>(&elements[i].pattern);
      if (triple == nullptr || triple->nodes[kPredicate].is_variable()) continue;
      for (auto& [variable, count] : inputs[i].distinct) {
        if (known) count = std::max(count, widest[variable]);
        // A constant leaves a pattern fewer values than they are drawn from.
        if (!known) widest[variable] = std::max(widest[variable], std::min(count, inputs[i].rows));
      }
    }
  }
}

}  // namespace

void Planner::AddJoins(Flow& flow, const Group& group, std::span<const Element> elements,
                       PendingFilters& filters) {
  std::vector<JoinInput> inputs;
  VariableSet matched;
  for (const Element& element : elements) {
    inputs.push_back(InputOf(flow, element));
    if (std::holds_alternative<Triple>(element.pattern)) matched |= element.scope.certain;
  }
  ShareDomains(elements, inputs);
  std::vector<const Expression*> conditions;
  std::vector<VariableSet> filtered;
  VariableSet tested;  // By a filter of their own.
  for (const PendingFilter& filter : filters) {
    if (!filter.pure) continue;
    conditions.push_back(filter.expression);
    filtered.push_back(filter.variables);
    if (filter.variables.List().size() == 1) tested |= filter.variables;
  }
  const std::vector<Candidates> tables =
      FindCandidates(context_, conditions, matched - flow.possible);
  for (const Candidates& table : tables) {
    const auto rows = static_cast<double>(table.count);
    inputs.push_back({rows, 0, {{table.variable, rows}}});
  }

  context_.Tick(inputs.size() * inputs.size());
  const std::vector<size_t> order = OrderJoins(inputs, flow.certain, flow.rows, filtered);
  for (size_t i = 0; i < order.size(); ++i) {
    if (order[i] >= elements.size()) {
      const Candidates& table = tables[order[i] - elements.size()];
      if (flow.possible.Has(table.variable)) continue;
      Add(flow, MakeTable({table.variable}, table.read(), table.count),
          "values " + Spell(Node{table.variable}) + ": " + FormatCount(table.count) + " " +
              table.label);
      flow.rows *= static_cast<double>(table.count);
      for (VariableSet* set : {&flow.certain, &flow.possible}) set->Add(table.variable);
      // The filters wait for the pattern, which may leave far fewer terms to decode.
      continue;
    }
    const Element& element = elements[order[i]];
    if (const auto* triple = std::get_if<Triple>(&element.pattern)) {
      // Sorted objects are decoded once each; otherwise the order should suit the next join.
      const auto suits = [&](TermPosition place) {
        const Variable variable = triple->nodes[place].variable;
        if (i + 1 == order.size()) return variable != kNoVariable && variable == flow.wanted_order;
        return std::ranges::count(inputs[order[i + 1]].distinct, variable,
                                  &std::pair<Variable, double>::first) > 0;
      };
      const bool by_object =
          tested.Has(triple->nodes[kObject].variable) || (suits(kObject) && !suits(kSubject));
      AddTriple(flow, element, by_object ? kObject : kSubject);
    } else {
      AddElement(flow, element, &group);
    }
    AddReadyFilters(flow, filters, false);
  }
}

JoinInput Planner::InputOf(const Flow& flow, const Element& element) {
  JoinInput input;
  const Pattern& pattern = element.pattern;
  if (const auto* triple = std::get_if<Triple>(&pattern)) {
    const PatternSize size = statistics_.SizeOf(PatternOf(flow, *triple));
    input = {size.rows, size.span};
    for (size_t place = 0; place < 3; ++place) {
      const Node& node = triple->nodes[place];
      if (node.is_variable()) input.distinct.emplace_back(node.variable, size.distinct[place]);
    }
    return input;
  }
  double fanout = 2;  // Once one of its variables is bound.
  if (const auto* term = std::get_if<TripleTerm>(&pattern)) {
    const VariableSet whole({term->whole});
    input.needs = {whole, element.scope.certain - whole};
    fanout = 1;
  } else if (const auto* closure = std::get_if<Closure>(&pattern)) {
    const bool anchored = !closure->subject.is_variable() || !closure->object.is_variable();
    fanout = anchored ? 0.5 : kUsualReach / 10;
    input.span = RowsOf(flow, *closure->step);
    input.rows = anchored ? std::min(kUsualReach, input.span + 1) : (input.span + 1) * fanout;
    if (!anchored && closure->reflexive) {
      input.rows += static_cast<double>(context_.image().manifest().terms());
    }
  } else if (const auto* values = std::get_if<Values>(&pattern)) {
    input.rows = static_cast<double>(values->rows);
    fanout = kFilterShare;
  } else if (const auto* alternatives = std::get_if<Union>(&pattern)) {
    input.rows = 0;
    for (const Group& branch : alternatives->branches) input.rows += RowsOf(flow, branch);
    input.span = input.rows;
  } else if (const auto* in = std::get_if<InGraph>(&pattern)) {
    Flow inner = flow;
    inner.graph = SlotOf(in->graph);
    input.span = input.rows = RowsOf(inner, *in->group);
  }  // A subquery counts as one row: it costs the same anywhere, and streams if it comes first.
  for (const Variable variable : element.scope.certain.List()) {
    input.distinct.emplace_back(variable, input.rows / fanout);
  }
  return input;
}

double Planner::RowsOf(const Flow& flow, const Group& group) {
  std::optional<double> least;
  for (const Element& element : group.elements) {
    if (!element.commutes() || std::holds_alternative<TripleTerm>(element.pattern)) continue;
    context_.Tick();
    const double rows = InputOf(flow, element).rows;
    least = std::min(least.value_or(rows), rows);
  }
  return std::min(least.value_or(1), 1e30);
}

Slot Planner::SlotOf(const Node& node) {
  return node.is_variable() ? Slot{node.variable} : Slot{.id = context_.terms().Find(node.term)};
}

IdPattern Planner::PatternOf(const Flow& flow, const Triple& triple) {
  return InGraphOf(flow,
                   {SlotOf(triple.nodes[0]), SlotOf(triple.nodes[1]), SlotOf(triple.nodes[2])});
}

IdPattern Planner::InGraphOf(const Flow& flow, IdPattern pattern) const {
  const std::optional<std::vector<Id>>& graphs = context_.dataset().default_graphs();
  pattern[kGraph] = flow.graph;
  if (!flow.graph.is_variable() && !flow.graph.is_constant() && graphs && graphs->size() == 1) {
    pattern[kGraph].id = graphs->front();
  }
  return pattern;
}

void Planner::AddTriple(Flow& flow, const Element& element, TermPosition sorted_by) {
  const auto& triple = std::get<Triple>(element.pattern);
  const IdPattern pattern = PatternOf(flow, triple);
  const JoinInput input = InputOf(flow, element);
  const double rows = std::min(flow.rows * input.Fanout(flow.certain), 1e30);
  std::string label = Spell(triple.nodes[0]) + " " + Spell(triple.nodes[1]) + " " +
                      Spell(triple.nodes[2]) + ": " + About(input.rows) + " in the index";
  // Each batch takes a pass over the index, unless the solutions come in its order.
  const VariableSet keys = flow.certain & element.scope.certain;
  const bool hash = flow.rows >= kMinRowsToHash && flow.rows > 4 * input.rows && !keys.empty() &&
                    !keys.Has(flow.sorted_by) && flow.graph_checked && !flow.graph.is_variable() &&
                    input.rows > kRowsPerBlock &&
                    input.rows * 128 < static_cast<double>(context_.budget()) / 4;
  if (hash) {
    Flow right{};
    HashJoinPlan plan{.right = Apart(flow, {}, right), .may_correlate = true};
    AddScan(right, pattern, sorted_by, label);
    AddHashJoin(flow, std::move(plan), right, element.scope);
  } else {
    AddScan(flow, pattern, sorted_by,
            label + (keys.empty() ? "" : ", about " + About(rows) + " after"));
  }
  flow.rows = rows;
}

void Planner::AddScan(Flow& flow, const IdPattern& pattern, TermPosition sorted_by,
                      const std::string& label) {
  Places known;
  VariableSet variables;
  for (size_t place = 0; place < pattern.size(); ++place) {
    known[place] = pattern[place].is_constant() || flow.certain.Has(pattern[place].variable);
    variables.Add(pattern[place].variable);
  }
  const Access access = ChooseAccess(context_.dataset(), known, sorted_by);
  const bool joins = !(variables & flow.certain).empty();
  if (flow.seed_only && access.prefix < 3) {
    flow.sorted_by = pattern[access.index->order->positions[access.prefix]].variable;
  } else if (!variables.Has(flow.sorted_by)) {
    flow.sorted_by = kNoVariable;
  }
  Add(flow, std::make_unique<Scan>(context_, pattern, sorted_by),
      (joins ? "merge join " : "scan ") + std::string(access.index->order->name) +
          (access.each_predicate ? " for each predicate " : " ") + label);
  flow.graph_checked = true;
  flow.certain |= variables;
  flow.possible |= variables;
}

}  // namespace ingot::sparql
