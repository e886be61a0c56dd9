#pragma once

// Evaluates SPARQL expressions on solutions.

#include <functional>
#include <memory>
#include <vector>

#include "tools/query/run/pipeline.h"

namespace ingot::sparql {

// Evaluates one expression. Requires: earlier operators have bound the variable of each EXISTS.
class Evaluator {
 public:
  // Requires: `expression` outlives the evaluator.
  Evaluator(Context& context, const Expression& expression);
  Evaluator(Evaluator&&) noexcept;
  ~Evaluator();

  // Decodes the terms that Evaluate will need for `rows`. This affects only speed.
  void Prefetch(const SolutionBatch& rows);
  // Like Prefetch, but only requests the terms. The caller calls TermStore::DecodeRequested.
  void Request(const SolutionBatch& rows);
  // The result is valid until the next call to any evaluator, and no longer than TermStore::Text.
  Value Evaluate(const Id* row);

  // Sets `results[i]` to `reduce(Evaluate(rows[i]))`. For a pure expression of one variable, the
  // results are memoized by term, except that transient ids are not retained after the call.
  // A nonzero `serial` identifies row i as solution `serial + i`, so that BNODE("x") returns the
  // same node in all expressions of that solution.
  void EvaluateBatch(const SolutionBatch& rows, Vector<Id>& results,
                     const std::function<Id(const Value&)>& reduce, uint64_t serial = 0);

 private:
  struct Operation;
  struct Memo {
    Id id = ~Id{0} >> 2;  // No term has this id.
    Id result = 0;
  };
  // A variable whose term must be decoded, either always or only if it is a literal or triple term.
  struct RequiredTerm {
    Variable variable;
    bool literals_only;
  };

  Operation Compile(const Expression& expression);
  void CollectRequiredTerms(const Operation& operation);
  void Request(const Id* row);

  Value Compute(Operation& operation, const Id* row);
  Value Call(Operation& operation, const Id* row);
  Value ComputeLazily(Operation& operation, const Id* row);
  Value ApplyFunction(Operation& operation);
  Value In(Operation& operation, const Id* row);
  Value ApplyRegex(Operation& operation, std::span<const Value> arguments);
  Value GenerateValue(Function function, std::span<const Value> arguments);
  // These two functions answer from ids alone, or return nullopt if the terms must be decoded.
  std::optional<bool> SameById(const Operation& a, const Operation& b, const Id* row);
  std::optional<bool> KindById(const Operation& test, const Id* row);

  Context& context_;
  Arena& arena_;
  std::unique_ptr<Operation> root_;
  std::vector<RequiredTerm> required_terms_;
  Variable sole_variable_ = kNoVariable;  // Set if the value depends on exactly one variable.
  Vector<Memo> memo_;
  uint64_t rows_seen_ = 0;
  uint64_t serial_ = 0;
};

// Returns an upper bound on the memory that `function` needs for its result and temporary strings.
// REPLACE may need more, and reserves that as its result grows.
uint64_t ScratchBytes(Function function, std::span<const Value> arguments);

// Returns a blank node that is not in the image. Equal arguments give the same node. Its label is
// allocated in the context's arena.
Value NewBlankNode(Context& context, uint64_t serial, std::string_view name);

}  // namespace ingot::sparql
