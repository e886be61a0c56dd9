#pragma once

// The execution model. A plan is a push-based pipeline of operators. Each operator consumes batches
// of solutions and adds rows to its output buffer, which calls the next operator when it is full.
// Some operators run child pipelines.

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "tools/query/run/context.h"

namespace ingot::sparql {

// A batch of solutions. Each is a row of Context::width() ids.
class SolutionBatch {
 public:
  explicit SolutionBatch(Context& context) : width_(context.width()), ids_(context.memory()) {}

  size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  Id* operator[](size_t row) { return ids_.data() + row * width_; }
  const Id* operator[](size_t row) const { return ids_.data() + row * width_; }

  // Appends a copy of `row`, which must not be in this batch. The result is valid until the next
  // row is added.
  Id* Add(const Id* row) {
    Id* const added = Extend();
    for (size_t i = 0, width = width_; i < width; ++i) added[i] = row[i];
    return added;
  }
  Id* AddEmpty() { return std::fill_n(Extend(), width_, kUnbound) - width_; }
  // Replaces all rows with a copy of `row`.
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

// Receives a batch, which it may modify. Returns false if it needs no more batches.
using Consumer = std::function<bool(SolutionBatch&)>;

// Collects an operator's rows into batches. Batches start small, so that the first solutions arrive
// at once and LIMIT stops early. They then grow, to amortize index seeks.
class OutputBuffer {
 public:
  OutputBuffer(Context& context, Consumer consumer)
      : context_(context), consumer_(std::move(consumer)), rows_(context) {}

  // Like SolutionBatch::Add. It may run later operators, which invalidates Values and term texts.
  Id* Add(const Id* row) {
    if (rows_.size() >= batch_rows_) [[unlikely]]
      FlushFull();
    return rows_.Add(row);
  }
  void DropLast() { rows_.DropLast(); }
  // Returns !done(), so that it can serve as a Consumer.
  bool AddAll(const SolutionBatch& rows);

  // Whether the consumer needs no more rows. Any further rows are ignored.
  bool done() const { return done_; }
  void Flush();
  // Flushes, and declares that the operator will add no more rows, whatever input follows.
  void Close();

 private:
  friend class Pipeline;

  void FlushFull();

  Context& context_;
  Consumer consumer_;
  SolutionBatch rows_;
  size_t batch_rows_ = 4;
  uint64_t batches_in_ = 0;
  bool done_ = false;
};

class Pipeline;

class Operator {
 public:
  virtual ~Operator() = default;

  // Called at the start of each run of the pipeline. `seed` is the pipeline's first input row.
  virtual void Begin(const Id* /*seed*/) {}
  // Consumes one batch of at most Context::batch_rows() rows, and may modify it.
  virtual void Consume(SolutionBatch& in, OutputBuffer& out) = 0;
  // Called after the last batch of a run. A blocking operator produces its rows here.
  virtual void Finish(OutputBuffer& /*out*/) {}

  virtual std::vector<const Pipeline*> children() const { return {}; }
};

class Pipeline {
 public:
  explicit Pipeline(Context& context) : context_(context) {}
  Pipeline(const Pipeline&) = delete;

  // `label` is the operator's line in --explain. Throws QueryTooComplex beyond kMaxPlanDepth.
  void Add(std::unique_ptr<Operator> op, std::string label);
  Operator* last() const { return entries_.empty() ? nullptr : entries_.back().op.get(); }

  // Pushes `input`, which may be modified, through the operators and into `consumer`. Returns false
  // if `consumer` did.
  bool Run(SolutionBatch& input, const Consumer& consumer);

  void Explain(std::string& out, size_t indent) const;

 private:
  struct Entry {
    std::unique_ptr<Operator> op;
    std::unique_ptr<OutputBuffer> output;
    std::string label;
  };

  bool Push(size_t index, SolutionBatch& rows);

  Context& context_;
  std::vector<Entry> entries_;
  size_t depth_ = 0;
  const Consumer* consumer_ = nullptr;
  bool consumer_wants_more_ = true;
};

[[noreturn]] void ThrowTooDeep();

// Binds `variable` to `id` in `row`. Returns false if it is already bound to a different term.
inline bool Unify(Id* row, Variable variable, Id id) {
  if (row[variable] == kUnbound) row[variable] = id;
  return row[variable] == id || id == kUnbound;
}

// Decodes the terms that `rows` bind to `variables`, so that TermStore::Text finds them cached.
void PrefetchTerms(Context& context, const SolutionBatch& rows,
                   const std::vector<Variable>& variables);

}  // namespace ingot::sparql
