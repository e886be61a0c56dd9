// Evaluates GROUP BY and the aggregates by hash aggregation.

#include "tools/query/run/evaluator.h"
#include "tools/query/run/operators.h"
#include "tools/query/run/tuple_set.h"

namespace ingot::sparql {
namespace {

using enum Aggregator;

// Computes one aggregate for all groups.
class Accumulator {
 public:
  // COUNT(DISTINCT *) compares solutions on the `visible` variables.
  Accumulator(Context& context, const Aggregate& aggregate, std::vector<Variable> visible)
      : context_(context),
        aggregate_(aggregate),
        kind_(aggregate.aggregator),
        seen_(context, DistinctColumns(context, aggregate, std::move(visible))),
        strings_reservation_(context.memory()),
        counts_(context.memory()),
        sums_(context.memory()),
        texts_(context.memory()),
        keys_(context.memory()),
        ids_(context.memory()) {
    if (!aggregate.argument) return;
    if (aggregate.argument->function == Function::kVariable) {
      variable_ = aggregate.argument->variable;
    }
    const bool by_id = variable_ != kNoVariable && (kind_ == kCount || SamplesIds());
    if (!by_id) evaluator_.emplace(context, *aggregate.argument);
  }

  void Resize(size_t groups) {
    if (groups == 0) seen_.Clear();
    counts_.resize(groups);
    if (kind_ == kSum || kind_ == kAvg) sums_.resize(groups);
    if (kind_ >= kMin && evaluator_) texts_.resize(groups);
    if (kind_ == kMin || kind_ == kMax) keys_.resize(groups);
    if (kind_ >= kMin && kind_ <= kSample) ids_.resize(groups);
  }

  // Requires: the origin column of each row holds the number of its group.
  void Add(const SolutionBatch& rows) {
    if (evaluator_) evaluator_->Prefetch(rows);
    const Variable origin_column = context_.origin_column();
    Value value;
    Id id_of_value = kUnbound;
    for (size_t i = 0; i < rows.size(); ++i) {
      const Id* const row = rows[i];
      if (aggregate_.distinct && !seen_.Insert(row).second) continue;
      const Id id = variable_ == kNoVariable ? kUnbound : row[variable_];
      if (evaluator_) {
        const bool again = id != kUnbound && id == id_of_value;
        if (!again) value = evaluator_->Evaluate(row);
        // This covers the sort key and the term, which is held twice while it grows.
        if (kind_ >= kMin && kind_ <= kSample && !again) {
          strings_reservation_.GrowTo(3 * MaxTermBytes(value));
        }
        if (!again && (kind_ == kMin || kind_ == kMax)) {
          key_.clear();
          AppendSortKey(key_, value, context_.arena());
        }
        id_of_value = id;
        Add(row[origin_column], value);
      } else if (!aggregate_.argument || id != kUnbound) {
        if (counts_[row[origin_column]]++ == 0 && kind_ == kSample) ids_[row[origin_column]] = id;
      }
    }
  }

  Id Result(size_t group) {
    const uint64_t count = counts_[group];
    if (count == kFailed) return kUnbound;
    if (SamplesIds()) return ids_[group];
    context_.arena().Clear();
    return context_.terms().Store(ValueOf(group, static_cast<int64_t>(count)),
                                  StorageOf(context_, aggregate_.variable));
  }

 private:
  static constexpr uint64_t kFailed = ~uint64_t{0};

  static std::vector<Variable> DistinctColumns(Context& context, const Aggregate& aggregate,
                                               std::vector<Variable> columns) {
    if (!aggregate.distinct) return {};
    if (aggregate.argument) columns = {aggregate.argument->variable};
    columns.push_back(context.origin_column());
    return columns;
  }

  bool SamplesIds() const { return kind_ == kSample && variable_ != kNoVariable; }

  void Add(size_t group, const Value& value) {
    uint64_t& count = counts_[group];
    if (count == kFailed) return;
    if (kind_ == kSum || kind_ == kAvg) {
      const std::optional<Number> sum =
          value.kind == Value::kNumber ? Calculate(sums_[group], '+', value.number) : std::nullopt;
      if (sum) sums_[group] = *sum;
      count = sum ? count + 1 : kFailed;
    } else if (kind_ == kGroupConcat) {
      if (count > 0) texts_[group] += aggregate_.separator;
      texts_[group] += LexicalForm(value, context_.arena());
      count = value.is_literal() || value.kind == Value::kIri ? count + 1 : kFailed;
    } else if (!value.is_error()) {
      const bool first = count++ == 0;
      if (kind_ == kCount || (kind_ == kSample && !first)) return;
      if (kind_ != kSample) {
        const int order = key_.compare(keys_[group]);
        if (!first && (kind_ == kMin ? order >= 0 : order <= 0)) return;
        keys_[group] = key_;
      }
      texts_[group] = TermOf(value);
      ids_[group] = value.id;
    }
  }

  Value ValueOf(size_t group, int64_t count) {
    if (kind_ == kCount) return IntegerValue(count);
    if (kind_ == kSum || (kind_ == kAvg && count == 0)) return NumberValue(sums_[group]);
    if (kind_ == kAvg) return NumberValue(Calculate(sums_[group], '/', Number::Integer(count)));
    if (kind_ == kGroupConcat) return StringValue(texts_[group]);
    if (count == 0) return {};
    context_.memory()->ReserveScratch(2 * texts_[group].size());
    Value value = ValueOfTerm(texts_[group], context_.arena());
    value.id = ids_[group];
    return value;
  }

  Context& context_;
  const Aggregate& aggregate_;
  Aggregator kind_;
  Variable variable_ = kNoVariable;     // Set if the argument is a plain variable.
  std::optional<Evaluator> evaluator_;  // Absent if the aggregate needs only ids.
  TupleSet seen_;
  std::string key_;  // The sort key of the current value, for MIN and MAX.
  MemoryReservation strings_reservation_;

  // These are indexed by group. Those that the aggregate does not need stay empty.
  Vector<uint64_t> counts_;
  Vector<Number> sums_;
  Vector<std::pmr::string> texts_;
  Vector<std::pmr::string> keys_;
  Vector<Id> ids_;
};

class GroupOperator final : public Operator {
 public:
  GroupOperator(Context& context, const Select& select)
      : context_(context), select_(select), groups_(context, select.keys), seed_(context) {
    const std::vector<Variable> visible = context.algebra().Named(select.where.scope.possible);
    accumulators_.reserve(select.aggregates.size());
    for (const Aggregate& aggregate : select.aggregates) {
      accumulators_.emplace_back(context, aggregate, visible);
    }
  }

  void Begin(const Id* seed) override {
    seed_.Assign(seed);
    groups_.Clear();
    // Without keys, there is one group even if there are no solutions.
    if (select_.keys.empty()) groups_.Insert(seed);
    for (Accumulator& accumulator : accumulators_) {
      accumulator.Resize(0);
      accumulator.Resize(groups_.size());
    }
  }

  void Consume(SolutionBatch& in, OutputBuffer& /*out*/) override {
    const Variable origin_column = context_.origin_column();
    for (size_t i = 0; i < in.size(); ++i) in[i][origin_column] = groups_.Insert(in[i]).first;
    for (Accumulator& accumulator : accumulators_) {
      context_.Tick(in.size());
      accumulator.Resize(groups_.size());
      accumulator.Add(in);
    }
  }

  void Finish(OutputBuffer& out) override {
    for (size_t group = 0; group < groups_.size() && !out.done(); ++group) {
      Id* const row = out.Add(seed_[0]);
      for (size_t i = 0; i < select_.keys.size(); ++i) row[select_.keys[i]] = groups_[group][i];
      for (size_t i = 0; i < accumulators_.size(); ++i) {
        row[select_.aggregates[i].variable] = accumulators_[i].Result(group);
      }
    }
    groups_.Clear();
  }

 private:
  Context& context_;
  const Select& select_;
  TupleSet groups_;
  std::vector<Accumulator> accumulators_;
  SolutionBatch seed_;
};

}  // namespace

OperatorPointer MakeGroup(Context& context, const Select& select) {
  return std::make_unique<GroupOperator>(context, select);
}

}  // namespace ingot::sparql
