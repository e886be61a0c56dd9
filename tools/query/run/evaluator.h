#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "tools/query/run/pipeline.h"

namespace ingot::sparql {

// Computes one expression for solutions. Requires: the variable of each EXISTS in it has been set.
class Evaluator {
 public:
  // Requires: `expression` outlives this.
  Evaluator(Context& context, const Expression& expression);
  Evaluator(Evaluator&&) noexcept;
  ~Evaluator();

  // Decodes the terms that Evaluate will need for `rows`. Only speed depends on it.
  void Fetch(const Solutions& rows);
  // Notes them only, for one Terms::Fetch that serves several evaluators.
  void Want(const Solutions& rows);
  // The result is valid until any evaluator's next call, and no longer than Terms::Text is.
  Value Evaluate(const Id* row);

  // Sets `results[i]` to `reduce` of the value for `rows[i]`. For a pure expression of one
  // variable, that is mostly done once for each term; a result that IsPassing is not kept beyond
  // the call. Evaluators that get the same `serial` take these rows for the same solutions, as
  // BNODE needs.
  void Map(const Solutions& rows, Vector<Id>& results,
           const std::function<Id(const Value&)>& reduce, uint64_t serial = 0);

 private:
  struct Operation;
  struct Memo {
    Id id = ~Id{0} >> 2;  // That no term has.
    Id result = 0;
  };
  struct Need {
    Variable variable;
    bool literals_only;
  };

  Operation Compile(const Expression& expression);
  void NoteNeeds(const Operation& operation);
  void Want(const Id* row);

  Value Compute(Operation& operation, const Id* row);
  Value Call(Operation& operation, const Id* row);
  Value Connective(Operation& operation, const Id* row);
  Value Apply(Operation& operation);
  Value In(Operation& operation, const Id* row);
  Value Match(Operation& operation, std::span<const Value> arguments);
  Value Generate(Function function, std::span<const Value> arguments);
  std::optional<bool> SameById(const Operation& a, const Operation& b, const Id* row);
  std::optional<bool> KindById(const Operation& test, const Id* row);

  Context& context_;
  Arena& arena_;
  std::unique_ptr<Operation> root_;
  std::vector<Need> needs_;
  Variable only_ = kNoVariable;  // On which alone the value depends.
  Vector<Memo> memo_;
  uint64_t rows_seen_ = 0;
  uint64_t serial_ = 0;
};

// At most how much memory a call of `function` takes for its result and for temporary strings.
// REPLACE may take more, and reports that as it goes.
uint64_t ScratchBytes(Function function, std::span<const Value> arguments);

// One that the image does not have, and the same for the same arguments. It lies in the arena.
Value NewBlankNode(Context& context, uint64_t serial, std::string_view name);

}  // namespace ingot::sparql
