#include "tools/query/run/query_forms.h"

#include <unordered_set>

#include "tools/query/run/evaluator.h"
#include "tools/query/run/index_scan.h"
#include "tools/query/run/tuple_set.h"
#include "tools/query/value/builtins.h"

namespace ingot::sparql {
namespace {

bool RunPlan(Context& context, Pipeline& plan, const Consumer& consumer) {
  SolutionBatch seed(context);
  seed.AddEmpty();
  return plan.Run(seed, consumer);
}

// Returns a consumer that calls `visit` with each row and the decoded terms of `variables`, until
// `visit` returns false.
template <class Visit>
Consumer DecodingConsumer(Context& context, const std::vector<Variable>& variables, Visit visit) {
  return [&context, &variables, visit](const SolutionBatch& rows) {
    PrefetchTerms(context, rows, variables);
    std::vector<std::string_view> terms(variables.size());
    for (size_t i = 0; i < rows.size(); ++i) {
      context.Tick(4);
      if (context.arena().bytes() > 0) context.arena().Clear();
      for (size_t v = 0; v < variables.size(); ++v) {
        terms[v] = context.terms().Text(rows[i][variables[v]], context.arena());
      }
      if (!visit(rows[i], terms)) return false;
    }
    return true;
  };
}

// Instantiates the template of CONSTRUCT for each solution.
class TemplateInstantiator {
 public:
  TemplateInstantiator(Context& context, ResultSink& sink)
      : context_(context),
        algebra_(context.algebra()),
        sink_(sink),
        blank_nodes_(algebra_.template_blank_nodes.ToVector()),
        terms_(context.width()),
        triple_reservation_(context.memory()),
        seen_(context.memory()) {}

  bool Add(std::span<const std::string_view> projected) {
    for (size_t i = 0; i < projected.size(); ++i) {
      terms_[algebra_.select.projection[i]] = projected[i];
    }
    for (const Variable node : blank_nodes_) {
      terms_[node] =
          context_.arena().Copy(TermOf(NewBlankNode(context_, context_.AllocateSerials(1), {})));
    }
    for (const Element& element : algebra_.construct.elements) {
      context_.Tick();
      const auto* term = std::get_if<TripleTerm>(&element.pattern);
      const std::optional<Statement> statement =
          Instantiate(term != nullptr ? term->parts : std::get<Triple>(element.pattern).nodes);
      triple_.clear();
      if (statement) {
        const auto [subject, predicate, object, graph] = *statement;
        // A string is held twice while it grows.
        triple_reservation_.GrowTo(2 * (subject.size() + predicate.size() + object.size()));
        AppendTripleTerm(triple_, subject, predicate, object);
      }
      if (term != nullptr) {
        CheckComputedSize(triple_.size());
        context_.memory()->ReserveScratch(context_.arena().bytes() + triple_.size());
        terms_[term->result] = context_.arena().Copy(triple_);
      } else if (statement && IsNew() && !sink_.AddStatement(*statement)) {
        return false;
      }
    }
    return true;
  }

 private:
  // Returns nullopt if the result is not a valid triple.
  std::optional<Statement> Instantiate(const std::array<Node, 3>& nodes) const {
    const auto term = [&](TermPosition position) -> std::string_view {
      return nodes[position].is_variable() ? terms_[nodes[position].variable]
                                           : nodes[position].term;
    };
    const Statement statement{term(kSubject), term(kPredicate), term(kObject)};
    const bool valid = !statement.subject.empty() && !statement.predicate.empty() &&
                       !statement.object.empty() && KindOf(statement.subject) >= TermKind::kIri &&
                       KindOf(statement.predicate) == TermKind::kIri;
    return valid ? std::optional(statement) : std::nullopt;
  }

  // Deduplicates as far as memory allows. A repeated statement does not change the graph.
  bool IsNew() {
    if ((seen_bytes_ += triple_.size() + 80) > context_.budget() / 8) {
      seen_.clear();
      seen_bytes_ = 0;
    }
    return seen_.emplace(std::string_view(triple_)).second;
  }

  Context& context_;
  const Algebra& algebra_;
  ResultSink& sink_;
  std::vector<Variable> blank_nodes_;
  std::vector<std::string_view> terms_;  // Indexed by variable.
  std::string triple_;
  MemoryReservation triple_reservation_;
  std::pmr::unordered_set<std::pmr::string> seen_;
  uint64_t seen_bytes_ = 0;
};

}  // namespace

void ExecuteSelect(Context& context, Pipeline& plan, ResultSink& sink) {
  RunPlan(context, plan,
          DecodingConsumer(context, context.algebra().select.projection,
                           [&](const Id*, const auto& terms) { return sink.AddSolution(terms); }));
}

bool ExecuteAsk(Context& context, Pipeline& plan) {
  return !RunPlan(context, plan, [](SolutionBatch&) { return false; });
}

void ExecuteConstruct(Context& context, Pipeline& plan, ResultSink& sink) {
  TemplateInstantiator instantiator(context, sink);
  RunPlan(context, plan,
          DecodingConsumer(context, context.algebra().select.projection,
                           [&](const Id*, const auto& terms) { return instantiator.Add(terms); }));
}

void ExecuteDescribe(Context& context, Pipeline& plan, Pipeline& description, ResultSink& sink) {
  const Algebra& algebra = context.algebra();
  TupleSet resources(context, {0});
  const auto enqueue = [&](Id id) {
    if (InImage(id)) resources.Insert(&id);
  };
  std::vector<Variable> positions;
  for (const Node& node : algebra.description.nodes) positions.push_back(node.variable);
  const Consumer write =
      DecodingConsumer(context, positions, [&](const Id* row, const auto& terms) {
        if (KindOf(terms[kObject]) == TermKind::kBlankNode) enqueue(row[positions[kObject]]);
        return sink.AddStatement({terms[kSubject], terms[kPredicate], terms[kObject]});
      });
  size_t described = 0;
  SolutionBatch subjects(context);
  const auto describe_queued = [&] {
    while (described < resources.size()) {
      for (subjects.Clear();
           described < resources.size() && subjects.size() < context.batch_rows();) {
        subjects.AddEmpty()[positions[kSubject]] = *resources[described++];
      }
      if (!description.Run(subjects, write)) return false;
    }
    return true;
  };

  for (const Node& node : algebra.describe) {
    context.Tick(64);
    if (node.is_variable()) continue;
    enqueue(ResolveAlias(context.dataset(), {}, {.id = context.terms().IdOf(node.term)}).id);
  }
  if (!describe_queued() || algebra.select.projection.empty()) return;
  RunPlan(context, plan, [&](SolutionBatch& rows) {
    for (size_t i = 0; i < rows.size(); ++i) {
      for (const Variable variable : algebra.select.projection) enqueue(rows[i][variable]);
    }
    return describe_queued();
  });
}

}  // namespace ingot::sparql
