#include "tools/query/run/evaluator.h"

#include <fmt/core.h>

#include "base/units.h"
#include "format/rdf/vocabulary.h"
#include "tools/query/value/builtins.h"
#include "tools/query/value/regex.h"

namespace ingot::sparql {
namespace {

using enum Function;

bool TestsIdentity(Function function) {
  return function == kEqual || function == kNotEqual || function == kSameTerm || function == kIn;
}

bool TestsKind(Function function) {
  return function == kIsIri || function == kIsBlank || function == kIsLiteral;
}

Value Compare(Function function, const Value& a, const Value& b, Arena& arena) {
  if (function == kEqual || function == kNotEqual) {
    const std::optional<bool> equal = AreEqual(a, b, arena);
    return equal ? BooleanValue(*equal == (function == kEqual)) : Value();
  }
  const std::optional<std::partial_ordering> order = CompareValues(a, b);
  if (!order) return {};
  return BooleanValue(function == kLess          ? std::is_lt(*order)
                      : function == kLessOrEqual ? std::is_lteq(*order)
                      : function == kGreater     ? std::is_gt(*order)
                                                 : std::is_gteq(*order));
}

}  // namespace

uint64_t ScratchBytes(Function function, std::span<const Value> arguments) {
  uint64_t bytes = 0;
  for (const Value& argument : arguments) {
    bytes += function == kTriple ? MaxTermBytes(argument) : argument.text.size();
  }
  // Case mapping and percent-encoding can triple the size, and a string is held twice as it grows.
  const bool expands =
      function == kUCase || function == kLCase || function == kEncodeForUri || function == kTriple;
  return (expands ? 6 : 2) * bytes;
}

struct Evaluator::Operation {
  const Expression* source;
  Function function;
  std::vector<Operation> operands;
  // A constant's value, or space for the operands' values, which keeps stack frames small.
  std::vector<Value> values;
  Id iri = kUnbound;  // The id of a constant IRI in an equality test.
  std::unique_ptr<Regex> regex;
};

Evaluator::Evaluator(Context& context, const Expression& expression)
    : context_(context),
      arena_(context.arena()),
      root_(std::make_unique<Operation>(Compile(expression))),
      memo_(context.memory()) {
  CollectRequiredTerms(*root_);
  const std::vector<Variable> variables = MentionedIn(expression).ToVector();
  if (variables.size() == 1 && IsPure(expression)) sole_variable_ = variables[0];
}

Evaluator::Evaluator(Evaluator&&) noexcept = default;
Evaluator::~Evaluator() = default;

Evaluator::Operation Evaluator::Compile(const Expression& expression) {
  context_.Tick();
  context_.memory()->Reserve(sizeof(Operation) + 2 * sizeof(Value));
  Operation operation{&expression, expression.function};
  operation.operands.reserve(expression.arguments.size());
  for (const Expression& argument : expression.arguments) {
    Operation& operand = operation.operands.emplace_back(Compile(argument));
    if (TestsIdentity(operation.function) && operand.function == kConstant &&
        operand.values[0].kind == Value::kIri) {
      operand.iri = context_.terms().IdOf(argument.text);
    }
  }
  operation.values.resize(operation.operands.size());
  if (operation.function == kConstant) {
    operation.values.push_back(ValueOfTerm(expression.text, context_.constants()));
  }
  return operation;
}

void Evaluator::CollectRequiredTerms(const Operation& operation) {
  const auto require = [&](Variable variable, bool literals_only) {
    const auto known = std::ranges::find(required_terms_, variable, &RequiredTerm::variable);
    if (known == required_terms_.end()) return required_terms_.push_back({variable, literals_only});
    known->literals_only &= literals_only;
  };
  if (operation.function == kVariable) require(operation.source->variable, false);
  const bool by_id = TestsIdentity(operation.function) &&
                     std::ranges::all_of(operation.operands, [](const Operation& operand) {
                       return operand.function == kVariable || operand.iri != kUnbound;
                     });
  const auto variables = std::ranges::count(operation.operands, kVariable, &Operation::function);
  for (const Operation& operand : operation.operands) {
    if (operand.function != kVariable) {
      CollectRequiredTerms(operand);
    } else if (operation.function != kBound && !TestsKind(operation.function) &&
               !(by_id && variables == 1)) {
      require(operand.source->variable, by_id);
    }
  }
}

void Evaluator::Request(const Id* row) {
  TermStore& terms = context_.terms();
  for (const auto [variable, literals_only] : required_terms_) {
    if (!literals_only || row[variable] < terms.FirstIdOf(TermKind::kIri)) {
      terms.Request(row[variable]);
    }
  }
}

void Evaluator::Request(const SolutionBatch& rows) {
  for (size_t i = 0; i < rows.size(); ++i) Request(rows[i]);
}

void Evaluator::Prefetch(const SolutionBatch& rows) {
  context_.terms().EvictIfFull();
  Request(rows);
  context_.terms().DecodeRequested();
}

Value Evaluator::Evaluate(const Id* row) {
  if (arena_.bytes() > 0) arena_.Clear();
  return Compute(*root_, row);
}

void Evaluator::EvaluateBatch(const SolutionBatch& rows, Vector<Id>& results,
                              const std::function<Id(const Value&)>& reduce, uint64_t serial) {
  results.resize(rows.size());
  if (sole_variable_ == kNoVariable) {
    Prefetch(rows);
    for (size_t i = 0; i < rows.size(); ++i) {
      serial_ = serial == 0 ? 0 : serial + i;
      results[i] = reduce(Evaluate(rows[i]));
    }
    return;
  }
  rows_seen_ += rows.size();
  const size_t slots = std::bit_ceil(std::min<uint64_t>(rows_seen_, context_.batch_rows()));
  if (slots > memo_.size()) memo_.assign(slots, {});
  const auto memo_of = [&](Id id) -> Memo& { return memo_[id & (slots - 1)]; };
  constexpr Id kPending = Memo().id;
  context_.terms().EvictIfFull();
  for (size_t i = 0; i < rows.size(); ++i) {
    const Memo& memo = memo_of(rows[i][sole_variable_]);
    results[i] = memo.id == rows[i][sole_variable_] ? memo.result : kPending;
    if (results[i] == kPending) Request(rows[i]);
  }
  context_.terms().DecodeRequested();
  bool has_transient = false;
  for (size_t i = 0; i < rows.size(); ++i) {
    if (results[i] != kPending) continue;
    const Id id = rows[i][sole_variable_];
    Memo& memo = memo_of(id);
    if (memo.id != id) memo = {id, reduce(Evaluate(rows[i]))};
    results[i] = memo.result;
    has_transient |= IsTransient(id) || IsTransient(memo.result);
  }
  for (size_t i = 0; has_transient && i < rows.size(); ++i) {
    Memo& memo = memo_of(rows[i][sole_variable_]);
    if (IsTransient(memo.id) || IsTransient(memo.result)) memo = {};
  }
}

Value Evaluator::Compute(Operation& operation, const Id* row) {
  context_.Tick();
  std::vector<Operation>& operands = operation.operands;
  switch (operation.function) {
    case kConstant:
      return operation.values[0];
    case kVariable:
      return context_.terms().ValueOf(row[operation.source->variable], arena_);
    case kExists:
      return BooleanValue(row[operation.source->variable] != kUnbound);
    case kBound:
      return BooleanValue(row[operands[0].source->variable] != kUnbound);
    case kUnknown:
      return {};
    case kOr:
    case kAnd:
    case kIf:
    case kCoalesce:
      return ComputeLazily(operation, row);
    case kIn:
      return In(operation, row);
    default:
      return Call(operation, row);
  }
}

Value Evaluator::ComputeLazily(Operation& operation, const Id* row) {
  std::vector<Operation>& operands = operation.operands;
  Value& value = operation.values.empty() ? operation.values.emplace_back() : operation.values[0];
  const bool decisive = operation.function == kOr;
  std::optional<bool> result = !decisive;
  for (Operation& operand : operands) {
    value = Compute(operand, row);
    const std::optional<bool> truth = EffectiveBoolean(value);
    if (operation.function == kCoalesce) {
      if (!value.is_error()) break;
    } else if (operation.function == kIf) {
      return truth ? Compute(operands[*truth ? 1 : 2], row) : Value();
    } else if (truth != !decisive) {
      result = truth;
      if (truth) break;
    }
  }
  return operation.function == kCoalesce ? value : BooleanValue(result);
}

Value Evaluator::In(Operation& operation, const Id* row) {
  std::optional<bool> result = false;
  bool computed = false;
  context_.Tick(operation.operands.size());
  for (size_t i = 1; i < operation.operands.size() && result != true; ++i) {
    std::optional<bool> equal = SameById(operation.operands[0], operation.operands[i], row);
    if (!equal) {
      if (!computed) operation.values[0] = Compute(operation.operands[0], row);
      computed = true;
      equal = AreEqual(operation.values[0], Compute(operation.operands[i], row), arena_);
    }
    if (equal != false) result = equal;
  }
  return BooleanValue(result);
}

std::optional<bool> Evaluator::SameById(const Operation& a, const Operation& b, const Id* row) {
  const auto id_of = [&](const Operation& operand) {
    if (operand.function != kVariable) return operand.iri;
    const Id id = row[operand.source->variable];
    return InImage(id) ? id : kUnbound;
  };
  const Id x = id_of(a);
  const Id y = id_of(b);
  // Different literals may have equal values, and so may the triple terms that contain them.
  if (x == kUnbound || y == kUnbound ||
      std::max(x, y) < context_.terms().FirstIdOf(TermKind::kIri)) {
    return std::nullopt;
  }
  return x == y;
}

std::optional<bool> Evaluator::KindById(const Operation& test, const Id* row) {
  const Operation& operand = test.operands[0];
  if (operand.function != kVariable || !InImage(row[operand.source->variable])) return std::nullopt;
  const auto from = [&](TermKind kind) {
    return row[operand.source->variable] >= context_.terms().FirstIdOf(kind);
  };
  if (test.function == kIsLiteral) return !from(TermKind::kTripleTerm);
  return from(TermKind::kIri) && from(TermKind::kBlankNode) == (test.function == kIsBlank);
}

Value Evaluator::Call(Operation& operation, const Id* row) {
  const Function function = operation.function;
  std::vector<Operation>& operands = operation.operands;
  if (const std::optional<bool> known = TestsKind(function) ? KindById(operation, row)
                                        : TestsIdentity(function)
                                            ? SameById(operands[0], operands[1], row)
                                            : std::nullopt) {
    return BooleanValue(*known != (function == kNotEqual));
  }
  size_t bytes = 0;
  for (size_t i = 0; i < operands.size(); ++i) {
    if ((operation.values[i] = Compute(operands[i], row)).is_error()) return {};
    context_.Tick(operation.values[i].text.size() / 64);
    bytes += operation.values[i].text.size();
  }
  // The fixed reservation of the query covers smaller amounts.
  if (arena_.bytes() + bytes > kKiB) [[unlikely]] {
    context_.memory()->ReserveScratch(arena_.bytes() + ScratchBytes(function, operation.values));
  }
  return ApplyFunction(operation);
}

Value Evaluator::ApplyFunction(Operation& operation) {
  const Function function = operation.function;
  const std::span<const Value> values = operation.values;
  if (function == kCast) return Cast(values[0], operation.source->text, arena_);
  if (function == kNot) {
    const std::optional<bool> truth = EffectiveBoolean(values[0]);
    return truth ? BooleanValue(!*truth) : Value();
  }
  if (function <= kGreaterOrEqual) return Compare(function, values[0], values[1], arena_);
  if (function <= kMinus) return Arithmetic(function, operation.source->text, values);
  if (function <= kObjectOf) return CallOnTerms(function, values, context_.algebra().base, arena_);
  if (function <= kSha512) return CallOnStrings(function, values, arena_);
  if (function <= kReplace) return ApplyRegex(operation, values);
  if (function <= kTz) return CallOnNumberOrTime(function, values[0], arena_);
  return GenerateValue(function, values);
}

Value Evaluator::ApplyRegex(Operation& operation, std::span<const Value> arguments) {
  const size_t flags_at = operation.function == kRegex ? 2 : 3;
  if (!arguments[0].is_string()) return {};
  for (const Value& argument : arguments.subspan(1)) {
    if (argument.kind != Value::kString) return {};
  }
  const std::string_view flags = arguments.size() > flags_at ? arguments[flags_at].text : "";
  if (!operation.regex || !operation.regex->HasSource(arguments[1].text, flags)) {
    MemoryReservation compiling(context_.memory());
    compiling.GrowTo(Regex::BytesToCompile(arguments[1].text, flags));
    if (operation.regex) context_.memory()->Release(operation.regex->bytes());
    operation.regex = std::make_unique<Regex>(arguments[1].text, flags);
    context_.memory()->Reserve(operation.regex->bytes());
    context_.Tick(256);
  }
  const Regex& regex = *operation.regex;
  if (!regex.error().empty()) return {};
  if (operation.function == kRegex) return BooleanValue(regex.Matches(arguments[0].text));
  const uint64_t scratch = arena_.bytes() + ScratchBytes(kReplace, arguments);
  const std::optional<std::string> text =
      regex.Replace(arguments[0].text, arguments[2].text,
                    [&](size_t bytes) { context_.memory()->ReserveScratch(scratch + 2 * bytes); });
  return text ? StringValue(arena_.Copy(*text), arguments[0].tag) : Value();
}

Value Evaluator::GenerateValue(Function function, std::span<const Value> arguments) {
  if (function == kNow) return TypedValue(context_.now(), xsd::kDateTime);
  if (function == kRand) {
    const double unit = static_cast<double>(context_.Random() >> 11) * 0x1p-53;
    return NumberValue(Number::Real(unit, NumberType::kDouble));
  }
  if (function == kBNode) {
    if (!arguments.empty() && arguments[0].kind != Value::kString) return {};
    if (arguments.empty() || serial_ == 0) {
      return NewBlankNode(context_, context_.AllocateSerials(1), {});
    }
    return NewBlankNode(context_, serial_, CallOnStrings(kSha256, arguments, arena_).text);
  }
  const uint64_t high = context_.Random();
  const uint64_t low = context_.Random();
  const std::string uuid = fmt::format(
      "{}{:08x}-{:04x}-4{:03x}-{:04x}-{:012x}", function == kUuid ? "urn:uuid:" : "", high >> 32,
      high >> 16 & 0xFFFF, high & 0xFFF, low >> 50 | 0x8000, low & 0xFFFF'FFFF'FFFF);
  return {.kind = function == kUuid ? Value::kIri : Value::kString, .text = arena_.Copy(uuid)};
}

Value NewBlankNode(Context& context, uint64_t serial, std::string_view name) {
  const std::string label = fmt::format("{}{}{}{}", context.terms().UnusedLabelPrefix(), serial,
                                        name.empty() ? "" : "-", name);
  return {.kind = Value::kBlankNode, .text = context.arena().Copy(label)};
}

}  // namespace ingot::sparql
