#include "loader/infer/rules.h"

#include <algorithm>
#include <optional>
#include <set>

#include "format/image/index_order.h"

namespace ingot::infer {
namespace {

// The premises `x p y` and `y p z` of a rule that concludes `x p z`.
struct TransitivePattern {
  size_t first;
  size_t second;
  std::array<Slot, 3> nodes;

  bool Has(Slot slot) const { return std::ranges::count(nodes, slot) > 0; }
};

// Whether the rest of the rule is independent of the nodes that a path visits.
bool HoldsForAnyNodes(const Rule& rule, const TransitivePattern& steps) {
  for (const Slot node : steps.nodes) {
    if (!rule.IsVariable(node) || std::ranges::count(steps.nodes, node) > 1) return false;
  }
  const auto is_node = [&](Slot slot) { return steps.Has(slot); };
  for (size_t i = 0; i < rule.premises.size(); ++i) {
    const std::array<Slot, 3>& slots = rule.premises[i].slots;
    const bool is_step = i == steps.first || i == steps.second;
    if (is_step ? is_node(slots[kPredicate]) : std::ranges::any_of(slots, is_node)) return false;
  }
  // Inequalities between nodes are harmless, since removing the loops of a path leaves a path.
  return std::ranges::all_of(rule.constraints, [&](const Inequality& pair) {
    return is_node(pair.first) == is_node(pair.second);
  });
}

std::optional<TransitivePattern> FindTransitivePattern(const Rule& rule) {
  if (rule.conclusions.size() != 1 || !rule.conclusions[0].constraints.empty()) return std::nullopt;
  const Atom& path = rule.conclusions[0];
  const auto [x, p, z] = path.slots;
  for (size_t i = 0; i < rule.premises.size(); ++i) {
    for (size_t j = 0; j < rule.premises.size(); ++j) {
      const Atom& first = rule.premises[i];
      const Atom& second = rule.premises[j];
      const Slot y = first.slots[kObject];
      const TransitivePattern steps{i, j, {x, y, z}};
      if (first.slots == std::array{x, p, y} && second.slots == std::array{y, p, z} &&
          first.context == path.context && second.context == path.context &&
          HoldsForAnyNodes(rule, steps)) {
        return steps;
      }
    }
  }
  return std::nullopt;
}

}  // namespace

std::vector<bool> Rule::InPremises() const {
  std::vector<bool> found(slots.size());
  for (const Atom& premise : premises) {
    for (const Slot slot : premise.slots) found[slot] = true;
  }
  return found;
}

std::vector<Slot> Rule::FreeVariables() const {
  std::vector<bool> known = InPremises();
  std::vector<Slot> free;
  for (const Atom& conclusion : conclusions) {
    for (const Slot slot : conclusion.slots) {
      if (IsVariable(slot) && !known[slot]) free.push_back(slot);
      known[slot] = true;
    }
  }
  return free;
}

std::vector<std::string> Rules::ConcludedTerms() const {
  std::set<std::string> concluded;
  for (const auto& axiom : axioms) {
    for (const size_t term : axiom) concluded.insert(terms[term]);
  }
  for (const Rule& rule : rules) {
    for (const Atom& conclusion : rule.conclusions) {
      for (const Slot slot : conclusion.slots) {
        if (!rule.IsVariable(slot)) concluded.insert(terms[rule.slots[slot]]);
      }
    }
  }
  return {concluded.begin(), concluded.end()};
}

void LinearizeTransitiveRules(Rules& rules) {
  std::vector<Rule> rewritten;
  for (Rule& rule : rules.rules) {
    const std::optional<TransitivePattern> steps = FindTransitivePattern(rule);
    if (steps && rules.contexts < kMaxContexts) {
      // The single steps are the facts that this rule did not infer. A second rule collects them
      // in a context of their own.
      Rule& collect = rewritten.emplace_back(rule);
      rule.premises[steps->second].context = ++rules.contexts;
      collect.conclusions = {rule.premises[steps->second]};
      collect.premises[steps->second].skips_own_facts = true;
      collect.premises.erase(collect.premises.begin() + static_cast<ptrdiff_t>(steps->first));
      std::erase_if(collect.constraints,
                    [&](const Inequality& pair) { return steps->Has(pair.first); });
    }
    rewritten.push_back(std::move(rule));
  }
  rules.rules = std::move(rewritten);
}

}  // namespace ingot::infer
