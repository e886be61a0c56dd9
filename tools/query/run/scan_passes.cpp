// What a scan sees beyond the rows of an index: GraphDB's pseudo-graphs, and the copies that
// owl:sameAs implies (scan.h).

#include "tools/query/run/scan.h"

namespace ingot::sparql {

Slot AsSeen(Dataset& dataset, Slot graph, Slot term) {
  if (!term.is_constant() || dataset.expands_same_as() || !dataset.Sees(Status::kInferred))
    return term;
  const auto is_implicit = [&](const Dataset::PseudoGraph& pseudo) {
    return pseudo.inferred && pseudo.id == graph.id;
  };
  const bool sees_default_graph = graph.is_constant() || graph.is_variable()
                                      ? std::ranges::any_of(dataset.pseudo_graphs(), is_implicit)
                                      : dataset.InDefaultGraph(kDefaultGraph);
  SameAsClasses* const same_as = sees_default_graph ? dataset.same_as() : nullptr;
  return same_as != nullptr ? Slot{.id = same_as->Representative(term.id)} : term;
}

void Scan::Apply(Solutions& in, Output& out) {
  const Dataset& dataset = context_.dataset();
  const Slot graph = pattern_[kGraph];
  const Pass usual{.pattern = pattern_,
                   .sees_explicit = dataset.Sees(Status::kExplicit),
                   .sees_inferred = dataset.Sees(Status::kInferred)};
  bool is_pseudo = false;
  for (const Dataset::PseudoGraph& pseudo : dataset.pseudo_graphs()) {
    Pass pass = usual;
    (pseudo.inferred ? pass.sees_explicit : pass.sees_inferred) = false;
    if (graph.id == pseudo.id) {
      is_pseudo = pass.any_graph = true;
      pass.pattern[kGraph] = {};
      MatchNames(pass, in, out);
    } else if (graph.is_variable() && pseudo.listed) {
      // The statements of named graphs come under their own names.
      pass.pattern[kGraph] = {.id = kDefaultGraph};
      Solutions named(context_);
      for (size_t i = 0; i < in.size(); ++i) {
        if (!Unify(named.Add(in[i]), graph.variable, pseudo.id)) named.DropLast();
      }
      MatchNames(pass, named, out);
    }
  }
  if (!is_pseudo) MatchNames(usual, in, out);
}

void Scan::MatchNames(Pass pass, const Solutions& in, Output& out) {
  Dataset& dataset = context_.dataset();
  const Slot graph = pass.pattern[kGraph];
  const bool sees_default_graph =
      graph.is_constant()
          ? graph.id == kDefaultGraph
          : !graph.is_variable() && (pass.any_graph || dataset.InDefaultGraph(kDefaultGraph));
  SameAsClasses* const same_as = pass.sees_inferred && sees_default_graph ? dataset.same_as() : nullptr;
  if (same_as == nullptr) return Match(pass, in, in, out);

  const bool sees_all = pass.sees_explicit && (context_.image().manifest().graphs == 0 ||
                                               (!graph.is_constant() && !dataset.default_graphs()));
  if (!dataset.expands_same_as()) {
    pass.names = Names::kRepresentatives;
  } else if (sees_all) {
    pass.names = Names::kAll;
  } else {
    // A copy is an inferred statement of the default graph, wherever its original lies.
    Match(pass, in, in, out);
    pass.names = Names::kNotStored;
    pass.sees_explicit = pass.any_graph = true;
    pass.pattern[kGraph] = {};
  }
  Solutions keys(context_);
  for (size_t i = 0; i < in.size(); ++i) keys.Add(in[i]);
  for (const TermPosition place : {kSubject, kPredicate, kObject}) {
    Slot& slot = pass.pattern[place];
    if (slot.is_constant()) slot.id = same_as->Representative(slot.id);
    // A variable takes only the names that are seen, or the order of the joins would matter.
    if (!slot.is_variable() || pass.names == Names::kRepresentatives) continue;
    for (size_t i = 0; i < keys.size(); ++i) {
      context_.Tick();
      keys[i][slot.variable] = same_as->Representative(in[i][slot.variable]);
    }
  }
  Match(pass, in, keys, out);
}

bool Scan::Copies::Add(size_t place) {
  if (place == kGraph) return AddCopy();
  const Slot& slot = scan.pattern_[place];
  Id given = slot.is_constant() || slot.is_variable() ? slot.In(solution) : kUnbound;
  for (size_t earlier = 0; earlier < place && slot.is_variable(); ++earlier) {
    if (scan.pattern_[earlier].variable != slot.variable) continue;
    if (original[earlier] != original[place]) return true;
    given = copy[earlier];
  }
  const auto take = [this, place](Id name) {
    copy[place] = name;
    return Add(place + 1);
  };
  if (given != kUnbound) return take(given);
  return names == Names::kRepresentatives ? take(original[place])
                                          : same_as.ForEachMember(original[place], take);
}

bool Scan::Copies::AddCopy() {
  scan.context_.Tick();
  if (!same_as.CanBePredicate(copy[kPredicate])) return true;
  if (names == Names::kNotStored && (copy == original || same_as.IsStored(copy))) return true;
  Id* const joined = out.Add(solution);
  for (const TermPosition place : {kSubject, kPredicate, kObject}) {
    if (scan.pattern_[place].is_variable()) joined[scan.pattern_[place].variable] = copy[place];
  }
  return !out.done() && !scan.first_only_;
}

}  // namespace ingot::sparql
