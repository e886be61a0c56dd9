#include "tools/query/run/answers.h"

#include <unordered_set>

#include "tools/query/run/evaluator.h"
#include "tools/query/run/scan.h"
#include "tools/query/run/tuple_set.h"
#include "tools/query/value/builtins.h"

namespace ingot::sparql {
namespace {

bool RunFromNothing(Context& context, Pipeline& plan, const Consumer& consumer) {
  Solutions seed(context);
  seed.AddEmpty();
  return plan.Run(seed, consumer);
}

// Calls `take` with the terms of each solution, by variable, until it returns false.
template <class Take>
Consumer Decoding(Context& context, const std::vector<Variable>& variables, Take take) {
  return [&context, &variables, take](const Solutions& rows) {
    FetchTerms(context, rows, variables);
    std::vector<std::string_view> terms(variables.size());
    for (size_t i = 0; i < rows.size(); ++i) {
      context.Tick(4);
      if (context.arena().bytes() > 0) context.arena().Clear();
      for (size_t v = 0; v < variables.size(); ++v) {
        terms[v] = context.terms().Text(rows[i][variables[v]], context.arena());
      }
      if (!take(rows[i], terms)) return false;
    }
    return true;
  };
}

// Fills in the template of CONSTRUCT.
class Constructor {
 public:
  Constructor(Context& context, ResultSink& sink)
      : context_(context),
        algebra_(context.algebra()),
        sink_(sink),
        new_nodes_(algebra_.new_nodes.List()),
        terms_(context.width()),
        line_charge_(context.memory()),
        seen_(context.memory()) {}

  bool Add(std::span<const std::string_view> projected) {
    for (size_t i = 0; i < projected.size(); ++i)
      terms_[algebra_.select.projection[i]] = projected[i];
    for (const Variable node : new_nodes_) {
      terms_[node] = context_.arena().Copy(TermOf(NewBlankNode(context_, context_.Serials(1), {})));
    }
    for (const Element& element : algebra_.construct.elements) {
      context_.Tick();
      const auto* term = std::get_if<TripleTerm>(&element.pattern);
      const std::optional<Statement> statement =
          Fill(term != nullptr ? term->parts : std::get<Triple>(element.pattern).nodes);
      line_.clear();
      if (statement) {
        const auto [subject, predicate, object, graph] = *statement;
        // A growing string is held twice.
        line_charge_.GrowTo(2 * (subject.size() + predicate.size() + object.size()));
        AppendTripleTerm(line_, subject, predicate, object);
      }
      if (term != nullptr) {
        RequireComputable(line_.size());
        context_.memory()->ReserveScratch(context_.arena().bytes() + line_.size());
        terms_[term->whole] = context_.arena().Copy(line_);
      } else if (statement && IsNew() && !sink_.AddStatement(*statement)) {
        return false;
      }
    }
    return true;
  }

 private:
  // Empty if that is no valid triple.
  std::optional<Statement> Fill(const std::array<Node, 3>& nodes) const {
    const auto term = [&](TermPosition place) -> std::string_view {
      return nodes[place].is_variable() ? terms_[nodes[place].variable] : nodes[place].term;
    };
    const Statement statement{term(kSubject), term(kPredicate), term(kObject)};
    const bool valid = !statement.subject.empty() && !statement.predicate.empty() &&
                       !statement.object.empty() && KindOf(statement.subject) >= TermKind::kIri &&
                       KindOf(statement.predicate) == TermKind::kIri;
    return valid ? std::optional(statement) : std::nullopt;
  }

  // A graph that repeats a statement is the same graph, so this may forget when memory is short.
  bool IsNew() {
    if ((seen_bytes_ += line_.size() + 80) > context_.budget() / 8) {
      seen_.clear();
      seen_bytes_ = 0;
    }
    return seen_.emplace(std::string_view(line_)).second;
  }

  Context& context_;
  const Algebra& algebra_;
  ResultSink& sink_;
  std::vector<Variable> new_nodes_;
  std::vector<std::string_view> terms_;  // By variable.
  std::string line_;
  MemoryReservation line_charge_;
  std::pmr::unordered_set<std::pmr::string> seen_;
  uint64_t seen_bytes_ = 0;
};

}  // namespace

void AnswerSelect(Context& context, Pipeline& plan, ResultSink& sink) {
  RunFromNothing(context, plan,
                 Decoding(context, context.algebra().select.projection,
                          [&](const Id*, const auto& terms) { return sink.AddSolution(terms); }));
}

bool AnswerAsk(Context& context, Pipeline& plan) {
  return !RunFromNothing(context, plan, [](Solutions&) { return false; });
}

void AnswerConstruct(Context& context, Pipeline& plan, ResultSink& sink) {
  Constructor constructor(context, sink);
  RunFromNothing(context, plan,
                 Decoding(context, context.algebra().select.projection,
                          [&](const Id*, const auto& terms) { return constructor.Add(terms); }));
}

void AnswerDescribe(Context& context, Pipeline& plan, Pipeline& description, ResultSink& sink) {
  const Algebra& algebra = context.algebra();
  TupleSet resources(context, {0});
  const auto note = [&](Id id) {
    if (InImage(id)) resources.Insert(&id);
  };
  std::vector<Variable> places;
  for (const Node& node : algebra.description.nodes) places.push_back(node.variable);
  const Consumer write = Decoding(context, places, [&](const Id* row, const auto& terms) {
    if (KindOf(terms[kObject]) == TermKind::kBlankNode) note(row[places[kObject]]);
    return sink.AddStatement({terms[kSubject], terms[kPredicate], terms[kObject]});
  });
  size_t described = 0;
  Solutions subjects(context);
  const auto describe_noted = [&] {
    while (described < resources.size()) {
      for (subjects.Clear();
           described < resources.size() && subjects.size() < context.batch_rows();) {
        subjects.AddEmpty()[places[kSubject]] = *resources[described++];
      }
      if (!description.Run(subjects, write)) return false;
    }
    return true;
  };

  for (const Node& node : algebra.describe) {
    context.Tick(64);
    if (node.is_variable()) continue;
    note(AsSeen(context.dataset(), {}, {.id = context.terms().Find(node.term)}).id);
  }
  if (!describe_noted() || algebra.select.projection.empty()) return;
  RunFromNothing(context, plan, [&](Solutions& rows) {
    for (size_t i = 0; i < rows.size(); ++i) {
      for (const Variable variable : algebra.select.projection) note(rows[i][variable]);
    }
    return describe_noted();
  });
}

}  // namespace ingot::sparql
