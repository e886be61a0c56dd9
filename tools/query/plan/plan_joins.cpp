// Plans inner joins, which may be evaluated in any order.

#include <cmath>
#include <map>

#include "base/units.h"
#include "tools/query/plan/candidates.h"
#include "tools/query/plan/planner.h"

namespace ingot::sparql {
namespace {

// A path is assumed to reach this many nodes from a constant, and a tenth as many from a variable.
constexpr double kAssumedReach = 100;
// With fewer solutions than this, passes over an index cost less than building a hash table.
constexpr double kMinRowsToHash = 2e6;

std::string FormatEstimate(double rows) { return FormatCount(std::llround(std::min(rows, 1e18))); }

// Raises each variable's domain size to the largest among the patterns. A pattern that has only
// some of a variable's values then gets a fanout below one.
void UnifyDomainSizes(std::span<const Element> elements, std::vector<JoinInput>& inputs) {
  std::map<Variable, double> largest_domain;
  for (const bool known : {false, true}) {
    for (size_t i = 0; i < elements.size(); ++i) {
      const auto* triple = std::get_if<Triple>(&elements[i].pattern);
      if (triple == nullptr || triple->nodes[kPredicate].is_variable()) continue;
      for (auto& [variable, count] : inputs[i].distinct) {
        double& largest = largest_domain[variable];
        if (known) count = std::max(count, largest);
        // A pattern with a constant may have fewer rows than its domain has values.
        if (!known) largest = std::max(largest, std::min(count, inputs[i].rows));
      }
    }
  }
}

}  // namespace

void Planner::AddJoins(PlanState& state, const Group& group, std::span<const Element> elements,
                       PendingFilters& filters) {
  std::vector<JoinInput> inputs;
  VariableSet matched;
  for (const Element& element : elements) {
    inputs.push_back(EstimateJoinInput(state, element));
    if (std::holds_alternative<Triple>(element.pattern)) matched |= element.scope.certain;
  }
  UnifyDomainSizes(elements, inputs);
  std::vector<const Expression*> conditions;
  std::vector<VariableSet> filtered;
  VariableSet tested;  // The variables that are the only one in some filter.
  for (const PendingFilter& filter : filters) {
    if (!filter.pure) continue;
    conditions.push_back(filter.expression);
    filtered.push_back(filter.variables);
    if (filter.variables.ToVector().size() == 1) tested |= filter.variables;
  }
  const std::vector<Candidates> tables =
      FindCandidates(context_, conditions, matched - state.possible);
  for (const Candidates& table : tables) {
    const auto rows = static_cast<double>(table.count);
    inputs.push_back({rows, 0, {{table.variable, rows}}});
  }

  context_.Tick(inputs.size() * inputs.size());
  const std::vector<size_t> order = OrderJoins(inputs, state.certain, state.rows, filtered);
  for (size_t i = 0; i < order.size(); ++i) {
    if (order[i] >= elements.size()) {
      const Candidates& table = tables[order[i] - elements.size()];
      if (state.possible.Contains(table.variable)) continue;
      Add(state, MakeInlineTable({table.variable}, table.read(), table.count),
          "values " + Unparse(Node{table.variable}) + ": " + FormatCount(table.count) + " " +
              table.label);
      state.rows *= static_cast<double>(table.count);
      state.Bind(table.variable);
      // The filters are applied after the pattern, which may leave far fewer terms to decode.
      continue;
    }
    const Element& element = elements[order[i]];
    if (const auto* triple = std::get_if<Triple>(&element.pattern)) {
      // Sorting by a filtered object lets each be decoded once. Otherwise the order should suit the
      // next join.
      const auto suits = [&](TermPosition position) {
        const Variable variable = triple->nodes[position].variable;
        if (i + 1 == order.size()) {
          return variable != kNoVariable && variable == state.preferred_order;
        }
        return std::ranges::count(inputs[order[i + 1]].distinct, variable,
                                  &std::pair<Variable, double>::first) > 0;
      };
      const bool by_object =
          tested.Contains(triple->nodes[kObject].variable) || (suits(kObject) && !suits(kSubject));
      AddTriple(state, element, by_object ? kObject : kSubject);
    } else {
      AddElement(state, element, &group);
    }
    AddReadyFilters(state, filters, false);
  }
}

JoinInput Planner::EstimateJoinInput(const PlanState& state, const Element& element) {
  JoinInput input;
  const Pattern& pattern = element.pattern;
  if (const auto* triple = std::get_if<Triple>(&pattern)) {
    const PatternEstimate estimate = estimator_.Estimate(PatternOf(state, *triple));
    input = {estimate.rows, estimate.range_rows};
    for (size_t position = 0; position < 3; ++position) {
      const Node& node = triple->nodes[position];
      if (!node.is_variable()) continue;
      input.distinct.emplace_back(node.variable, estimate.distinct[position]);
    }
    return input;
  }
  double fanout = 2;  // The matches per solution, once one of the element's variables is bound.
  if (const auto* term = std::get_if<TripleTerm>(&pattern)) {
    const VariableSet result({term->result});
    input.prerequisites = {result, element.scope.certain - result};
    fanout = 1;
  } else if (const auto* closure = std::get_if<Closure>(&pattern)) {
    const bool anchored = !closure->subject.is_variable() || !closure->object.is_variable();
    fanout = anchored ? 0.5 : kAssumedReach / 10;
    input.range_rows = EstimateCardinality(state, *closure->step);
    input.rows =
        anchored ? std::min(kAssumedReach, input.range_rows + 1) : (input.range_rows + 1) * fanout;
    if (!anchored && closure->reflexive) {
      input.rows += static_cast<double>(context_.image().manifest().terms());
    }
  } else if (const auto* values = std::get_if<Values>(&pattern)) {
    input.rows = static_cast<double>(values->rows);
    fanout = kFilterSelectivity;
  } else if (const auto* alternatives = std::get_if<Union>(&pattern)) {
    input.rows = 0;
    for (const Group& branch : alternatives->branches) {
      input.rows += EstimateCardinality(state, branch);
    }
    input.range_rows = input.rows;
  } else if (const auto* in = std::get_if<InGraph>(&pattern)) {
    PlanState inner = state;
    inner.graph = PatternTermOf(in->graph);
    input.range_rows = input.rows = EstimateCardinality(inner, *in->group);
  }  // A subquery counts as one row: it costs the same anywhere, and streams if it comes first.
  for (const Variable variable : element.scope.certain.ToVector()) {
    input.distinct.emplace_back(variable, input.rows / fanout);
  }
  return input;
}

double Planner::EstimateCardinality(const PlanState& state, const Group& group) {
  std::optional<double> minimum;
  for (const Element& element : group.elements) {
    if (!element.commutes() || std::holds_alternative<TripleTerm>(element.pattern)) continue;
    context_.Tick();
    const double rows = EstimateJoinInput(state, element).rows;
    minimum = std::min(minimum.value_or(rows), rows);
  }
  return std::min(minimum.value_or(1), 1e30);
}

PatternTerm Planner::PatternTermOf(const Node& node) {
  return node.is_variable() ? PatternTerm{node.variable}
                            : PatternTerm{.id = context_.terms().IdOf(node.term)};
}

IdPattern Planner::PatternOf(const PlanState& state, const Triple& triple) {
  return InActiveGraph(state, {PatternTermOf(triple.nodes[0]), PatternTermOf(triple.nodes[1]),
                               PatternTermOf(triple.nodes[2])});
}

IdPattern Planner::InActiveGraph(const PlanState& state, IdPattern pattern) const {
  const std::optional<std::vector<Id>>& graphs = context_.dataset().default_graphs();
  pattern[kGraph] = state.graph;
  if (!state.graph.is_variable() && !state.graph.is_constant() && graphs && graphs->size() == 1) {
    pattern[kGraph].id = graphs->front();
  }
  return pattern;
}

void Planner::AddTriple(PlanState& state, const Element& element, TermPosition sorted_by) {
  const auto& triple = std::get<Triple>(element.pattern);
  const IdPattern pattern = PatternOf(state, triple);
  const JoinInput input = EstimateJoinInput(state, element);
  const double rows = std::min(state.rows * input.Fanout(state.certain), 1e30);
  std::string label = Unparse(triple.nodes[0]) + " " + Unparse(triple.nodes[1]) + " " +
                      Unparse(triple.nodes[2]) + ": " + FormatEstimate(input.rows) +
                      " in the index";
  // A merge join costs one pass over the index per batch, unless the input is in index order.
  const VariableSet keys = state.certain & element.scope.certain;
  const bool hash = state.rows >= kMinRowsToHash && state.rows > 4 * input.rows && !keys.empty() &&
                    !keys.Contains(state.sorted_by) && state.graph_checked &&
                    !state.graph.is_variable() && input.rows > kRowsPerBlock &&
                    input.rows * 128 < static_cast<double>(context_.budget()) / 4;
  if (hash) {
    Branch right = IndependentBranch(state, {});
    AddScan(right, pattern, sorted_by, label);
    AddHashJoin(state, std::move(right), element.scope, {.may_correlate = true});
  } else {
    AddScan(state, pattern, sorted_by,
            label + (keys.empty() ? "" : ", about " + FormatEstimate(rows) + " after"));
  }
  state.rows = rows;
}

void Planner::AddScan(PlanState& state, const IdPattern& pattern, TermPosition sorted_by,
                      const std::string& label) {
  PositionSet known;
  VariableSet variables;
  for (size_t position = 0; position < pattern.size(); ++position) {
    known[position] =
        pattern[position].is_constant() || state.certain.Contains(pattern[position].variable);
    variables.Add(pattern[position].variable);
  }
  const AccessPath access = ChooseAccessPath(context_.dataset(), known, sorted_by);
  const bool joins = !(variables & state.certain).empty();
  if (state.seed_only && access.prefix < 3) {
    state.sorted_by = pattern[access.index->order->positions[access.prefix]].variable;
  } else if (!variables.Contains(state.sorted_by)) {
    state.sorted_by = kNoVariable;
  }
  Add(state, std::make_unique<IndexScan>(context_, pattern, sorted_by),
      (joins ? "merge join " : "scan ") + std::string(access.index->order->name) +
          (access.each_predicate ? " for each predicate " : " ") + label);
  state.graph_checked = true;
  state.certain |= variables;
  state.possible |= variables;
}

}  // namespace ingot::sparql
