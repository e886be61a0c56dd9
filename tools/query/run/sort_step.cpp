// ORDER BY. Each solution becomes a record that sorts by its bytes: its keys, then its ids, so that
// ties fall the same way each time, then its number, so that no two are alike.

#include "tools/query/run/evaluator.h"
#include "tools/query/run/record_sorter.h"
#include "tools/query/run/steps.h"

namespace ingot::sparql {
namespace {

class SortStep final : public Step {
 public:
  SortStep(Context& context, const Select& select, uint64_t wanted)
      : context_(context),
        select_(select),
        wanted_(wanted),
        sorter_(context, wanted),
        seed_(context),
        strings_charge_(context.memory()),
        outcomes_(context.memory()) {
    for (const OrderKey& key : select.order) keys_.emplace_back(context, key.expression);
  }

  void Begin(const Id* seed) override {
    seed_.Assign(seed);
    sorter_.Clear();
    bound_.clear();
    const Expression& first = select_.order[0].expression;
    if (wanted_ < context_.batch_rows() / 2 && IsPure(first)) screen_.emplace(context_, first);
  }

  void Apply(Solutions& in, Output& /*out*/) override {
    if (screen_) Screen(in);
    context_.terms().MakeRoom();
    for (Evaluator& key : keys_) {
      key.Want(in);
      context_.terms().Fetch();
    }
    for (size_t i = 0; i < in.size(); ++i) {
      record_.clear();
      for (size_t k = 0; k < keys_.size(); ++k) AppendKey(k, keys_[k].Evaluate(in[i]));
      record_ += kEndOfKeys;
      // The varint of a number other than zero has no zero byte.
      for (const Variable variable : select_.projection) AppendVarint(record_, in[i][variable] + 1);
      AppendVarint(record_, ++count_);
      sorter_.Add(record_);
    }
  }

  void Finish(Output& out) override {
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
  static constexpr size_t kScreenedBytes = 128;

  void AppendKey(size_t number, const Value& value) {
    key_.clear();
    // The key, and the record that it is added to, which is held twice as it grows or spills.
    strings_charge_.GrowTo(2 * record_.size() + 3 * MaxTermBytes(value));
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

  // Drops the solutions that their first key alone puts beyond those wanted, so that their other
  // keys are never decoded.
  void Screen(Solutions& rows) {
    Vector<std::pmr::string> starts(context_.memory());
    screen_->Map(rows, outcomes_, [&](const Value& value) {
      record_.clear();
      AppendKey(0, value);
      const std::string_view start = std::string_view(record_).substr(0, kScreenedBytes);
      if (!bound_.empty() && start > bound_) return kUnbound;
      starts.emplace_back(start);
      return kPassingIds + starts.size() - 1;
    });
    const auto start_of = [&](Id outcome) {
      return std::string_view(starts[outcome - kPassingIds]);
    };
    Vector<Id> passed(outcomes_, context_.memory());
    std::erase(passed, kUnbound);
    if (passed.size() > wanted_) {
      const auto last = passed.begin() + static_cast<ptrdiff_t>(wanted_);
      std::ranges::nth_element(passed, last, {}, start_of);
      bound_ = start_of(*last);
    }
    size_t kept = 0;
    for (size_t i = 0; i < rows.size(); ++i) {
      if (outcomes_[i] == kUnbound || (!bound_.empty() && start_of(outcomes_[i]) > bound_))
        continue;
      if (kept < i) std::copy_n(rows[i], context_.width(), rows[kept]);
      ++kept;
    }
    rows.Truncate(kept);
  }

  Context& context_;
  const Select& select_;
  uint64_t wanted_;
  std::vector<Evaluator> keys_;
  RecordSorter sorter_;
  Solutions seed_;
  uint64_t count_ = 0;
  std::string key_;
  std::string record_;
  MemoryReservation strings_charge_;

  std::optional<Evaluator> screen_;
  Vector<Id> outcomes_;
  std::string bound_;  // More than enough solutions have a first key that starts no higher.
};

}  // namespace

StepPointer MakeSort(Context& context, const Select& select, uint64_t wanted) {
  return std::make_unique<SortStep>(context, select, wanted);
}

}  // namespace ingot::sparql
