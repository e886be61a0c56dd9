// The parts of IndexScan that go beyond the stored rows: GraphDB's pseudo-graphs, and the
// statements that owl:sameAs implies.

#include "tools/query/run/index_scan.h"

namespace ingot::sparql {

PatternTerm ResolveAlias(Dataset& dataset, PatternTerm graph, PatternTerm term) {
  if (!term.is_constant() || dataset.expands_same_as() || !dataset.IsVisible(Status::kInferred)) {
    return term;
  }
  const auto is_implicit = [&](const Dataset::PseudoGraph& pseudo) {
    return pseudo.inferred && pseudo.id == graph.id;
  };
  const bool includes_default_graph =
      graph.is_constant() || graph.is_variable()
          ? std::ranges::any_of(dataset.pseudo_graphs(), is_implicit)
          : dataset.InDefaultGraph(kDefaultGraph);
  SameAsClasses* const same_as = includes_default_graph ? dataset.same_as() : nullptr;
  return same_as != nullptr ? PatternTerm{.id = same_as->Representative(term.id)} : term;
}

void IndexScan::Consume(SolutionBatch& in, OutputBuffer& out) {
  const Dataset& dataset = context_.dataset();
  const PatternTerm graph = pattern_[kGraph];
  const Pass base_pass{.pattern = pattern_,
                       .include_explicit = dataset.IsVisible(Status::kExplicit),
                       .include_inferred = dataset.IsVisible(Status::kInferred)};
  bool is_pseudo = false;
  for (const Dataset::PseudoGraph& pseudo : dataset.pseudo_graphs()) {
    Pass pass = base_pass;
    (pseudo.inferred ? pass.include_explicit : pass.include_inferred) = false;
    if (graph.id == pseudo.id) {
      is_pseudo = pass.any_graph = true;
      pass.pattern[kGraph] = {};
      MatchWithSameAs(pass, in, out);
    } else if (graph.is_variable() && pseudo.listed) {
      // The statements of named graphs are matched under their own graph names instead.
      pass.pattern[kGraph] = {.id = kDefaultGraph};
      SolutionBatch named(context_);
      for (size_t i = 0; i < in.size(); ++i) {
        if (!Unify(named.Add(in[i]), graph.variable, pseudo.id)) named.DropLast();
      }
      MatchWithSameAs(pass, named, out);
    }
  }
  if (!is_pseudo) MatchWithSameAs(base_pass, in, out);
}

void IndexScan::MatchWithSameAs(Pass pass, const SolutionBatch& in, OutputBuffer& out) {
  Dataset& dataset = context_.dataset();
  const PatternTerm graph = pass.pattern[kGraph];
  const bool includes_default_graph =
      graph.is_constant()
          ? graph.id == kDefaultGraph
          : !graph.is_variable() && (pass.any_graph || dataset.InDefaultGraph(kDefaultGraph));
  SameAsClasses* const same_as =
      pass.include_inferred && includes_default_graph ? dataset.same_as() : nullptr;
  if (same_as == nullptr) return Match(pass, in, in, out);

  const bool includes_all =
      pass.include_explicit && (context_.image().manifest().graphs == 0 ||
                                (!graph.is_constant() && !dataset.default_graphs()));
  if (!dataset.expands_same_as()) {
    pass.same_as_mode = SameAsMode::kRepresentatives;
  } else if (includes_all) {
    pass.same_as_mode = SameAsMode::kAll;
  } else {
    // An implied statement is inferred and in the default graph, whatever its original's graph.
    Match(pass, in, in, out);
    pass.same_as_mode = SameAsMode::kNotStored;
    pass.include_explicit = pass.any_graph = true;
    pass.pattern[kGraph] = {};
  }
  SolutionBatch keys(context_);
  for (size_t i = 0; i < in.size(); ++i) keys.Add(in[i]);
  for (const TermPosition position : {kSubject, kPredicate, kObject}) {
    PatternTerm& term = pass.pattern[position];
    if (term.is_constant()) term.id = same_as->Representative(term.id);
    // A variable matches only visible terms. Otherwise the result would depend on the join order.
    if (!term.is_variable() || pass.same_as_mode == SameAsMode::kRepresentatives) continue;
    for (size_t i = 0; i < keys.size(); ++i) {
      context_.Tick();
      keys[i][term.variable] = same_as->Representative(in[i][term.variable]);
    }
  }
  Match(pass, in, keys, out);
}

bool IndexScan::SameAsExpansion::Add(size_t position) {
  if (position == kGraph) return Emit();
  const PatternTerm& term = scan.pattern_[position];
  Id bound = term.is_constant() || term.is_variable() ? term.IdIn(solution) : kUnbound;
  for (size_t earlier = 0; earlier < position && term.is_variable(); ++earlier) {
    if (scan.pattern_[earlier].variable != term.variable) continue;
    if (original[earlier] != original[position]) return true;
    bound = implied[earlier];
  }
  const auto try_alias = [this, position](Id name) {
    implied[position] = name;
    return Add(position + 1);
  };
  if (bound != kUnbound) return try_alias(bound);
  return same_as_mode == SameAsMode::kRepresentatives
             ? try_alias(original[position])
             : same_as.ForEachMember(original[position], try_alias);
}

bool IndexScan::SameAsExpansion::Emit() {
  scan.context_.Tick();
  if (!same_as.CanBePredicate(implied[kPredicate])) return true;
  if (same_as_mode == SameAsMode::kNotStored &&
      (implied == original || same_as.IsStored(implied))) {
    return true;
  }
  Id* const joined = out.Add(solution);
  for (const TermPosition position : {kSubject, kPredicate, kObject}) {
    const PatternTerm& term = scan.pattern_[position];
    if (term.is_variable()) joined[term.variable] = implied[position];
  }
  return !out.done() && !scan.first_only_;
}

}  // namespace ingot::sparql
