// The operators that combine their input with child pipelines: unions and joins.

#include <numeric>

#include "tools/query/run/operators.h"
#include "tools/query/run/tuple_set.h"

namespace ingot::sparql {
namespace {

class UnionOperator final : public Operator {
 public:
  UnionOperator(Context& context, std::vector<PipelinePointer> branches)
      : branches_(std::move(branches)), copy_(context) {}

  void Consume(SolutionBatch& in, OutputBuffer& out) override {
    for (const PipelinePointer& branch : branches_) {
      copy_.Clear();
      for (size_t i = 0; i < in.size(); ++i) copy_.Add(in[i]);
      if (!branch->Run(copy_, [&](SolutionBatch& rows) { return out.AddAll(rows); })) return;
      if (in.size() == 1) out.Flush();  // The next branch may be slow to produce a row.
      if (out.done()) return;
    }
  }

  std::vector<const Pipeline*> children() const override {
    std::vector<const Pipeline*> all;
    all.reserve(branches_.size());
    for (const PipelinePointer& branch : branches_) all.push_back(branch.get());
    return all;
  }

 private:
  std::vector<PipelinePointer> branches_;
  SolutionBatch copy_;
};

class CorrelatedJoin final : public Operator {
 public:
  CorrelatedJoin(Context& context, JoinType type, PipelinePointer inner, Variable flag)
      : origin_column_(context.origin_column()),
        type_(type),
        inner_(std::move(inner)),
        flag_(flag),
        numbered_(context),
        matched_(context.memory()) {}

  void Consume(SolutionBatch& in, OutputBuffer& out) override {
    numbered_.Clear();
    for (size_t i = 0; i < in.size(); ++i) numbered_.Add(in[i])[origin_column_] = i;
    matched_.assign(in.size(), false);
    size_t unmatched = in.size();
    inner_->Run(numbered_, [&](SolutionBatch& rows) {
      for (size_t i = 0; i < rows.size(); ++i) {
        const size_t origin = rows[i][origin_column_];
        if (!matched_[origin]) --unmatched;
        matched_[origin] = true;
        if (type_ == JoinType::kLeftOuter) {
          out.Add(rows[i])[origin_column_] = in[origin][origin_column_];
        }
      }
      return type_ == JoinType::kLeftOuter ? !out.done() : unmatched > 0;
    });
    for (size_t i = 0; i < in.size() && !out.done(); ++i) {
      if (type_ == JoinType::kMark) {
        out.Add(in[i])[flag_] = matched_[i] ? kIntegerIds : kUnbound;
      } else if (matched_[i] == (type_ == JoinType::kSemi)) {
        out.Add(in[i]);
      }
    }
  }

  std::vector<const Pipeline*> children() const override { return {inner_.get()}; }

 private:
  Variable origin_column_;
  JoinType type_;
  PipelinePointer inner_;
  Variable flag_;
  SolutionBatch numbered_;
  Vector<bool> matched_;
};

class HashJoin final : public Operator {
 public:
  HashJoin(Context& context, HashJoinPlan plan)
      : context_(context),
        plan_(std::move(plan)),
        keys_(context, plan_.keys),
        tails_(context.memory()),
        entries_(context.memory()),
        seed_(context) {}

  void Consume(SolutionBatch& in, OutputBuffer& out) override {
    Vector<uint32_t> order(in.size(), context_.memory());
    std::iota(order.begin(), order.end(), 0);
    if (!plan_.parameters.empty()) {
      std::ranges::stable_sort(order,
                               [&](size_t a, size_t b) { return ParametersLess(in[a], in[b]); });
    }
    for (const uint32_t i : order) {
      if (!correlate_ &&
          (seed_.empty() || ParametersLess(seed_[0], in[i]) || ParametersLess(in[i], seed_[0]))) {
        Build(in[i]);
      }
      if (correlate_) {
        plan_.right->Run(in, [&](SolutionBatch& rows) { return out.AddAll(rows); });
        return;
      }
      Probe(in[i], out);
      if (out.done()) return;
    }
  }

  std::vector<const Pipeline*> children() const override { return {plan_.right.get()}; }

 private:
  static constexpr Id kEnd = ~Id{0};

  bool ParametersLess(const Id* a, const Id* b) const {
    for (const Variable variable : plan_.parameters) {
      if (a[variable] != b[variable]) return a[variable] < b[variable];
    }
    return false;
  }

  void ClearTable() {
    keys_.Clear();
    Free(tails_);
    Free(entries_);
    seed_.Clear();
  }

  void Build(const Id* row) {
    ClearTable();
    SolutionBatch input(context_);
    Id* const seed = input.AddEmpty();
    for (const Variable variable : plan_.parameters) seed[variable] = row[variable];
    seed_.Assign(seed);
    try {
      plan_.right->Run(input, [&](SolutionBatch& rows) {
        for (size_t i = 0; i < rows.size(); ++i) Insert(rows[i]);
        return true;
      });
    } catch (const QueryOutOfMemory&) {
      if (!plan_.may_correlate) throw;
      ClearTable();
      correlate_ = true;
    }
  }

  void Insert(const Id* row) {
    const auto [key, added] = keys_.Insert(row);
    if (added) tails_.push_back(kEnd);
    const size_t entry = entries_.size();
    // Chains are circular: the last entry leads to the first, which preserves the order of rows.
    entries_.push_back(added ? entry : entries_[tails_[key]]);
    if (!added) entries_[tails_[key]] = entry;
    tails_[key] = entry;
    for (const Variable variable : plan_.payload) entries_.push_back(row[variable]);
  }

  void Probe(const Id* row, OutputBuffer& out) {
    const std::optional<size_t> key = keys_.Find(row);
    for (Id entry = key ? tails_[*key] : kEnd; key && !out.done();) {
      context_.Tick();
      entry = entries_[entry];
      const Id* const values = entries_.data() + entry + 1;
      bool compatible = true;
      bool overlaps = !plan_.keys.empty();
      for (size_t c = 0; c < plan_.payload.size(); ++c) {
        const Variable variable = plan_.payload[c];
        if (row[variable] == kUnbound || values[c] == kUnbound) continue;
        compatible &= row[variable] == values[c];
        overlaps |= seed_[0][variable] == kUnbound;
      }
      if (plan_.minus && compatible && overlaps) return;
      if (!plan_.minus && compatible) {
        Id* const joined = out.Add(row);
        for (size_t c = 0; c < plan_.payload.size(); ++c) {
          Unify(joined, plan_.payload[c], values[c]);
        }
      }
      if (entry == tails_[*key]) break;
    }
    if (plan_.minus) out.Add(row);
  }

  Context& context_;
  HashJoinPlan plan_;
  TupleSet keys_;
  Vector<Id> tails_;    // For each key, the offset of its last entry.
  Vector<Id> entries_;  // Each entry is the offset of the next one, followed by the payload.
  SolutionBatch seed_;  // The parameters that the table was built for. Empty if it is not built.
  bool correlate_ = false;  // Set once the table has exceeded the memory.
};

}  // namespace

OperatorPointer MakeUnion(Context& context, std::vector<PipelinePointer> branches) {
  return std::make_unique<UnionOperator>(context, std::move(branches));
}

OperatorPointer MakeCorrelatedJoin(Context& context, JoinType type, PipelinePointer inner,
                                   Variable flag) {
  auto* const scan = dynamic_cast<IndexScan*>(inner->last());
  if (scan != nullptr && type != JoinType::kLeftOuter) scan->StopAtFirstMatch();
  return std::make_unique<CorrelatedJoin>(context, type, std::move(inner), flag);
}

OperatorPointer MakeHashJoin(Context& context, HashJoinPlan plan) {
  return std::make_unique<HashJoin>(context, std::move(plan));
}

}  // namespace ingot::sparql
