#include "loader/infer/planner.h"

#include <algorithm>

namespace ingot::infer {
namespace {

// A schema premise that matches more facts than this is joined instead of enumerated.
constexpr uint64_t kMaxEnumerated = 2048;
constexpr uint64_t kEnumeratedPerRound = 12'000;
// Planning and starting a join costs about as much as joining this many rows.
constexpr uint64_t kJoinSetupRows = 16;
// The cost model assumes that one match reads at most this many rows of each further premise.
constexpr uint64_t kRowsPerSeek = 32;

// Returns a lower value for a premise that is likely to extend each match in fewer ways.
int JoinPriority(const Atom& atom, std::span<const Id> fixed, const std::vector<bool>& known) {
  const auto has = [&](TermPosition position) {
    return known[atom.slots[position]] || fixed[atom.slots[position]] != 0;
  };
  const auto is_join_key = [&](TermPosition position) {
    return known[atom.slots[position]] && fixed[atom.slots[position]] == 0;
  };
  if (has(kSubject) && has(kPredicate) && has(kObject)) return 0;
  if (has(kPredicate) && is_join_key(kSubject)) return 1;
  if (has(kPredicate) && is_join_key(kObject)) return 2;
  if (is_join_key(kSubject) || is_join_key(kObject)) return 3;
  return is_join_key(kPredicate) ? 4 : 5;
}

std::optional<Join::Equation> EquationOf(const Rule& rule, Id first_iri) {
  if (rule.conclusions.size() != 1 || !rule.FreeVariables().empty()) return std::nullopt;
  const Atom& atom = rule.conclusions[0];
  const auto [subject, predicate, object] = atom.slots;
  if (rule.slots[predicate] != Rules::kSameAs || atom.context != 0 || !atom.constraints.empty()) {
    return std::nullopt;
  }
  return Join::Equation{subject, object, first_iri};
}

}  // namespace

void OrderPremises(std::span<Premise> premises, std::span<const Id> fixed,
                   std::vector<bool> known) {
  for (auto next = premises.begin(); next != premises.end(); ++next) {
    const auto best = std::ranges::min_element(
        next, premises.end(), {},
        [&](const Premise& premise) { return JoinPriority(*premise.atom, fixed, known); });
    std::rotate(next, best, best + 1);
    for (const Slot slot : next->atom->slots) known[slot] = true;
  }
}

Planner::Planner(std::span<const Rule> rules, const Facts& facts, FactStore& store, Joiner& joiner)
    : rules_(rules), store_(store), joiner_(joiner) {
  for (const Rule& rule : rules) {
    RuleInfo& info = rule_infos_.emplace_back();
    for (const size_t term : rule.slots)
      info.fixed.push_back(term == Rule::kVariable ? 0 : facts.constants[term]);
    // A new node's id is a hash of the entire match, so such a rule needs every slot.
    info.projected.resize(rule.slots.size(), !rule.FreeVariables().empty());
    if (facts.same_as) info.equation = EquationOf(rule, facts.first_iri);
    info.is_schema_term.resize(rule.slots.size());
    for (const std::vector<Atom>* atoms : {&rule.premises, &rule.conclusions}) {
      for (const Atom& atom : *atoms) {
        info.is_schema_term[atom.slots[kPredicate]] = true;
        if (rule.slots[atom.slots[kPredicate]] == Rules::kType)
          info.is_schema_term[atom.slots[kObject]] = true;
      }
    }
    for (const Atom& conclusion : rule.conclusions) {
      for (const Slot slot : conclusion.slots) info.projected[slot] = true;
      for (const auto& [left, right] : conclusion.constraints)
        info.projected[left] = info.projected[right] = true;
    }
  }
}

std::vector<PlannedJoin> Planner::Plan() {
  enumeration_budget_ = kEnumeratedPerRound;
  for (size_t r = 0; r < rules_.size(); ++r) {
    rule_ = &rules_[r];
    info_ = &rule_infos_[r];
    const std::vector<Atom>& atoms = rule_->premises;
    for (size_t new_premise = 0; new_premise < atoms.size(); ++new_premise) {
      if (Count({&atoms[new_premise], Age::kNew}, info_->fixed) == 0) continue;
      std::vector<CountedPremise> premises;
      for (size_t i = 0; i < atoms.size(); ++i) {
        premises.push_back({{&atoms[i], i < new_premise    ? Age::kOld
                                        : i == new_premise ? Age::kNew
                                                           : Age::kAny}});
      }
      Specialize(info_->fixed, std::move(premises));
    }
  }
  return std::exchange(joins_, {});
}

uint64_t Planner::Count(const Premise& premise, std::span<const Id> fixed) {
  const Atom& atom = *premise.atom;
  const Id subject = fixed[atom.slots[kSubject]];
  const Id predicate = fixed[atom.slots[kPredicate]];
  const Id object = fixed[atom.slots[kObject]];
  if (subject == kNoTerm || predicate == kNoTerm || object == kNoTerm) return 0;
  const uint64_t key = atom.context << kContextShift | predicate;
  if (predicate == 0) return store_.Count(premise.age, kPso, {key}, {key + kIdMask + 1});
  const Row from = subject != 0 ? Row{key, subject, object} : Row{key, object};
  Row to = from;
  ++to[(subject != 0 ? 1 : 0) + (object != 0 ? 1 : 0)];
  return store_.Count(premise.age, subject == 0 && object != 0 ? kPos : kPso, from, to);
}

bool Planner::IsSchema(const Atom& atom, std::span<const Id> fixed) const {
  const auto [subject, predicate, object] = atom.slots;
  const auto binds_schema_term = [&](Slot slot) {
    return fixed[slot] == 0 && info_->is_schema_term[slot];
  };
  if (fixed[predicate] == 0) return false;
  return (fixed[subject] != 0 && fixed[object] != 0) || binds_schema_term(subject) ||
         (binds_schema_term(object) && rule_->slots[predicate] != Rules::kType);
}

void Planner::Specialize(std::vector<Id> fixed, std::vector<CountedPremise> premises) {
  for (const auto& [left, right] : rule_->constraints) {
    if (fixed[left] != 0 && fixed[left] == fixed[right]) return;
  }
  for (CountedPremise& counted : premises) {
    counted.rows = Count(counted.premise, fixed);
    if (counted.rows == 0) return;
  }
  std::ranges::stable_sort(premises, {}, &CountedPremise::rows);
  const auto smallest_premise = [&](bool schema) {
    const auto is_of_kind = [&](const CountedPremise& c) {
      return IsSchema(*c.premise.atom, fixed) == schema;
    };
    return static_cast<size_t>(std::ranges::find_if(premises, is_of_kind) - premises.begin());
  };
  const size_t schema = smallest_premise(true);
  const size_t data = smallest_premise(false);
  if (std::max(schema, data) == premises.size())
    return AddJoin(std::move(fixed), std::move(premises), 0);

  const uint64_t schema_rows = premises[schema].rows;
  if (schema_rows <= std::min(kMaxEnumerated, enumeration_budget_) &&
      (schema_rows == 1 || schema_rows * kJoinSetupRows <= premises[data].rows)) {
    return Enumerate(fixed, std::move(premises), schema);
  }
  // New data is read first, since a single schema fact may join with most of the data.
  const auto is_new = [](const CountedPremise& c) { return c.premise.age == Age::kNew; };
  const auto new_premise =
      static_cast<size_t>(std::ranges::find_if(premises, is_new) - premises.begin());
  const bool data_first = new_premise == data && schema_rows > kMaxEnumerated;
  AddJoin(std::move(fixed), std::move(premises), data_first ? data : 0);
}

void Planner::Enumerate(const std::vector<Id>& fixed, std::vector<CountedPremise> premises,
                        size_t chosen) {
  const Join join{.rule_id = rule_->rule_id,
                  .fixed = fixed,
                  .premises = {premises[chosen].premise},
                  .projected = std::vector<bool>(fixed.size(), true)};
  enumeration_budget_ -= premises[chosen].rows;
  premises.erase(premises.begin() + static_cast<ptrdiff_t>(chosen));
  const std::vector<Operand> operands = join.Operands();
  std::vector<std::vector<Id>> cases;
  joiner_.Run(join, Shard(), [&](const Matches& matches) {
    for (size_t i = 0; i < matches.size; ++i) {
      std::vector<Id>& ids = cases.emplace_back(fixed);
      for (const Slot slot : join.premises[0].atom->slots)
        ids[slot] = operands[slot].In(matches[i]);
    }
  });
  for (std::vector<Id>& ids : cases) Specialize(std::move(ids), premises);
}

void Planner::AddJoin(std::vector<Id> fixed, std::vector<CountedPremise> premises, size_t first) {
  std::swap(premises[0], premises[first]);
  PlannedJoin& planned = joins_.emplace_back(PlannedJoin{.rule = rule_, .rows = premises[0].rows});
  planned.join = {.rule_id = rule_->rule_id,
                  .fixed = std::move(fixed),
                  .constraints = rule_->constraints,
                  .projected = info_->projected,
                  .equation = info_->equation};
  for (const CountedPremise& counted : premises) {
    planned.join.premises.push_back(counted.premise);
    planned.cost += std::min(counted.rows, planned.rows * kRowsPerSeek);
  }
  std::vector<bool> known(rule_->slots.size());
  for (const Slot slot : premises[0].premise.atom->slots) known[slot] = true;
  OrderPremises(std::span(planned.join.premises).subspan(1), planned.join.fixed, std::move(known));
}

}  // namespace ingot::infer
