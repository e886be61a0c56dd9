// The recursive-descent parser for .pie files. It implements ReadRules, declared in rules.h.

#include <fmt/core.h>

#include <algorithm>

#include "format/rdf/vocabulary.h"
#include "loader/infer/pie_lexer.h"
#include "loader/infer/rules.h"

namespace ingot::infer {
namespace {

using IndexByName = std::map<std::string, size_t>;

// A constraint on a variable that is never bound counts as satisfied, so it is removed.
void RemoveUnboundConstraints(Rule& rule, bool is_check) {
  std::vector<bool> bound = rule.InPremises();
  const auto has_unbound = [&](const Inequality& pair) {
    const auto unbound = [&](Slot slot) { return rule.IsVariable(slot) && !bound[slot]; };
    return unbound(pair.first) || unbound(pair.second);
  };
  std::erase_if(rule.constraints, has_unbound);
  for (const Slot slot : rule.FreeVariables()) bound[slot] = is_check;
  for (Atom& conclusion : rule.conclusions) std::erase_if(conclusion.constraints, has_unbound);
}

class PieReader {
 public:
  PieReader(std::string_view text, const std::string& name) : lexer_(text, name) {
    rules_.names = {"(axioms)", "(owl:sameAs)"};
    InternTerm(std::string(owl::kSameAs));
    InternTerm(std::string(rdf::kType));
  }

  Rules File() && {
    if (lexer_.TryConsumeWord("prefices") || lexer_.TryConsumeWord("prefixes")) {
      for (lexer_.Expect("{"); !lexer_.TryConsume("}");) lexer_.PrefixDeclaration();
    }
    if (lexer_.TryConsumeWord("axioms")) {
      for (lexer_.Expect("{"); !lexer_.TryConsume("}");) Axiom();
    }
    if (!lexer_.TryConsumeWord("rules")) {
      lexer_.FailExpecting("\"Rules\"",
                           "The sections are Prefices, Axioms and Rules, in that order.");
    }
    for (lexer_.Expect("{"); !lexer_.TryConsume("}");) Definition();
    if (!lexer_.AtEnd()) lexer_.FailExpecting("the end of the file");
    rules_.contexts = contexts_.size();
    return std::move(rules_);
  }

 private:
  std::array<std::string, 3> Triple(bool with_variables) {
    const size_t start = lexer_.Offset();
    std::array<std::string, 3> terms;
    for (std::string& term : terms) {
      if (&term != terms.data() && !lexer_.OnSameLine()) {
        lexer_.Fail(start, "expected a subject, a predicate and an object on this line");
      }
      const size_t offset = lexer_.Offset();
      term = lexer_.Term();
      if (!with_variables && PieLexer::IsVariable(term)) {
        lexer_.Fail(offset, "an axiom can't have a variable", "Write an IRI in angle brackets.");
      }
    }
    lexer_.TryConsume(".");
    return terms;
  }

  void Axiom() {
    const std::array<std::string, 3> terms = Triple(false);
    rules_.axioms.push_back({InternTerm(terms[0]), InternTerm(terms[1]), InternTerm(terms[2])});
  }

  void Definition() {
    const size_t start = lexer_.Offset();
    const bool is_check = lexer_.TryConsumeLabel("consistency");
    if (!is_check && !lexer_.TryConsumeLabel("id"))
      lexer_.FailExpecting(R"("Id:", "Consistency:" or "}")");
    rule_ = {.rule_id = rules_.names.size()};
    slots_.clear();
    rules_.names.push_back(lexer_.RuleName());
    while (!lexer_.TryConsumeSeparator()) {
      if (EndsDefinition()) lexer_.FailExpecting("a line of dashes after the premises");
      AddAtom(rule_.premises);
      std::ranges::copy(std::exchange(rule_.premises.back().constraints, {}),
                        std::back_inserter(rule_.constraints));
    }
    while (!EndsDefinition()) AddAtom(rule_.conclusions);
    if (rule_.premises.empty()) {
      lexer_.Fail(start, "this rule has no premise", "Put unconditional statements under Axioms.");
    }
    if (!is_check && rule_.conclusions.empty()) {
      lexer_.Fail(start, "this rule has no conclusion", "A check starts with \"Consistency:\".");
    }
    RemoveUnboundConstraints(rule_, is_check);
    (is_check ? rules_.checks : rules_.rules).push_back(std::move(rule_));
  }

  bool EndsDefinition() {
    return lexer_.AtEnd() || lexer_.LookingAt("}") || lexer_.LookingAtLabel("id") ||
           lexer_.LookingAtLabel("consistency");
  }

  void AddAtom(std::vector<Atom>& atoms) {
    if (atoms.size() == kMaxAtoms) {
      lexer_.Fail(
          lexer_.Offset(),
          fmt::format("this rule exceeds the limit of {0} premises or {0} conclusions", kMaxAtoms));
    }
    const std::array<std::string, 3> terms = Triple(true);
    Atom& atom = atoms.emplace_back(Atom{{SlotOf(terms[0]), SlotOf(terms[1]), SlotOf(terms[2])}});
    for (; lexer_.TryConsume("["); lexer_.Expect("]")) Annotation(atom);
  }

  void Annotation(Atom& atom) {
    if (lexer_.TryConsumeWord("constraint")) {
      do {
        const Slot left = SlotOf(lexer_.Term());
        lexer_.Expect("!=");
        atom.constraints.emplace_back(left, SlotOf(lexer_.Term()));
      } while (lexer_.TryConsume(","));
    } else if (lexer_.TryConsumeWord("context")) {
      const size_t start = lexer_.Offset();
      atom.context = contexts_.try_emplace(lexer_.Context(), contexts_.size() + 1).first->second;
      if (contexts_.size() > kMaxContexts) {
        lexer_.Fail(start,
                    fmt::format("the rule set exceeds the limit of {} contexts", kMaxContexts));
      }
    } else if (!lexer_.TryConsumeWord("cut")) {  // Cut is an optimization hint to ignore.
      lexer_.FailExpecting("Constraint, Context or Cut");
    }
  }

  Slot SlotOf(const std::string& term) {
    const auto [entry, added] = slots_.try_emplace(term, slots_.size());
    if (slots_.size() > kMaxSlots) {
      lexer_.Fail(
          lexer_.Offset(),
          fmt::format("this rule exceeds the limit of {} variables and constants", kMaxSlots));
    }
    if (added)
      rule_.slots.push_back(PieLexer::IsVariable(term) ? Rule::kVariable : InternTerm(term));
    return entry->second;
  }

  size_t InternTerm(const std::string& term) {
    const auto [entry, added] = terms_.try_emplace(term, terms_.size());
    if (added) rules_.terms.push_back(term);
    return entry->second;
  }

  PieLexer lexer_;
  Rules rules_;
  IndexByName terms_;
  IndexByName contexts_;
  Rule rule_;  // The rule that is being parsed.
  IndexByName slots_;
};

}  // namespace

Rules ReadRules(std::string_view text, const std::string& name) {
  return PieReader(text, name).File();
}

}  // namespace ingot::infer
