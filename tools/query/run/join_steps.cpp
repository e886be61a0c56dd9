// The steps that join solutions with what another pipeline gives.

#include <numeric>

#include "tools/query/run/steps.h"
#include "tools/query/run/tuple_set.h"

namespace ingot::sparql {
namespace {

class UnionStep final : public Step {
 public:
  UnionStep(Context& context, std::vector<PipelinePointer> branches)
      : branches_(std::move(branches)), copy_(context) {}

  void Apply(Solutions& in, Output& out) override {
    for (const PipelinePointer& branch : branches_) {
      copy_.Clear();
      for (size_t i = 0; i < in.size(); ++i) copy_.Add(in[i]);
      if (!branch->Run(copy_, [&](Solutions& rows) { return out.AddAll(rows); })) return;
      if (in.size() == 1) out.Flush();  // The next branch may be slow to give anything.
      if (out.done()) return;
    }
  }

  std::vector<const Pipeline*> inner() const override {
    std::vector<const Pipeline*> all;
    all.reserve(branches_.size());
    for (const PipelinePointer& branch : branches_) all.push_back(branch.get());
    return all;
  }

 private:
  std::vector<PipelinePointer> branches_;
  Solutions copy_;
};

class Correlated final : public Step {
 public:
  Correlated(Context& context, Correlation kind, PipelinePointer inner, Variable flag)
      : mark_(context.mark()),
        kind_(kind),
        inner_(std::move(inner)),
        flag_(flag),
        marked_(context),
        matched_(context.memory()) {}

  void Apply(Solutions& in, Output& out) override {
    marked_.Clear();
    for (size_t i = 0; i < in.size(); ++i) marked_.Add(in[i])[mark_] = i;
    matched_.assign(in.size(), false);
    size_t open = in.size();
    inner_->Run(marked_, [&](Solutions& rows) {
      for (size_t i = 0; i < rows.size(); ++i) {
        const size_t origin = rows[i][mark_];
        if (!matched_[origin]) --open;
        matched_[origin] = true;
        if (kind_ == Correlation::kOptional) out.Add(rows[i])[mark_] = in[origin][mark_];
      }
      return kind_ == Correlation::kOptional ? !out.done() : open > 0;
    });
    for (size_t i = 0; i < in.size() && !out.done(); ++i) {
      if (kind_ == Correlation::kFlag) {
        out.Add(in[i])[flag_] = matched_[i] ? kIntegerIds : kUnbound;
      } else if (matched_[i] == (kind_ == Correlation::kSome)) {
        out.Add(in[i]);
      }
    }
  }

  std::vector<const Pipeline*> inner() const override { return {inner_.get()}; }

 private:
  Variable mark_;
  Correlation kind_;
  PipelinePointer inner_;
  Variable flag_;
  Solutions marked_;
  Vector<bool> matched_;
};

class HashJoin final : public Step {
 public:
  HashJoin(Context& context, HashJoinPlan plan)
      : context_(context),
        plan_(std::move(plan)),
        keys_(context, plan_.keys),
        heads_(context.memory()),
        entries_(context.memory()),
        seed_(context) {}

  void Apply(Solutions& in, Output& out) override {
    Vector<uint32_t> order(in.size(), context_.memory());
    std::iota(order.begin(), order.end(), 0);
    if (!plan_.given.empty()) {
      std::ranges::stable_sort(order, [&](size_t a, size_t b) { return GivenBelow(in[a], in[b]); });
    }
    for (const uint32_t i : order) {
      if (!correlate_ &&
          (seed_.empty() || GivenBelow(seed_[0], in[i]) || GivenBelow(in[i], seed_[0]))) {
        Build(in[i]);
      }
      if (correlate_) {
        plan_.right->Run(in, [&](Solutions& rows) { return out.AddAll(rows); });
        return;
      }
      Probe(in[i], out);
      if (out.done()) return;
    }
  }

  std::vector<const Pipeline*> inner() const override { return {plan_.right.get()}; }

 private:
  static constexpr Id kEnd = ~Id{0};

  bool GivenBelow(const Id* a, const Id* b) const {
    for (const Variable variable : plan_.given) {
      if (a[variable] != b[variable]) return a[variable] < b[variable];
    }
    return false;
  }

  void Forget() {
    keys_.Clear();
    Free(heads_);
    Free(entries_);
    seed_.Clear();
  }

  void Build(const Id* row) {
    Forget();
    Solutions input(context_);
    Id* const seed = input.AddEmpty();
    for (const Variable variable : plan_.given) seed[variable] = row[variable];
    seed_.Assign(seed);
    try {
      plan_.right->Run(input, [&](Solutions& rows) {
        for (size_t i = 0; i < rows.size(); ++i) Insert(rows[i]);
        return true;
      });
    } catch (const QueryOutOfMemory&) {
      if (!plan_.may_correlate) throw;
      Forget();
      correlate_ = true;
    }
  }

  void Insert(const Id* row) {
    const auto [key, added] = keys_.Insert(row);
    if (added) heads_.push_back(kEnd);
    const size_t entry = entries_.size();
    // Chains are circular, so that the head leads to the first and solutions keep their order.
    entries_.push_back(added ? entry : entries_[heads_[key]]);
    if (!added) entries_[heads_[key]] = entry;
    heads_[key] = entry;
    for (const Variable variable : plan_.others) entries_.push_back(row[variable]);
  }

  void Probe(const Id* row, Output& out) {
    const std::optional<size_t> key = keys_.Find(row);
    for (Id entry = key ? heads_[*key] : kEnd; key && !out.done();) {
      context_.Tick();
      entry = entries_[entry];
      const Id* const values = entries_.data() + entry + 1;
      bool compatible = true;
      bool overlaps = !plan_.keys.empty();
      for (size_t c = 0; c < plan_.others.size(); ++c) {
        const Variable variable = plan_.others[c];
        if (row[variable] == kUnbound || values[c] == kUnbound) continue;
        compatible &= row[variable] == values[c];
        overlaps |= seed_[0][variable] == kUnbound;
      }
      if (plan_.minus && compatible && overlaps) return;
      if (!plan_.minus && compatible) {
        Id* const joined = out.Add(row);
        for (size_t c = 0; c < plan_.others.size(); ++c) Unify(joined, plan_.others[c], values[c]);
      }
      if (entry == heads_[*key]) break;
    }
    if (plan_.minus) out.Add(row);
  }

  Context& context_;
  HashJoinPlan plan_;
  TupleSet keys_;
  Vector<Id> heads_;    // For each key, its last entry.
  Vector<Id> entries_;  // Each is the place of the next, then the values of the other variables.
  Solutions seed_;      // For which the table holds. Empty before it is built.
  bool correlate_ = false;
};

}  // namespace

StepPointer MakeUnion(Context& context, std::vector<PipelinePointer> branches) {
  return std::make_unique<UnionStep>(context, std::move(branches));
}

StepPointer MakeCorrelated(Context& context, Correlation kind, PipelinePointer inner,
                           Variable flag) {
  auto* const scan = dynamic_cast<Scan*>(inner->last());
  if (scan != nullptr && kind != Correlation::kOptional) scan->StopAtFirstMatch();
  return std::make_unique<Correlated>(context, kind, std::move(inner), flag);
}

StepPointer MakeHashJoin(Context& context, HashJoinPlan plan) {
  return std::make_unique<HashJoin>(context, std::move(plan));
}

}  // namespace ingot::sparql
