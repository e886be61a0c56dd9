#include "tools/query/plan/candidates.h"

#include <cmath>
#include <map>

#include "format/image/index_names.h"
#include "format/image/lookup_tables.h"

namespace ingot::sparql {
namespace {

using enum Function;

// An inclusive range of keys in the literals index.
struct LiteralKeyRange {
  Scale scale;
  uint64_t min = 0;
  uint64_t max = ~uint64_t{0};
};

// If `filter` compares one variable with constants, returns the index of that argument.
std::optional<size_t> ComparedArgument(const Expression& filter) {
  const Function function = filter.function;
  if (function != kIn && function != kSameTerm &&
      (function < kEqual || function > kGreaterOrEqual || function == kNotEqual)) {
    return std::nullopt;
  }
  const std::vector<Expression>& arguments = filter.arguments;
  const size_t at = function != kIn && arguments[1].function == kVariable ? 1 : 0;
  const auto constants = std::ranges::count(arguments, kConstant, &Expression::function);
  if (arguments[at].function != kVariable || constants + 1 != std::ssize(arguments)) {
    return std::nullopt;
  }
  return at;
}

std::optional<Candidates> ListedTerms(Context& context, const Expression& filter, size_t at) {
  if (filter.function >= kLess && filter.function <= kGreaterOrEqual) return std::nullopt;
  std::vector<Id> ids;
  for (const Expression& argument : filter.arguments) {
    if (argument.function == kVariable) continue;
    // A number or a date has many lexical forms, so its id does not identify its value.
    const TermKind kind = KindOf(argument.text);
    if (filter.function != kSameTerm && kind != TermKind::kIri &&
        (kind != TermKind::kLiteral || !SplitLiteral(argument.text).datatype.empty())) {
      return std::nullopt;
    }
    context.Tick(64);
    ids.push_back(context.terms().IdOf(argument.text));
  }
  std::ranges::sort(ids);
  ids.erase(std::unique(ids.begin(), ids.end()), ids.end());
  return Candidates{
      filter.arguments[at].variable, ids.size(), "named by a filter",
      [&context, ids] { return Vector<Id>(ids.begin(), ids.end(), context.memory()); }};
}

// Returns a range that covers the keys of all literals that may equal `value`.
std::optional<LiteralKeyRange> KeysOfValue(const Value& value) {
  if (value.is_time()) {
    const uint64_t key = InstantKey(value.time.instant());
    return LiteralKeyRange{Scale::kInstant, key, key};
  }
  if (value.kind != Value::kNumber) return std::nullopt;
  // Either side may be rounded to a float before they are compared.
  const double number = ToDouble(value.number);
  if (!(std::fabs(number) < 1e38)) return std::nullopt;
  const double slack = std::fabs(number) * 1e-6 + 1e-44;
  return LiteralKeyRange{Scale::kNumber, NumberKey(number - slack), NumberKey(number + slack)};
}

void NarrowRange(std::map<Variable, LiteralKeyRange>& ranges, const Expression& filter, size_t at) {
  const Function function = filter.function;
  if (function < kEqual || function > kGreaterOrEqual) return;
  Arena arena;
  const std::optional<LiteralKeyRange> keys =
      KeysOfValue(ValueOfTerm(filter.arguments[1 - at].text, arena));
  if (!keys) return;
  LiteralKeyRange& range =
      ranges.try_emplace(filter.arguments[at].variable, LiteralKeyRange{keys->scale}).first->second;
  if (range.scale != keys->scale) return;
  const bool is_upper_bound = (function == kLess || function == kLessOrEqual) == (at == 0);
  if (function == kEqual || is_upper_bound) range.max = std::min(range.max, keys->max);
  if (function == kEqual || !is_upper_bound) range.min = std::max(range.min, keys->min);
}

Candidates LiteralsIn(Context& context, const TableReader& index, Variable variable,
                      const LiteralKeyRange& range) {
  const auto scale = static_cast<uint64_t>(range.scale);
  RowCursor cursor(index);
  cursor.Seek({scale, range.min});
  const uint64_t begin = cursor.ordinal();
  cursor.Seek({scale, range.max, ~Id{0}});
  const uint64_t count = std::max(cursor.ordinal(), begin) - begin;
  const auto read = [&context, &index, begin, count] {
    Vector<Id> ids(context.memory());
    ids.reserve(count);
    RowCursor reader(index);
    for (reader.SeekOrdinal(begin); ids.size() < count;) {
      const RowSpan rows = reader.Next();
      context.Tick(rows.size);
      ids.insert(ids.end(), rows.column[2],
                 rows.column[2] + std::min<uint64_t>(rows.size, count - ids.size()));
    }
    context.sorter().Sort(std::span(ids));
    return ids;
  };
  return {variable, count, "from the literals index", read};
}

}  // namespace

std::vector<Candidates> FindCandidates(Context& context, std::span<const Expression* const> filters,
                                       VariableSet variables) {
  const TableReader* const literals = context.image().Find(kLiteralsTable);
  std::vector<Candidates> found;
  std::map<Variable, LiteralKeyRange> ranges;
  for (const Expression* filter : filters) {
    const std::optional<size_t> at = ComparedArgument(*filter);
    if (!at || !variables.Contains(filter->arguments[*at].variable)) continue;
    if (std::optional<Candidates> named = ListedTerms(context, *filter, *at)) {
      variables = variables - VariableSet({named->variable});
      found.push_back(std::move(*named));
    } else if (literals != nullptr) {
      NarrowRange(ranges, *filter, *at);
    }
  }
  for (const auto& [variable, range] : ranges) {
    if (!variables.Contains(variable)) continue;
    Candidates candidates = LiteralsIn(context, *literals, variable, range);
    if (candidates.count * sizeof(Id) < context.budget() / 16) {
      found.push_back(std::move(candidates));
    }
  }
  return found;
}

}  // namespace ingot::sparql
