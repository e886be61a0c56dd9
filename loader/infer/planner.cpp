#include "loader/infer/planner.h"

#include <algorithm>

namespace ingot::infer {
namespace {

// With a larger schema, a rule joins it like any other facts.
constexpr uint64_t kMaxEnumerated = 2048;
constexpr uint64_t kEnumeratedPerRound = 12'000;
// A piece costs about as much to plan and to start as this many rows cost to join.
constexpr uint64_t kRowsPerPiece = 16;
// How many rows of another premise one match is taken to make a join read, at most.
constexpr uint64_t kRowsPerSeek = 32;

// Lower for a premise that will likely give each match fewer extensions.
int RankOf(const Atom& atom, std::span<const Id> fixed, const std::vector<bool>& known) {
  const auto has = [&](Place place) {
    return known[atom.slots[place]] || fixed[atom.slots[place]] != 0;
  };
  const auto joins = [&](Place place) {
    return known[atom.slots[place]] && fixed[atom.slots[place]] == 0;
  };
  if (has(kSubject) && has(kPredicate) && has(kObject)) return 0;
  if (has(kPredicate) && joins(kSubject)) return 1;
  if (has(kPredicate) && joins(kObject)) return 2;
  if (joins(kSubject) || joins(kObject)) return 3;
  return joins(kPredicate) ? 4 : 5;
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
        [&](const Premise& premise) { return RankOf(*premise.atom, fixed, known); });
    std::rotate(next, best, best + 1);
    for (const Slot slot : next->atom->slots) known[slot] = true;
  }
}

uint64_t WeightOf(std::span<const Piece> pieces) {
  uint64_t weight = 0;
  for (const Piece& piece : pieces) weight += piece.weight;
  return weight;
}

Planner::Planner(std::span<const Rule> rules, const Facts& facts, Store& store, Joiner& joiner)
    : rules_(rules), store_(store), joiner_(joiner) {
  for (const Rule& rule : rules) {
    Shape& shape = shapes_.emplace_back();
    for (const size_t term : rule.slots)
      shape.fixed.push_back(term == Rule::kVariable ? 0 : facts.constants[term]);
    // A new node is named after the whole match.
    shape.wanted.resize(rule.slots.size(), !rule.FreeVariables().empty());
    if (facts.same_as) shape.equation = EquationOf(rule, facts.first_iri);
    shape.names_schema.resize(rule.slots.size());
    for (const std::vector<Atom>* atoms : {&rule.premises, &rule.conclusions}) {
      for (const Atom& atom : *atoms) {
        shape.names_schema[atom.slots[kPredicate]] = true;
        if (rule.slots[atom.slots[kPredicate]] == Rules::kType)
          shape.names_schema[atom.slots[kObject]] = true;
      }
    }
    for (const Atom& conclusion : rule.conclusions) {
      for (const Slot slot : conclusion.slots) shape.wanted[slot] = true;
      for (const auto& [left, right] : conclusion.constraints)
        shape.wanted[left] = shape.wanted[right] = true;
    }
  }
}

std::vector<Piece> Planner::Plan() {
  budget_ = kEnumeratedPerRound;
  for (size_t r = 0; r < rules_.size(); ++r) {
    rule_ = &rules_[r];
    shape_ = &shapes_[r];
    const std::vector<Atom>& atoms = rule_->premises;
    for (size_t fresh = 0; fresh < atoms.size(); ++fresh) {
      if (Count({&atoms[fresh], Age::kNew}, shape_->fixed) == 0) continue;
      std::vector<FormatCountOf> premises;
      for (size_t i = 0; i < atoms.size(); ++i) {
        premises.push_back({{&atoms[i], i < fresh    ? Age::kOld
                                        : i == fresh ? Age::kNew
                                                     : Age::kAny}});
      }
      Specialise(shape_->fixed, std::move(premises));
    }
  }
  return std::exchange(pieces_, {});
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
  const auto tells = [&](Slot slot) { return fixed[slot] == 0 && shape_->names_schema[slot]; };
  if (fixed[predicate] == 0) return false;
  return (fixed[subject] != 0 && fixed[object] != 0) || tells(subject) ||
         (tells(object) && rule_->slots[predicate] != Rules::kType);
}

void Planner::Specialise(std::vector<Id> fixed, std::vector<FormatCountOf> premises) {
  for (const auto& [left, right] : rule_->constraints) {
    if (fixed[left] != 0 && fixed[left] == fixed[right]) return;
  }
  for (FormatCountOf& counted : premises) {
    counted.rows = Count(counted.premise, fixed);
    if (counted.rows == 0) return;
  }
  std::ranges::stable_sort(premises, {}, &FormatCountOf::rows);
  const auto least = [&](bool schema) {
    const auto is_such = [&](const FormatCountOf& c) {
      return IsSchema(*c.premise.atom, fixed) == schema;
    };
    return static_cast<size_t>(std::ranges::find_if(premises, is_such) - premises.begin());
  };
  const size_t schema = least(true);
  const size_t data = least(false);
  if (std::max(schema, data) == premises.size())
    return AddPiece(std::move(fixed), std::move(premises), 0);

  const uint64_t few = premises[schema].rows;
  if (few <= std::min(kMaxEnumerated, budget_) &&
      (few == 1 || few * kRowsPerPiece <= premises[data].rows)) {
    return Enumerate(fixed, std::move(premises), schema);
  }
  // New data goes first if there is some, since one fact of a schema may join with most of it.
  const auto is_new = [](const FormatCountOf& c) { return c.premise.age == Age::kNew; };
  const auto fresh = static_cast<size_t>(std::ranges::find_if(premises, is_new) - premises.begin());
  const bool data_first = fresh == data && few > kMaxEnumerated;
  AddPiece(std::move(fixed), std::move(premises), data_first ? data : 0);
}

void Planner::Enumerate(const std::vector<Id>& fixed, std::vector<FormatCountOf> premises,
                        size_t chosen) {
  const Join join{.source = rule_->source,
                  .fixed = fixed,
                  .premises = {premises[chosen].premise},
                  .wanted = std::vector<bool>(fixed.size(), true)};
  budget_ -= premises[chosen].rows;
  premises.erase(premises.begin() + static_cast<ptrdiff_t>(chosen));
  const std::vector<Operand> operands = join.Operands();
  std::vector<std::vector<Id>> cases;
  joiner_.Run(join, Share(), [&](const Matches& matches) {
    for (size_t i = 0; i < matches.size; ++i) {
      std::vector<Id>& ids = cases.emplace_back(fixed);
      for (const Slot slot : join.premises[0].atom->slots)
        ids[slot] = operands[slot].In(matches[i]);
    }
  });
  for (std::vector<Id>& ids : cases) Specialise(std::move(ids), premises);
}

void Planner::AddPiece(std::vector<Id> fixed, std::vector<FormatCountOf> premises, size_t first) {
  std::swap(premises[0], premises[first]);
  Piece& piece = pieces_.emplace_back(Piece{.rule = rule_, .rows = premises[0].rows});
  piece.join = {.source = rule_->source,
                .fixed = std::move(fixed),
                .constraints = rule_->constraints,
                .wanted = shape_->wanted,
                .equation = shape_->equation};
  for (const FormatCountOf& counted : premises) {
    piece.join.premises.push_back(counted.premise);
    piece.weight += std::min(counted.rows, piece.rows * kRowsPerSeek);
  }
  std::vector<bool> known(rule_->slots.size());
  for (const Slot slot : premises[0].premise.atom->slots) known[slot] = true;
  OrderPremises(std::span(piece.join.premises).subspan(1), piece.join.fixed, std::move(known));
}

}  // namespace ingot::infer
