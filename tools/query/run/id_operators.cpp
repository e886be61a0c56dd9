// The operators that work on ids alone, without decoding terms.

#include "tools/query/run/operators.h"
#include "tools/query/run/tuple_set.h"

namespace ingot::sparql {
namespace {

class InlineTable final : public Operator {
 public:
  InlineTable(std::vector<Variable> variables, Vector<Id> ids, size_t rows)
      : variables_(std::move(variables)), ids_(std::move(ids)), rows_(rows) {}

  void Consume(SolutionBatch& in, OutputBuffer& out) override {
    for (size_t i = 0; i < in.size(); ++i) {
      for (size_t row = 0; row < rows_ && !out.done(); ++row) {
        Id* const joined = out.Add(in[i]);
        const Id* id = ids_.data() + row * variables_.size();
        const auto unify = [&](Variable variable) { return Unify(joined, variable, *id++); };
        if (!std::ranges::all_of(variables_, unify)) out.DropLast();
      }
    }
  }

 private:
  std::vector<Variable> variables_;
  Vector<Id> ids_;
  size_t rows_;
};

class NamedGraphs final : public Operator {
 public:
  NamedGraphs(Context& context, PatternTerm graph) : context_(context), graph_(graph) {}

  void Consume(SolutionBatch& in, OutputBuffer& out) override {
    const Vector<Id>& graphs = context_.dataset().named_graphs();
    for (size_t i = 0; i < in.size() && !out.done(); ++i) {
      if (const Id graph = graph_.IdIn(in[i]); graph != kUnbound) {
        if (std::ranges::binary_search(graphs, graph)) out.Add(in[i]);
        continue;
      }
      for (const Id graph : graphs) out.Add(in[i])[graph_.variable] = graph;
    }
  }

 private:
  Context& context_;
  PatternTerm graph_;
};

class Copy final : public Operator {
 public:
  Copy(Variable from, Variable to) : from_(from), to_(to) {}

  void Consume(SolutionBatch& in, OutputBuffer& out) override {
    for (size_t i = 0; i < in.size(); ++i) {
      if (Unify(in[i], to_, in[i][from_])) out.Add(in[i]);
    }
  }

 private:
  Variable from_;
  Variable to_;
};

class Project final : public Operator {
 public:
  Project(Context& context, std::vector<Variable> variables)
      : variables_(std::move(variables)), seed_(context) {}

  void Begin(const Id* seed) override { seed_.Assign(seed); }

  void Consume(SolutionBatch& in, OutputBuffer& out) override {
    for (size_t i = 0; i < in.size(); ++i) {
      Id* const row = out.Add(seed_[0]);
      for (const Variable variable : variables_) row[variable] = in[i][variable];
    }
  }

 private:
  std::vector<Variable> variables_;
  SolutionBatch seed_;
};

class Distinct final : public Operator {
 public:
  Distinct(Context& context, std::vector<Variable> variables)
      : seen_(context, std::move(variables)) {}

  void Begin(const Id* /*seed*/) override { seen_.Clear(); }

  void Consume(SolutionBatch& in, OutputBuffer& out) override {
    for (size_t i = 0; i < in.size() && !out.done(); ++i) {
      if (seen_.Insert(in[i]).second) out.Add(in[i]);
    }
  }

  void Finish(OutputBuffer& /*out*/) override { seen_.Clear(); }

 private:
  TupleSet seen_;
};

class Slice final : public Operator {
 public:
  Slice(uint64_t offset, uint64_t limit) : offset_(offset), limit_(limit) {}

  void Begin(const Id* /*seed*/) override { skipped_ = taken_ = 0; }

  void Consume(SolutionBatch& in, OutputBuffer& out) override {
    const uint64_t skip = std::min<uint64_t>(offset_ - skipped_, in.size());
    skipped_ += skip;
    for (size_t i = skip; i < in.size() && taken_ < limit_; ++i, ++taken_) out.Add(in[i]);
    if (taken_ == limit_) out.Close();
  }

 private:
  uint64_t offset_;
  uint64_t limit_;
  uint64_t skipped_ = 0;
  uint64_t taken_ = 0;
};

}  // namespace

OperatorPointer MakeInlineTable(std::vector<Variable> variables, Vector<Id> ids, size_t rows) {
  return std::make_unique<InlineTable>(std::move(variables), std::move(ids), rows);
}

OperatorPointer MakeNamedGraphs(Context& context, PatternTerm graph) {
  return std::make_unique<NamedGraphs>(context, graph);
}

OperatorPointer MakeCopy(Variable from, Variable to) { return std::make_unique<Copy>(from, to); }

OperatorPointer MakeProject(Context& context, std::vector<Variable> variables) {
  return std::make_unique<Project>(context, std::move(variables));
}

OperatorPointer MakeDistinct(Context& context, std::vector<Variable> variables) {
  return std::make_unique<Distinct>(context, std::move(variables));
}

OperatorPointer MakeSlice(uint64_t offset, uint64_t limit) {
  return std::make_unique<Slice>(offset, limit);
}

}  // namespace ingot::sparql
