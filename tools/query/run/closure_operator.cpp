// Evaluates paths with *, + and ? by a breadth-first search from many solutions at once.

#include "tools/query/run/operators.h"
#include "tools/query/run/tuple_set.h"

namespace ingot::sparql {
namespace {

class ClosureOperator final : public Operator {
 public:
  ClosureOperator(Context& context, ClosurePlan plan)
      : context_(context),
        plan_(std::move(plan)),
        closure_(*plan_.closure),
        seeds_(context),
        reached_(context, {0, 1}),
        finished_(context.memory()),
        frontier_(context.memory()) {}

  void Consume(SolutionBatch& in, OutputBuffer& out) override {
    SolutionBatch forward(context_);
    SolutionBatch backward(context_);
    for (size_t i = 0; i < in.size() && !out.done(); ++i) {
      if (plan_.subject.IdIn(in[i]) != kUnbound) {
        forward.Add(in[i]);
      } else if (plan_.object.IdIn(in[i]) != kUnbound) {
        backward.Add(in[i]);
      } else {
        SearchFromEveryNode(in[i], out);
      }
    }
    Search(forward, true, out);
    Search(backward, false, out);
  }

  std::vector<const Pipeline*> children() const override {
    std::vector<const Pipeline*> all = {plan_.starts.get(), plan_.forward.get(),
                                        plan_.backward.get()};
    std::erase(all, nullptr);
    return all;
  }

 private:
  // The index of the solution that the search started from, and a node that it has reached.
  using Visit = std::array<Id, 2>;

  static constexpr size_t kMaxSearchBatch = 4096;

  Id* AddSeed(SolutionBatch& to, const Id* row) const {
    Id* const seed = to.AddEmpty();
    if (plan_.graph != kNoVariable) seed[plan_.graph] = row[plan_.graph];
    return seed;
  }

  void SearchFromEveryNode(const Id* row, OutputBuffer& out) {
    SolutionBatch seed(context_);
    AddSeed(seed, row);
    SolutionBatch started(context_);
    plan_.starts->Run(seed, [&](SolutionBatch& nodes) {
      started.Clear();
      for (size_t i = 0; i < nodes.size(); ++i) {
        started.Add(row)[plan_.subject.variable] = nodes[i][closure_.from];
      }
      Search(started, true, out);
      return !out.done();
    });
  }

  // Searching from many solutions at once amortizes the seeks, but stores every node that they
  // reach. The batch size therefore adapts to the number of nodes reached.
  void Search(const SolutionBatch& rows, bool forward, OutputBuffer& out) {
    for (size_t first = 0; first < rows.size() && !out.done();) {
      const size_t end = std::min(first + batch_size_, rows.size());
      SearchBatch(rows, first, end, forward, out);
      const bool large = reached_.size() > 4 * context_.batch_rows();
      batch_size_ = large ? (batch_size_ + 3) / 4 : std::min(2 * batch_size_, kMaxSearchBatch);
      reached_.Clear();
      first = end;
    }
  }

  void SearchBatch(const SolutionBatch& rows, size_t first, size_t end, bool forward,
                   OutputBuffer& out) {
    const PatternTerm& start = forward ? plan_.subject : plan_.object;
    const PatternTerm& goal = forward ? plan_.object : plan_.subject;
    finished_.assign(end - first, false);
    // Returns whether the search should continue from this node.
    const auto reach = [&](const Visit& visit) {
      const auto [origin, node] = visit;
      if (finished_[origin] || !reached_.Insert(visit.data()).second) return false;
      const Id* const row = rows[first + origin];
      if (goal.IdIn(row) == kUnbound) {
        out.Add(row)[goal.variable] = node;
      } else if (goal.IdIn(row) == node) {
        out.Add(row);
        finished_[origin] = true;
      }
      return !finished_[origin];
    };

    frontier_.clear();
    for (size_t i = first; i < end; ++i) {
      const Visit visit{i - first, start.IdIn(rows[i])};
      if (!closure_.reflexive || reach(visit)) frontier_.push_back(visit);
    }
    const Variable from = forward ? closure_.from : closure_.to;
    const Variable to = forward ? closure_.to : closure_.from;
    const Consumer follow_edges = [&](SolutionBatch& edges) {
      for (size_t i = 0; i < edges.size(); ++i) {
        const Visit visit{edges[i][context_.origin_column()], edges[i][to]};
        if (reach(visit) && closure_.transitive) frontier_.push_back(visit);
      }
      return !out.done();
    };
    for (size_t next = 0; next < frontier_.size() && !out.done();) {
      for (seeds_.Clear(); next < frontier_.size() && seeds_.size() < context_.batch_rows();) {
        const auto [origin, node] = frontier_[next++];
        if (finished_[origin]) continue;
        Id* const seed = AddSeed(seeds_, rows[first + origin]);
        seed[from] = node;
        seed[context_.origin_column()] = origin;
      }
      (forward ? plan_.forward : plan_.backward)->Run(seeds_, follow_edges);
    }
  }

  Context& context_;
  ClosurePlan plan_;
  const Closure& closure_;
  size_t batch_size_ = 1;
  SolutionBatch seeds_;
  TupleSet reached_;
  Vector<bool> finished_;
  Vector<Visit> frontier_;
};

}  // namespace

OperatorPointer MakeClosure(Context& context, ClosurePlan plan) {
  return std::make_unique<ClosureOperator>(context, std::move(plan));
}

}  // namespace ingot::sparql
