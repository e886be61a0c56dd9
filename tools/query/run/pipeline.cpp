#include "tools/query/run/pipeline.h"

#include <bit>

#include "base/units.h"
#include "tools/query/common/query_limits.h"

namespace ingot::sparql {

void SolutionBatch::Grow() {
  const size_t capacity = std::max<size_t>(2 * capacity_, 1);
  ids_.resize(capacity * width_);
  capacity_ = capacity;
}

bool OutputBuffer::AddAll(const SolutionBatch& rows) {
  for (size_t i = 0; i < rows.size() && !done_; ++i) Add(rows[i]);
  return !done_;
}

void OutputBuffer::Flush() {
  context_.Tick(rows_.size());
  if (!done_ && !rows_.empty()) done_ = !consumer_(rows_);
  rows_.Clear();
}

void OutputBuffer::FlushFull() {
  Flush();
  batch_rows_ = std::min(4 * batch_rows_, context_.batch_rows());
}

void OutputBuffer::Close() {
  Flush();
  done_ = true;
}

void Pipeline::Add(std::unique_ptr<Operator> op, std::string label) {
  size_t child_depth = 0;
  for (const Pipeline* child : op->children()) child_depth = std::max(child_depth, child->depth_);
  if ((depth_ += child_depth + 1) > kMaxPlanDepth) ThrowTooDeep();
  const size_t next = entries_.size() + 1;
  entries_.push_back({std::move(op),
                      std::make_unique<OutputBuffer>(
                          context_, [this, next](SolutionBatch& rows) { return Push(next, rows); }),
                      std::move(label)});
}

bool Pipeline::Push(size_t index, SolutionBatch& rows) {
  if (index == entries_.size()) return consumer_wants_more_ = (*consumer_)(rows);
  OutputBuffer& out = *entries_[index].output;
  entries_[index].op->Consume(rows, out);
  // Flushing after 1, 2, 4, ... input batches bounds the latency of a selective operator: a row
  // waits at most as long as it took to find.
  if (std::has_single_bit(++out.batches_in_)) out.Flush();
  return !out.done();
}

bool Pipeline::Run(SolutionBatch& input, const Consumer& consumer) {
  if (input.empty()) return true;
  context_.Tick(entries_.size());
  consumer_ = &consumer;
  consumer_wants_more_ = true;
  for (const Entry& entry : entries_) {
    entry.output->rows_.Clear();
    entry.output->done_ = false;
    entry.op->Begin(input[0]);
  }
  Push(0, input);
  for (const Entry& entry : entries_) {
    if (!consumer_wants_more_) break;
    if (!entry.output->done()) entry.op->Finish(*entry.output);
    entry.output->Flush();
  }
  return consumer_wants_more_;
}

void Pipeline::Explain(std::string& out, size_t indent) const {
  for (const Entry& entry : entries_) {
    out.append(indent, ' ').append(entry.label) += '\n';
    const std::vector<const Pipeline*> children = entry.op->children();
    for (const Pipeline* pipeline : children) {
      if (pipeline != children.front()) out.append(indent, ' ').append("or\n");
      pipeline->Explain(out, indent + 2);
    }
  }
}

void ThrowTooDeep() {
  throw QueryTooComplex("the query exceeds the limit of " + FormatCount(kMaxPlanDepth) +
                        " consecutive operators");
}

void PrefetchTerms(Context& context, const SolutionBatch& rows,
                   const std::vector<Variable>& variables) {
  TermStore& terms = context.terms();
  terms.EvictIfFull();
  for (const Variable variable : variables) {
    for (size_t i = 0; i < rows.size(); ++i) terms.Request(rows[i][variable]);
  }
  terms.DecodeRequested();
}

}  // namespace ingot::sparql
