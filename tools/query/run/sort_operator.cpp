// Evaluates ORDER BY. Each solution is encoded as a record that sorts bytewise. The record holds
// the sort keys, then the ids, which break ties deterministically, then a unique sequence number.

#include "tools/query/run/evaluator.h"
#include "tools/query/run/operators.h"
#include "tools/query/run/record_sorter.h"

namespace ingot::sparql {
namespace {

class SortOperator final : public Operator {
 public:
  SortOperator(Context& context, const Select& select, uint64_t limit)
      : context_(context),
        select_(select),
        limit_(limit),
        sorter_(context, limit),
        seed_(context),
        strings_reservation_(context.memory()),
        prefix_ids_(context.memory()) {
    for (const OrderKey& key : select.order) keys_.emplace_back(context, key.expression);
  }

  void Begin(const Id* seed) override {
    seed_.Assign(seed);
    sorter_.Clear();
    cutoff_.clear();
    const Expression& first = select_.order[0].expression;
    if (limit_ < context_.batch_rows() / 2 && IsPure(first)) {
      top_k_evaluator_.emplace(context_, first);
    }
  }

  void Consume(SolutionBatch& in, OutputBuffer& /*out*/) override {
    if (top_k_evaluator_) PruneToTopK(in);
    context_.terms().EvictIfFull();
    for (Evaluator& key : keys_) {
      key.Request(in);
      context_.terms().DecodeRequested();
    }
    for (size_t i = 0; i < in.size(); ++i) {
      record_.clear();
      for (size_t k = 0; k < keys_.size(); ++k) AppendKey(k, keys_[k].Evaluate(in[i]));
      record_ += kEndOfKeys;
      // Records must not contain a zero byte, and the varint of a nonzero number has none.
      for (const Variable variable : select_.projection) AppendVarint(record_, in[i][variable] + 1);
      AppendVarint(record_, ++count_);
      sorter_.Add(record_);
    }
  }

  void Finish(OutputBuffer& out) override {
    sorter_.Drain([&](std::string_view record) {
      ByteReader ids(record.substr(record.find(kEndOfKeys) + 1));
      Id* const row = out.Add(seed_[0]);
      for (const Variable variable : select_.projection) row[variable] = ids.Varint() - 1;
      return !out.done();
    });
  }

 private:
  static constexpr char kEndOfKeys = 1;
  static constexpr char kEscape = 2;
  static constexpr size_t kKeyPrefixBytes = 128;

  void AppendKey(size_t number, const Value& value) {
    key_.clear();
    // This covers the key and the record, which is held twice while it grows or spills.
    strings_reservation_.GrowTo(2 * record_.size() + 3 * MaxTermBytes(value));
    AppendSortKey(key_, value, context_.arena());
    const char flip = select_.order[number].descending ? '\xFF' : '\0';
    for (char c : key_) {
      c ^= flip;
      if (static_cast<uint8_t>(c) <= kEscape) {
        record_ += kEscape;
        c += kEscape;
      }
      record_ += c;
    }
  }

  // Drops the solutions whose first key alone excludes them from the top `limit_`, so that their
  // other keys are never decoded.
  void PruneToTopK(SolutionBatch& rows) {
    Vector<std::pmr::string> prefixes(context_.memory());
    top_k_evaluator_->EvaluateBatch(rows, prefix_ids_, [&](const Value& value) {
      record_.clear();
      AppendKey(0, value);
      const std::string_view prefix = std::string_view(record_).substr(0, kKeyPrefixBytes);
      if (!cutoff_.empty() && prefix > cutoff_) return kUnbound;
      prefixes.emplace_back(prefix);
      return kTransientIds + prefixes.size() - 1;
    });
    const auto prefix_of = [&](Id prefix_id) {
      return std::string_view(prefixes[prefix_id - kTransientIds]);
    };
    Vector<Id> survivors(prefix_ids_, context_.memory());
    std::erase(survivors, kUnbound);
    if (survivors.size() > limit_) {
      const auto last = survivors.begin() + static_cast<ptrdiff_t>(limit_);
      std::ranges::nth_element(survivors, last, {}, prefix_of);
      cutoff_ = prefix_of(*last);
    }
    size_t kept = 0;
    for (size_t i = 0; i < rows.size(); ++i) {
      if (prefix_ids_[i] == kUnbound || (!cutoff_.empty() && prefix_of(prefix_ids_[i]) > cutoff_)) {
        continue;
      }
      if (kept < i) std::copy_n(rows[i], context_.width(), rows[kept]);
      ++kept;
    }
    rows.Truncate(kept);
  }

  Context& context_;
  const Select& select_;
  uint64_t limit_;
  std::vector<Evaluator> keys_;
  RecordSorter sorter_;
  SolutionBatch seed_;
  uint64_t count_ = 0;
  std::string key_;
  std::string record_;
  MemoryReservation strings_reservation_;

  std::optional<Evaluator> top_k_evaluator_;
  Vector<Id> prefix_ids_;
  std::string cutoff_;  // More than `limit_` solutions have a key prefix that is at most this.
};

}  // namespace

OperatorPointer MakeSort(Context& context, const Select& select, uint64_t limit) {
  return std::make_unique<SortOperator>(context, select, limit);
}

}  // namespace ingot::sparql
