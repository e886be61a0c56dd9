// Plans grouping, solution modifiers, assignments and filters.

#include "base/units.h"
#include "tools/query/plan/planner.h"

namespace ingot::sparql {
namespace {

bool HasExists(const Expression& expression) {
  return expression.function == Function::kExists ||
         std::ranges::any_of(expression.arguments, HasExists);
}

// Returns the variable by which later operators would prefer the solutions to be sorted.
Variable PreferredOrder(const Select& select) {
  const auto first_in = [](const Expression& expression) {
    const std::vector<Variable> variables = MentionedIn(expression).ToVector();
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

void Planner::AddSelect(PlanState& state, const Select& select, bool outermost) {
  const PlanState seed = state;
  if (select.limit == 0) {
    return Add(state, MakeInlineTable({}, Vector<Id>(context_.memory()), 0), "nothing");
  }
  state.preferred_order = PreferredOrder(select);
  bool values_pending = select.values.has_value();
  if (values_pending && !select.grouped) {
    PlanState after = state;
    after.possible |= select.values->scope.possible;
    values_pending = !CanExtend(after, select.where, true);
    if (!values_pending) AddElement(state, *select.values, nullptr);
  }
  if (!AddCountFromIndex(state, select)) {
    AddGroup(state, select.where);
    AddAssignments(state, select.before_grouping, false);
    if (select.grouped) AddGrouping(state, select);
  }
  if (select.grouped) {
    const VariableSet keys(select.keys);
    state.certain = seed.certain | (state.certain & keys);
    state.possible = seed.possible | keys;
    for (const Aggregate& aggregate : select.aggregates) state.possible.Add(aggregate.variable);
  }
  for (const Expression& condition : select.having) AddFilters(state, {&condition});
  if (values_pending) AddElement(state, *select.values, nullptr);

  // Computed terms that no later operator compares can be transient.
  const bool transient =
      outermost && context_.algebra().form != QueryForm::kDescribe && select.order.empty() &&
      !select.distinct &&
      std::ranges::none_of(select.assignments, HasExists, &Assignment::expression);
  if (!transient) AddAssignments(state, select.assignments, false);
  AddModifiers(state, select);
  if (transient) AddAssignments(state, select.assignments, true);
  if (!outermost) {
    Add(state, MakeProject(context_, select.projection), "project " + Unparse(select.projection));
  }
}

void Planner::AddGrouping(PlanState& state, const Select& select) {
  std::string label = "group by " + Unparse(select.keys);
  for (const Aggregate& aggregate : select.aggregates) {
    if (aggregate.argument) AddExists(state, *aggregate.argument);
    label += ", " + Unparse(Node{aggregate.variable}) + " = ";
    label += kAggregatorNames[static_cast<size_t>(aggregate.aggregator)];
    label += (aggregate.distinct ? "(distinct " : "(") +
             (aggregate.argument ? Unparse(*aggregate.argument) : "*") + ")";
  }
  Add(state, MakeGroup(context_, select), std::move(label));
  state.rows = select.keys.empty() ? 1 : state.rows / 4 + 1;
}

// COUNT(*) of one triple pattern is the size of an index range, if each of its rows is a solution.
bool Planner::AddCountFromIndex(PlanState& state, const Select& select) {
  const Group& where = select.where;
  if (select.aggregates.size() != 1 || select.aggregates[0].argument ||
      select.aggregates[0].distinct || !select.keys.empty() || where.elements.size() != 1 ||
      !where.filters.empty() || !state.possible.empty() || context_.image().manifest().graphs > 0 ||
      !context_.dataset().EqualsStoredRows()) {
    return false;
  }
  const auto* triple = std::get_if<Triple>(&where.elements[0].pattern);
  if (triple == nullptr) return false;
  const IdPattern pattern = PatternOf(state, *triple);
  const auto variables = std::ranges::count_if(triple->nodes, &Node::is_variable);
  const std::optional<uint64_t> count = estimator_.Count(pattern);
  if (!count || pattern[kGraph].id != kDefaultGraph ||
      variables != std::ssize(where.scope.certain.ToVector())) {
    return false;
  }
  Add(state,
      MakeInlineTable({select.aggregates[0].variable},
                      Vector<Id>({kIntegerIds | *count}, context_.memory()), 1),
      "count from the index: " + FormatCount(*count));
  return true;
}

void Planner::AddModifiers(PlanState& state, const Select& select) {
  bool distinct_pending = select.distinct;
  const auto add_distinct = [&] {
    if (std::exchange(distinct_pending, false)) {
      Add(state, MakeDistinct(context_, select.projection),
          "distinct " + Unparse(select.projection));
    }
  };
  if (!select.order.empty()) {
    std::string label = "sort by";
    VariableSet used;
    for (const OrderKey& key : select.order) {
      AddExists(state, key.expression);
      used |= MentionedIn(key.expression);
      label += " " + Unparse(key.expression) + (key.descending ? " descending" : "");
    }
    if (used.IsSubsetOf(VariableSet(select.projection))) add_distinct();
    const bool all = distinct_pending || select.limit > kNoLimit - select.offset;
    const uint64_t top_k = all ? kNoLimit : select.offset + select.limit;
    if (top_k != kNoLimit) label += ", keeping " + FormatCount(top_k);
    Add(state, MakeSort(context_, select, top_k), std::move(label));
  }
  add_distinct();
  if (select.offset == 0 && select.limit == kNoLimit) return;
  Add(state, MakeSlice(select.offset, select.limit),
      "offset " + FormatCount(select.offset) +
          (select.limit == kNoLimit ? "" : ", limit " + FormatCount(select.limit)));
  state.rows = std::min(state.rows, static_cast<double>(select.limit));
}

void Planner::AddAssignments(PlanState& state, std::span<const Assignment> assignments, bool last) {
  while (!assignments.empty()) {
    // An EXISTS may use the variables of earlier assignments, so it starts a new operator.
    AddExists(state, assignments[0].expression);
    size_t count = 1;
    while (count < assignments.size() && !HasExists(assignments[count].expression)) ++count;
    std::string label = "bind";
    for (const auto& [variable, expression] : assignments.first(count)) {
      label +=
          (label == "bind" ? " " : ", ") + Unparse(Node{variable}) + " = " + Unparse(expression);
      state.possible.Add(variable);
    }
    Add(state, MakeAssign(context_, assignments.first(count), last), std::move(label));
    assignments = assignments.subspan(count);
  }
}

void Planner::AddFilters(PlanState& state, const std::vector<const Expression*>& conditions) {
  if (conditions.empty()) return;
  std::string label = "filter";
  for (const Expression* condition : conditions) {
    AddExists(state, *condition);
    label += " " + Unparse(*condition);
  }
  state.rows *= kFilterSelectivity;
  Add(state, MakeFilter(context_, conditions), std::move(label));
}

void Planner::AddExists(PlanState& state, const Expression& expression) {
  for (const Expression& argument : expression.arguments) AddExists(state, argument);
  if (expression.function != Function::kExists) return;
  CheckGraph(state);
  Branch inner = CorrelatedBranch(state);
  inner.parameters |= state.possible;
  AddGroup(inner, *expression.pattern);
  Add(state,
      MakeCorrelatedJoin(context_, JoinType::kMark, std::move(inner.owned), expression.variable),
      "bind " + Unparse(expression) + " = exists");
}

}  // namespace ingot::sparql
