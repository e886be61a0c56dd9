// Paths with *, + and ?: a breadth-first search from many solutions at once.

#include "tools/query/run/steps.h"
#include "tools/query/run/tuple_set.h"

namespace ingot::sparql {
namespace {

class ClosureStep final : public Step {
 public:
  ClosureStep(Context& context, ClosurePlan plan)
      : context_(context),
        plan_(std::move(plan)),
        closure_(*plan_.closure),
        seeds_(context),
        reached_(context, {0, 1}),
        finished_(context.memory()),
        frontier_(context.memory()) {}

  void Apply(Solutions& in, Output& out) override {
    Solutions forward(context_);
    Solutions backward(context_);
    for (size_t i = 0; i < in.size() && !out.done(); ++i) {
      if (plan_.subject.In(in[i]) != kUnbound) {
        forward.Add(in[i]);
      } else if (plan_.object.In(in[i]) != kUnbound) {
        backward.Add(in[i]);
      } else {
        SearchFromEveryNode(in[i], out);
      }
    }
    Search(forward, true, out);
    Search(backward, false, out);
  }

  std::vector<const Pipeline*> inner() const override {
    std::vector<const Pipeline*> all = {plan_.starts.get(), plan_.forward.get(),
                                        plan_.backward.get()};
    std::erase(all, nullptr);
    return all;
  }

 private:
  // A solution's row, and a node.
  using Visit = std::array<Id, 2>;

  static constexpr size_t kMaxTogether = 4096;

  Id* AddSeed(Solutions& to, const Id* row) const {
    Id* const seed = to.AddEmpty();
    if (plan_.graph != kNoVariable) seed[plan_.graph] = row[plan_.graph];
    return seed;
  }

  void SearchFromEveryNode(const Id* row, Output& out) {
    Solutions seed(context_);
    AddSeed(seed, row);
    Solutions started(context_);
    plan_.starts->Run(seed, [&](Solutions& nodes) {
      started.Clear();
      for (size_t i = 0; i < nodes.size(); ++i) {
        started.Add(row)[plan_.subject.variable] = nodes[i][closure_.from];
      }
      Search(started, true, out);
      return !out.done();
    });
  }

  // Searching from many solutions together shares the seeks, but holds all that they reach.
  void Search(const Solutions& rows, bool forward, Output& out) {
    for (size_t first = 0; first < rows.size() && !out.done();) {
      const size_t end = std::min(first + together_, rows.size());
      SearchTogether(rows, first, end, forward, out);
      const bool large = reached_.size() > 4 * context_.batch_rows();
      together_ = large ? (together_ + 3) / 4 : std::min(2 * together_, kMaxTogether);
      reached_.Clear();
      first = end;
    }
  }

  void SearchTogether(const Solutions& rows, size_t first, size_t end, bool forward, Output& out) {
    const Slot& start = forward ? plan_.subject : plan_.object;
    const Slot& goal = forward ? plan_.object : plan_.subject;
    finished_.assign(end - first, false);
    // Returns whether the search goes on from there.
    const auto reach = [&](const Visit& visit) {
      const auto [origin, node] = visit;
      if (finished_[origin] || !reached_.Insert(visit.data()).second) return false;
      const Id* const row = rows[first + origin];
      if (goal.In(row) == kUnbound) {
        out.Add(row)[goal.variable] = node;
      } else if (goal.In(row) == node) {
        out.Add(row);
        finished_[origin] = true;
      }
      return !finished_[origin];
    };

    frontier_.clear();
    for (size_t i = first; i < end; ++i) {
      const Visit visit{i - first, start.In(rows[i])};
      if (!closure_.reflexive || reach(visit)) frontier_.push_back(visit);
    }
    const Variable from = forward ? closure_.from : closure_.to;
    const Variable to = forward ? closure_.to : closure_.from;
    const Consumer arrive = [&](Solutions& steps) {
      for (size_t i = 0; i < steps.size(); ++i) {
        const Visit visit{steps[i][context_.mark()], steps[i][to]};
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
        seed[context_.mark()] = origin;
      }
      (forward ? plan_.forward : plan_.backward)->Run(seeds_, arrive);
    }
  }

  Context& context_;
  ClosurePlan plan_;
  const Closure& closure_;
  size_t together_ = 1;
  Solutions seeds_;
  TupleSet reached_;
  Vector<bool> finished_;
  Vector<Visit> frontier_;
};

}  // namespace

StepPointer MakeClosure(Context& context, ClosurePlan plan) {
  return std::make_unique<ClosureStep>(context, std::move(plan));
}

}  // namespace ingot::sparql
