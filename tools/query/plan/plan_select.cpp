// The clauses around a pattern, and expressions.

#include "base/units.h"
#include "tools/query/plan/planner.h"

namespace ingot::sparql {
namespace {

bool HasExists(const Expression& expression) {
  return expression.function == Function::kExists ||
         std::ranges::any_of(expression.arguments, HasExists);
}

// The variable by which the solutions had best come sorted.
Variable WantedOrder(const Select& select) {
  const auto first_in = [](const Expression& expression) {
    const std::vector<Variable> variables = MentionedIn(expression).List();
    return variables.empty() ? kNoVariable : variables[0];
  };
  if (!select.before_grouping.empty()) return first_in(select.before_grouping[0].expression);
  if (!select.keys.empty()) return select.keys[0];
  for (const Aggregate& aggregate : select.aggregates) {
    if (aggregate.argument) return first_in(*aggregate.argument);
  }
  if (!select.order.empty()) return first_in(select.order[0].expression);
  return select.distinct && !select.projection.empty() ? select.projection[0] : kNoVariable;
}

}  // namespace

void Planner::AddSelect(Flow& flow, const Select& select, bool outermost) {
  const Flow seed = flow;
  if (select.limit == 0)
    return Add(flow, MakeTable({}, Vector<Id>(context_.memory()), 0), "nothing");
  flow.wanted_order = WantedOrder(select);
  bool values_left = select.values.has_value();
  if (values_left && !select.grouped) {
    Flow after = flow;
    after.possible |= select.values->scope.possible;
    values_left = !CanExtend(after, select.where, true);
    if (!values_left) AddElement(flow, *select.values, nullptr);
  }
  if (!AddCountFromIndex(flow, select)) {
    AddGroup(flow, select.where);
    AddAssignments(flow, select.before_grouping, false);
    if (select.grouped) AddGrouping(flow, select);
  }
  if (select.grouped) {
    const VariableSet keys(select.keys);
    flow.certain = seed.certain | (flow.certain & keys);
    flow.possible = seed.possible | keys;
    for (const Aggregate& aggregate : select.aggregates) flow.possible.Add(aggregate.variable);
  }
  for (const Expression& condition : select.having) AddFilters(flow, {&condition});
  if (values_left) AddElement(flow, *select.values, nullptr);

  // With nothing to compare them with, computed terms need not be kept.
  const bool only_written =
      outermost && context_.algebra().form != QueryForm::kDescribe && select.order.empty() &&
      !select.distinct &&
      std::ranges::none_of(select.assignments, HasExists, &Assignment::expression);
  if (!only_written) AddAssignments(flow, select.assignments, false);
  AddModifiers(flow, select);
  if (only_written) AddAssignments(flow, select.assignments, true);
  if (!outermost) {
    Add(flow, MakeProject(context_, select.projection), "project " + Spell(select.projection));
  }
}

void Planner::AddGrouping(Flow& flow, const Select& select) {
  std::string label = "group by " + Spell(select.keys);
  for (const Aggregate& aggregate : select.aggregates) {
    if (aggregate.argument) AddExists(flow, *aggregate.argument);
    label += ", " + Spell(Node{aggregate.variable}) + " = ";
    label += kAggregatorNames[static_cast<size_t>(aggregate.aggregator)];
    label += (aggregate.distinct ? "(distinct " : "(") +
             (aggregate.argument ? Spell(*aggregate.argument) : "*") + ")";
  }
  Add(flow, MakeGroup(context_, select), std::move(label));
  flow.rows = select.keys.empty() ? 1 : flow.rows / 4 + 1;
}

// COUNT(*) of one triple pattern is the length of a range, if every row there is a solution.
bool Planner::AddCountFromIndex(Flow& flow, const Select& select) {
  const Group& where = select.where;
  if (select.aggregates.size() != 1 || select.aggregates[0].argument ||
      select.aggregates[0].distinct || !select.keys.empty() || where.elements.size() != 1 ||
      !where.filters.empty() || !flow.possible.empty() || context_.image().manifest().graphs > 0 ||
      !context_.dataset().SeesEveryStatus()) {
    return false;
  }
  const auto* triple = std::get_if<Triple>(&where.elements[0].pattern);
  if (triple == nullptr) return false;
  const IdPattern pattern = PatternOf(flow, *triple);
  const auto variables = std::ranges::count_if(triple->nodes, &Node::is_variable);
  const std::optional<uint64_t> count = statistics_.Count(pattern);
  if (!count || pattern[kGraph].id != kDefaultGraph ||
      variables != std::ssize(where.scope.certain.List())) {
    return false;
  }
  Add(flow,
      MakeTable({select.aggregates[0].variable},
                Vector<Id>({kIntegerIds | *count}, context_.memory()), 1),
      "count from the index: " + FormatCount(*count));
  return true;
}

void Planner::AddModifiers(Flow& flow, const Select& select) {
  bool distinct_left = select.distinct;
  const auto add_distinct = [&] {
    if (std::exchange(distinct_left, false)) {
      Add(flow, MakeDistinct(context_, select.projection), "distinct " + Spell(select.projection));
    }
  };
  if (!select.order.empty()) {
    std::string label = "sort by";
    VariableSet used;
    for (const OrderKey& key : select.order) {
      AddExists(flow, key.expression);
      used |= MentionedIn(key.expression);
      label += " " + Spell(key.expression) + (key.descending ? " descending" : "");
    }
    if (used.Within(VariableSet(select.projection))) add_distinct();
    const bool all = distinct_left || select.limit > kNoLimit - select.offset;
    const uint64_t wanted = all ? kNoLimit : select.offset + select.limit;
    if (wanted != kNoLimit) label += ", keeping " + FormatCount(wanted);
    Add(flow, MakeSort(context_, select, wanted), std::move(label));
  }
  add_distinct();
  if (select.offset == 0 && select.limit == kNoLimit) return;
  Add(flow, MakeSlice(select.offset, select.limit),
      "offset " + FormatCount(select.offset) +
          (select.limit == kNoLimit ? "" : ", limit " + FormatCount(select.limit)));
  flow.rows = std::min(flow.rows, static_cast<double>(select.limit));
}

void Planner::AddAssignments(Flow& flow, std::span<const Assignment> assignments, bool last) {
  while (!assignments.empty()) {
    // An EXISTS may use what the assignments before it give.
    AddExists(flow, assignments[0].expression);
    size_t count = 1;
    while (count < assignments.size() && !HasExists(assignments[count].expression)) ++count;
    std::string label = "bind";
    for (const auto& [variable, expression] : assignments.first(count)) {
      label += (label == "bind" ? " " : ", ") + Spell(Node{variable}) + " = " + Spell(expression);
      flow.possible.Add(variable);
    }
    Add(flow, MakeAssign(context_, assignments.first(count), last), std::move(label));
    assignments = assignments.subspan(count);
  }
}

void Planner::AddFilters(Flow& flow, const std::vector<const Expression*>& conditions) {
  if (conditions.empty()) return;
  std::string label = "filter";
  for (const Expression* condition : conditions) {
    AddExists(flow, *condition);
    label += " " + Spell(*condition);
  }
  flow.rows *= kFilterShare;
  Add(flow, MakeFilter(context_, conditions), std::move(label));
}

void Planner::AddExists(Flow& flow, const Expression& expression) {
  for (const Expression& argument : expression.arguments) AddExists(flow, argument);
  if (expression.function != Function::kExists) return;
  CheckGraph(flow);
  Flow inner{};
  PipelinePointer pipeline = Branch(flow, inner);
  inner.given |= flow.possible;
  AddGroup(inner, *expression.pattern);
  Add(flow, MakeCorrelated(context_, Correlation::kFlag, std::move(pipeline), expression.variable),
      "bind " + Spell(expression) + " = exists");
}

}  // namespace ingot::sparql
