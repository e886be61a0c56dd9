// The grammar of a .pie file (rules.h).

#include <fmt/core.h>

#include <algorithm>

#include "format/rdf/vocabulary.h"
#include "loader/infer/pie_lexer.h"
#include "loader/infer/rules.h"

namespace ingot::infer {
namespace {

using Numbers = std::map<std::string, size_t>;

// A constraint on a variable that nothing binds counts as met.
void DropIdleConstraints(Rule& rule, bool is_check) {
  std::vector<bool> bound = rule.InPremises();
  const auto idle = [&](const Inequality& pair) {
    const auto unbound = [&](Slot slot) { return rule.IsVariable(slot) && !bound[slot]; };
    return unbound(pair.first) || unbound(pair.second);
  };
  std::erase_if(rule.constraints, idle);
  for (const Slot slot : rule.FreeVariables()) bound[slot] = is_check;
  for (Atom& conclusion : rule.conclusions) std::erase_if(conclusion.constraints, idle);
}

class PieReader {
 public:
  PieReader(std::string_view text, const std::string& name) : lexer_(text, name) {
    rules_.names = {"(axioms)", "(owl:sameAs)"};
    NumberTerm(std::string(owl::kSameAs));
    NumberTerm(std::string(rdf::kType));
  }

  Rules File() && {
    if (lexer_.TakeWord("prefices") || lexer_.TakeWord("prefixes")) {
      for (lexer_.Expect("{"); !lexer_.Take("}");) lexer_.PrefixDeclaration();
    }
    if (lexer_.TakeWord("axioms")) {
      for (lexer_.Expect("{"); !lexer_.Take("}");) Axiom();
    }
    if (!lexer_.TakeWord("rules")) {
      lexer_.FailExpecting("\"Rules\"",
                           "The sections are Prefices, Axioms and Rules, in that order.");
    }
    for (lexer_.Expect("{"); !lexer_.Take("}");) Definition();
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
    lexer_.Take(".");
    return terms;
  }

  void Axiom() {
    const std::array<std::string, 3> terms = Triple(false);
    rules_.axioms.push_back({NumberTerm(terms[0]), NumberTerm(terms[1]), NumberTerm(terms[2])});
  }

  void Definition() {
    const size_t start = lexer_.Offset();
    const bool is_check = lexer_.TakeLabel("consistency");
    if (!is_check && !lexer_.TakeLabel("id"))
      lexer_.FailExpecting(R"("Id:", "Consistency:" or "}")");
    rule_ = {.source = rules_.names.size()};
    slots_.clear();
    rules_.names.push_back(lexer_.RuleName());
    while (!lexer_.TakeLine()) {
      if (EndsDefinition()) lexer_.FailExpecting("a line of dashes after the premises");
      AddAtom(rule_.premises);
      std::ranges::copy(std::exchange(rule_.premises.back().constraints, {}),
                        std::back_inserter(rule_.constraints));
    }
    while (!EndsDefinition()) AddAtom(rule_.conclusions);
    if (rule_.premises.empty()) {
      lexer_.Fail(start, "this rule has no premise", "What always holds belongs under Axioms.");
    }
    if (!is_check && rule_.conclusions.empty()) {
      lexer_.Fail(start, "this rule has no conclusion", "A check starts with \"Consistency:\".");
    }
    DropIdleConstraints(rule_, is_check);
    (is_check ? rules_.checks : rules_.rules).push_back(std::move(rule_));
  }

  bool EndsDefinition() {
    return lexer_.AtEnd() || lexer_.Sees("}") || lexer_.SeesLabel("id") ||
           lexer_.SeesLabel("consistency");
  }

  void AddAtom(std::vector<Atom>& atoms) {
    if (atoms.size() == kMaxAtoms) {
      lexer_.Fail(lexer_.Offset(),
                  fmt::format("a rule may have {} premises, and as many conclusions", kMaxAtoms));
    }
    const std::array<std::string, 3> terms = Triple(true);
    Atom& atom = atoms.emplace_back(Atom{{SlotOf(terms[0]), SlotOf(terms[1]), SlotOf(terms[2])}});
    for (; lexer_.Take("["); lexer_.Expect("]")) Annotation(atom);
  }

  void Annotation(Atom& atom) {
    if (lexer_.TakeWord("constraint")) {
      do {
        const Slot left = SlotOf(lexer_.Term());
        lexer_.Expect("!=");
        atom.constraints.emplace_back(left, SlotOf(lexer_.Term()));
      } while (lexer_.Take(","));
    } else if (lexer_.TakeWord("context")) {
      const size_t start = lexer_.Offset();
      atom.context = contexts_.try_emplace(lexer_.Context(), contexts_.size() + 1).first->second;
      if (contexts_.size() > kMaxContexts) {
        lexer_.Fail(start, fmt::format("a rule set may have {} contexts", kMaxContexts));
      }
    } else if (!lexer_.TakeWord("cut")) {  // A hint that a rule which is right does not need.
      lexer_.FailExpecting("Constraint, Context or Cut");
    }
  }

  Slot SlotOf(const std::string& term) {
    const auto [entry, added] = slots_.try_emplace(term, slots_.size());
    if (slots_.size() > kMaxSlots) {
      lexer_.Fail(lexer_.Offset(),
                  fmt::format("a rule may have {} variables and constants", kMaxSlots));
    }
    if (added)
      rule_.slots.push_back(PieLexer::IsVariable(term) ? Rule::kVariable : NumberTerm(term));
    return entry->second;
  }

  size_t NumberTerm(const std::string& term) {
    const auto [entry, added] = terms_.try_emplace(term, terms_.size());
    if (added) rules_.terms.push_back(term);
    return entry->second;
  }

  PieLexer lexer_;
  Rules rules_;
  Numbers terms_;
  Numbers contexts_;
  Rule rule_;  // The one being read.
  Numbers slots_;
};

}  // namespace

Rules ReadRules(std::string_view text, const std::string& name) {
  return PieReader(text, name).File();
}

}  // namespace ingot::infer
