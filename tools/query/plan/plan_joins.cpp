// Patterns that may be joined in any order.

#include <cmath>
#include <deque>

#include "base/units.h"
#include "format/rdf/term.h"
#include "tools/query/plan/planner.h"

namespace ingot::sparql {
namespace {

// A path from a constant is taken to reach this many nodes, and from a variable a tenth of it.
constexpr double kUsualReach = 100;
// Below this many solutions, passes over an index cost less than a table of it.
constexpr double kMinRowsToHash = 2e6;

// The only terms that can pass `filter` as the value of one variable, if it says so plainly.
std::optional<Values> CandidatesOf(const Expression& filter) {
  const Function function = filter.function;
  if (function != Function::kEqual && function != Function::kSameTerm &&
      function != Function::kIn) {
    return std::nullopt;
  }
  const std::vector<Expression>& arguments = filter.arguments;
  const size_t at =
      function != Function::kIn && arguments[1].function == Function::kVariable ? 1 : 0;
  if (arguments[at].function != Function::kVariable) return std::nullopt;
  Values values{{arguments[at].variable}};
  for (const Expression& argument : arguments) {
    if (&argument == &arguments[at]) continue;
    if (argument.function != Function::kConstant) return std::nullopt;
    // A number or a date has many spellings.
    const TermKind kind = KindOf(argument.text);
    if (function != Function::kSameTerm && kind != TermKind::kIri &&
        (kind != TermKind::kLiteral || !SplitLiteral(argument.text).datatype.empty())) {
      return std::nullopt;
    }
    values.terms.push_back(argument.text);
  }
  std::ranges::sort(values.terms);
  values.terms.erase(std::unique(values.terms.begin(), values.terms.end()), values.terms.end());
  values.rows = values.terms.size();
  return values;
}

std::string About(double rows) {
  return FormatCount(static_cast<uint64_t>(std::min(rows, 1e18) + 0.5));
}

}  // namespace

void Planner::AddJoins(Flow& flow, const Group& group, std::span<const Element> elements,
                       PendingFilters& filters) {
  std::vector<const Element*> all;
  VariableSet joined;
  for (const Element& element : elements) {
    all.push_back(&element);
    joined |= element.scope.certain;
  }
  // A filter that names the values of a variable is also a table to start from.
  std::deque<Element> tables;
  std::vector<VariableSet> filtered;
  VariableSet open = joined - flow.possible;
  for (const PendingFilter& filter : filters) {
    if (filter.pure) filtered.push_back(filter.variables);
    std::optional<Values> values = CandidatesOf(*filter.expression);
    if (!values || !open.Has(values->variables[0])) continue;
    open = open - filter.variables;
    all.push_back(&tables.emplace_back(
        Element{std::move(*values), {filter.variables, filter.variables, filter.variables}}));
  }
  std::vector<JoinInput> inputs;
  inputs.reserve(all.size());
  for (const Element* element : all) inputs.push_back(InputOf(flow, *element));

  context_.Tick(all.size() * all.size());
  const std::vector<size_t> order = OrderJoins(inputs, flow.certain, flow.rows, filtered);
  for (size_t i = 0; i < order.size(); ++i) {
    const Element& element = *all[order[i]];
    if (order[i] >= elements.size() && element.scope.certain.Within(flow.certain)) continue;
    if (const auto* triple = std::get_if<Triple>(&element.pattern)) {
      // Sorted objects are decoded once each; otherwise the order should suit the next join.
      const auto suits = [&](Place place) {
        const Variable variable = triple->nodes[place].variable;
        return i + 1 < order.size() ? all[order[i + 1]]->scope.certain.Has(variable)
                                    : variable != kNoVariable && variable == flow.wanted_order;
      };
      const bool tested = std::ranges::any_of(filtered, [&](const VariableSet& variables) {
        return variables.Has(triple->nodes[kObject].variable) && variables.List().size() == 1;
      });
      AddTriple(flow, element, tested || (suits(kObject) && !suits(kSubject)) ? kObject : kSubject);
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

void Planner::AddTriple(Flow& flow, const Element& element, Place sorted_by) {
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

void Planner::AddScan(Flow& flow, const IdPattern& pattern, Place sorted_by,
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
    flow.sorted_by = pattern[access.index->order->places[access.prefix]].variable;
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
