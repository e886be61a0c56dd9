// The operators that evaluate expressions or inspect terms, one solution at a time.

#include "tools/query/run/evaluator.h"
#include "tools/query/run/operators.h"
#include "tools/query/value/builtins.h"

namespace ingot::sparql {
namespace {

class Filter final : public Operator {
 public:
  Filter(Context& context, const std::vector<const Expression*>& conditions)
      : width_(context.width()), passed_(context.memory()) {
    for (const Expression* condition : conditions) conditions_.emplace_back(context, *condition);
  }

  void Consume(SolutionBatch& in, OutputBuffer& out) override {
    for (Evaluator& condition : conditions_) {
      condition.EvaluateBatch(in, passed_,
                              [](const Value& value) { return EffectiveBoolean(value) == true; });
      size_t kept = 0;
      for (size_t i = 0; i < in.size(); ++i) {
        if (passed_[i] == 0) continue;
        if (kept < i) std::copy_n(in[i], width_, in[kept]);
        ++kept;
      }
      in.Truncate(kept);
    }
    out.AddAll(in);
  }

 private:
  size_t width_;
  std::vector<Evaluator> conditions_;
  Vector<Id> passed_;
};

class Assign final : public Operator {
 public:
  Assign(Context& context, std::span<const Assignment> assignments, bool last)
      : context_(context), assignments_(assignments), last_(last), results_(context.memory()) {
    for (const Assignment& each : assignments) evaluators_.emplace_back(context, each.expression);
  }

  void Consume(SolutionBatch& in, OutputBuffer& out) override {
    const uint64_t serial = context_.AllocateSerials(in.size());
    Vector<bool> dropped(in.size(), false, context_.memory());
    for (size_t a = 0; a < assignments_.size(); ++a) {
      const auto& [variable, expression] = assignments_[a];
      const TermStorage storage = last_ ? TermStorage::kTransient : StorageOf(context_, variable);
      const bool copy =
          expression.function == Function::kVariable && storage != TermStorage::kShared;
      if (!copy) {
        evaluators_[a].EvaluateBatch(
            in, results_,
            [&](const Value& value) { return context_.terms().Store(value, storage); }, serial);
      }
      for (size_t i = 0; i < in.size(); ++i) {
        // Inside EXISTS, the outer solution may already bind the variable.
        if (!Unify(in[i], variable, copy ? in[i][expression.variable] : results_[i])) {
          dropped[i] = true;
        }
      }
    }
    for (size_t i = 0; i < in.size(); ++i) {
      if (!dropped[i]) out.Add(in[i]);
    }
    if (!last_) return;
    out.Flush();
    context_.terms().ReleaseTransient();
  }

 private:
  Context& context_;
  std::span<const Assignment> assignments_;
  bool last_;
  std::vector<Evaluator> evaluators_;
  Vector<Id> results_;
};

class TripleTermMatch final : public Operator {
 public:
  TripleTermMatch(Context& context, const TripleTerm& term)
      : context_(context), terms_(context.terms()), term_(term) {}

  void Consume(SolutionBatch& in, OutputBuffer& out) override {
    PrefetchTerms(context_, in, ScopeOf(term_).possible.ToVector());
    for (size_t i = 0; i < in.size() && !out.done(); ++i) {
      context_.Tick(16);
      context_.arena().Clear();
      if (in[i][term_.result] != kUnbound ? Split(in[i]) : Build(in[i])) out.Add(in[i]);
    }
  }

 private:
  bool Split(Id* row) {
    const std::string_view text = terms_.Text(row[term_.result], context_.arena());
    if (KindOf(text) != TermKind::kTripleTerm) return false;
    const Statement split = SplitTripleTerm(text);
    const std::string_view parts[] = {split.subject, split.predicate, split.object};
    for (size_t i = 0; i < 3; ++i) {
      if (!term_.parts[i].is_variable() && term_.parts[i].term != parts[i]) return false;
    }
    for (size_t i = 0; i < 3; ++i) {
      const Variable variable = term_.parts[i].variable;
      if (variable == kNoVariable) continue;
      if (row[variable] == kUnbound) {
        row[variable] = terms_.IdOf(parts[i]);
      } else if (terms_.Text(row[variable], context_.arena()) != parts[i]) {
        return false;
      }
    }
    return true;
  }

  bool Build(Id* row) {
    Value parts[3];
    for (size_t i = 0; i < 3; ++i) {
      const Node& node = term_.parts[i];
      parts[i] = node.is_variable() ? terms_.ValueOf(row[node.variable], context_.arena())
                                    : ValueOfTerm(node.term, context_.arena());
      if (parts[i].is_error()) return false;
    }
    context_.memory()->ReserveScratch(context_.arena().bytes() +
                                      ScratchBytes(Function::kTriple, parts));
    row[term_.result] = terms_.Store(CallOnTerms(Function::kTriple, parts, {}, context_.arena()),
                                     TermStorage::kShared);
    return row[term_.result] != kUnbound;
  }

  Context& context_;
  TermStore& terms_;
  const TripleTerm& term_;
};

}  // namespace

TermStorage StorageOf(const Context& context, Variable variable) {
  return context.algebra().variables[variable].sources > 1 ? TermStorage::kShared
                                                           : TermStorage::kPrivate;
}

OperatorPointer MakeFilter(Context& context, const std::vector<const Expression*>& conditions) {
  return std::make_unique<Filter>(context, conditions);
}

OperatorPointer MakeAssign(Context& context, std::span<const Assignment> assignments, bool last) {
  return std::make_unique<Assign>(context, assignments, last);
}

OperatorPointer MakeTripleTermMatch(Context& context, const TripleTerm& term) {
  return std::make_unique<TripleTermMatch>(context, term);
}

}  // namespace ingot::sparql
