#pragma once

// A plan is a pipeline of steps. Each step takes batches of solutions and adds solutions to its
// output, which runs the next step whenever it has a batch. Some steps have pipelines of their own.

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "tools/query/run/context.h"

namespace ingot::sparql {

// Solutions, each Context::width ids.
class Solutions {
 public:
  explicit Solutions(Context& context) : width_(context.width()), ids_(context.memory()) {}

  size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  Id* operator[](size_t row) { return ids_.data() + row * width_; }
  const Id* operator[](size_t row) const { return ids_.data() + row * width_; }

  // Adds a copy of `row`, which is not one of these. The result is valid until the next is added.
  Id* Add(const Id* row) {
    Id* const added = Extend();
    for (size_t i = 0, width = width_; i < width; ++i) added[i] = row[i];
    return added;
  }
  Id* AddEmpty() { return std::fill_n(Extend(), width_, kUnbound) - width_; }
  // Leaves only a copy of `row`.
  Id* Assign(const Id* row) {
    Clear();
    return Add(row);
  }
  void DropLast() { --size_; }
  void Truncate(size_t size) { size_ = size; }
  void Clear() { size_ = 0; }

 private:
  Id* Extend() {
    if (size_ == capacity_) [[unlikely]]
      Grow();
    return (*this)[size_++];
  }
  void Grow();

  size_t width_;
  size_t size_ = 0;
  size_t capacity_ = 0;
  Vector<Id> ids_;
};

// May change the batch. Returns whether it wants more.
using Consumer = std::function<bool(Solutions&)>;

// Batches start small, so that the first solutions come at once and LIMIT stops early, and grow,
// so that later ones share their seeks.
class Output {
 public:
  Output(Context& context, Consumer consumer)
      : context_(context), consumer_(std::move(consumer)), rows_(context) {}

  // As in Solutions. Since it may run later steps, no Value or text of a term outlives it.
  Id* Add(const Id* row) {
    if (rows_.size() >= batch_rows_) [[unlikely]]
      FlushFull();
    return rows_.Add(row);
  }
  void DropLast() { rows_.DropLast(); }
  // Returns !done(), to serve as a Consumer.
  bool AddAll(const Solutions& rows);

  // Whether no more is wanted. What is added then is ignored.
  bool done() const { return done_; }
  void Flush();
  // Says that the step will add no more, whatever comes.
  void Close();

 private:
  friend class Pipeline;

  void FlushFull();

  Context& context_;
  Consumer consumer_;
  Solutions rows_;
  size_t batch_rows_ = 4;
  uint64_t batches_in_ = 0;
  bool done_ = false;
};

class Pipeline;

class Step {
 public:
  virtual ~Step() = default;

  // Starts a run. `seed` is the first solution that the pipeline is given.
  virtual void Begin(const Id* /*seed*/) {}
  // May change `in`, which has at most Context::batch_rows.
  virtual void Apply(Solutions& in, Output& out) = 0;
  // After the last batch of a run.
  virtual void Finish(Output& /*out*/) {}

  virtual std::vector<const Pipeline*> inner() const { return {}; }
};

class Pipeline {
 public:
  explicit Pipeline(Context& context) : context_(context) {}
  Pipeline(const Pipeline&) = delete;

  // `label` is for --explain. Throws QueryTooComplex beyond kMaxPlanDepth.
  void Add(std::unique_ptr<Step> step, std::string label);
  Step* last() const { return stages_.empty() ? nullptr : stages_.back().step.get(); }

  // Gives `consumer` what the steps make of `input`, which they may change. False if it declined.
  bool Run(Solutions& input, const Consumer& consumer);

  void Explain(std::string& out, size_t indent) const;

 private:
  struct Stage {
    std::unique_ptr<Step> step;
    std::unique_ptr<Output> output;
    std::string label;
  };

  bool Feed(size_t stage, Solutions& rows);

  Context& context_;
  std::vector<Stage> stages_;
  size_t depth_ = 0;
  const Consumer* consumer_ = nullptr;
  bool wanted_ = true;
};

[[noreturn]] void ThrowTooDeep();

// Gives `variable` the value `id` in `row`. False if it has another.
inline bool Unify(Id* row, Variable variable, Id id) {
  if (row[variable] == kUnbound) row[variable] = id;
  return row[variable] == id || id == kUnbound;
}

// Decodes the terms that `variables` have in `rows`, for Terms::Text.
void FetchTerms(Context& context, const Solutions& rows, const std::vector<Variable>& variables);

}  // namespace ingot::sparql
