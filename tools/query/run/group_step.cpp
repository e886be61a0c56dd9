// GROUP BY and the aggregates.

#include "tools/query/run/evaluator.h"
#include "tools/query/run/steps.h"
#include "tools/query/run/tuple_set.h"

namespace ingot::sparql {
namespace {

using enum Aggregator;

// One aggregate, for all groups.
class Accumulator {
 public:
  // `visible` are the variables that tell solutions apart, for COUNT(DISTINCT *).
  Accumulator(Context& context, const Aggregate& aggregate, std::vector<Variable> visible)
      : context_(context),
        aggregate_(aggregate),
        kind_(aggregate.aggregator),
        seen_(context, DistinctColumns(context, aggregate, std::move(visible))),
        strings_charge_(context.memory()),
        counts_(context.memory()),
        sums_(context.memory()),
        texts_(context.memory()),
        keys_(context.memory()),
        ids_(context.memory()) {
    if (!aggregate.argument) return;
    if (aggregate.argument->function == Function::kVariable)
      variable_ = aggregate.argument->variable;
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

  // The mark of each row is the number of its group.
  void Add(const Solutions& rows) {
    if (evaluator_) evaluator_->Fetch(rows);
    const Variable mark = context_.mark();
    Value value;
    Id id_of_value = kUnbound;
    for (size_t i = 0; i < rows.size(); ++i) {
      const Id* const row = rows[i];
      if (aggregate_.distinct && !seen_.Insert(row).second) continue;
      const Id id = variable_ == kNoVariable ? kUnbound : row[variable_];
      if (evaluator_) {
        const bool again = id != kUnbound && id == id_of_value;
        if (!again) value = evaluator_->Evaluate(row);
        // The key, and the term that is held twice as it is built.
        if (kind_ >= kMin && kind_ <= kSample && !again)
          strings_charge_.GrowTo(3 * MaxTermBytes(value));
        if (!again && (kind_ == kMin || kind_ == kMax)) {
          key_.clear();
          AppendSortKey(key_, value, context_.arena());
        }
        id_of_value = id;
        Add(row[mark], value);
      } else if (!aggregate_.argument || id != kUnbound) {
        if (counts_[row[mark]]++ == 0 && kind_ == kSample) ids_[row[mark]] = id;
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
    columns.push_back(context.mark());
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
  Variable variable_ = kNoVariable;     // If the argument is one.
  std::optional<Evaluator> evaluator_;  // Unless ids are enough.
  TupleSet seen_;
  std::string key_;  // Of the value in hand, for MIN and MAX.
  MemoryReservation strings_charge_;

  // By group, as far as the aggregate needs them.
  Vector<uint64_t> counts_;
  Vector<Number> sums_;
  Vector<std::pmr::string> texts_;
  Vector<std::pmr::string> keys_;
  Vector<Id> ids_;
};

class GroupStep final : public Step {
 public:
  GroupStep(Context& context, const Select& select)
      : context_(context), select_(select), groups_(context, select.keys), seed_(context) {
    std::vector<Variable> visible = select.where.scope.possible.List();
    std::erase_if(visible, [&](Variable v) { return context.algebra().variables[v].name.empty(); });
    accumulators_.reserve(select.aggregates.size());
    for (const Aggregate& aggregate : select.aggregates) {
      accumulators_.emplace_back(context, aggregate, visible);
    }
  }

  void Begin(const Id* seed) override {
    seed_.Assign(seed);
    groups_.Clear();
    if (select_.keys.empty()) groups_.Insert(seed);  // This one exists even without solutions.
    for (Accumulator& accumulator : accumulators_) {
      accumulator.Resize(0);
      accumulator.Resize(groups_.size());
    }
  }

  void Apply(Solutions& in, Output& /*out*/) override {
    const Variable mark = context_.mark();
    for (size_t i = 0; i < in.size(); ++i) in[i][mark] = groups_.Insert(in[i]).first;
    for (Accumulator& accumulator : accumulators_) {
      context_.Tick(in.size());
      accumulator.Resize(groups_.size());
      accumulator.Add(in);
    }
  }

  void Finish(Output& out) override {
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
  Solutions seed_;
};

}  // namespace

StepPointer MakeGroup(Context& context, const Select& select) {
  return std::make_unique<GroupStep>(context, select);
}

}  // namespace ingot::sparql
