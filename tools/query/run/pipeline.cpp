#include "tools/query/run/pipeline.h"

#include <bit>

#include "base/units.h"
#include "tools/query/query_limits.h"

namespace ingot::sparql {

void Solutions::Grow() {
  const size_t capacity = std::max<size_t>(2 * capacity_, 1);
  ids_.resize(capacity * width_);
  capacity_ = capacity;
}

bool Output::AddAll(const Solutions& rows) {
  for (size_t i = 0; i < rows.size() && !done_; ++i) Add(rows[i]);
  return !done_;
}

void Output::Flush() {
  context_.Tick(rows_.size());
  if (!done_ && !rows_.empty()) done_ = !consumer_(rows_);
  rows_.Clear();
}

void Output::FlushFull() {
  Flush();
  batch_rows_ = std::min(4 * batch_rows_, context_.batch_rows());
}

void Output::Close() {
  Flush();
  done_ = true;
}

void Pipeline::Add(std::unique_ptr<Step> step, std::string label) {
  size_t inner_depth = 0;
  for (const Pipeline* inner : step->inner()) inner_depth = std::max(inner_depth, inner->depth_);
  if ((depth_ += inner_depth + 1) > kMaxPlanDepth) ThrowTooDeep();
  const size_t next = stages_.size() + 1;
  stages_.push_back({std::move(step),
                     std::make_unique<Output>(
                         context_, [this, next](Solutions& rows) { return Feed(next, rows); }),
                     std::move(label)});
}

bool Pipeline::Feed(size_t stage, Solutions& rows) {
  if (stage == stages_.size()) return wanted_ = (*consumer_)(rows);
  Output& out = *stages_[stage].output;
  stages_[stage].step->Apply(rows, out);
  // A rare solution then waits at most as long again as it took to find.
  if (std::has_single_bit(++out.batches_in_)) out.Flush();
  return !out.done();
}

bool Pipeline::Run(Solutions& input, const Consumer& consumer) {
  if (input.empty()) return true;
  context_.Tick(stages_.size());
  consumer_ = &consumer;
  wanted_ = true;
  for (const Stage& stage : stages_) {
    stage.output->rows_.Clear();
    stage.output->done_ = false;
    stage.step->Begin(input[0]);
  }
  Feed(0, input);
  for (const Stage& stage : stages_) {
    if (!wanted_) break;
    if (!stage.output->done()) stage.step->Finish(*stage.output);
    stage.output->Flush();
  }
  return wanted_;
}

void Pipeline::Explain(std::string& out, size_t indent) const {
  for (const Stage& stage : stages_) {
    out.append(indent, ' ').append(stage.label) += '\n';
    const std::vector<const Pipeline*> inner = stage.step->inner();
    for (const Pipeline* pipeline : inner) {
      if (pipeline != inner.front()) out.append(indent, ' ').append("or\n");
      pipeline->Explain(out, indent + 2);
    }
  }
}

void ThrowTooDeep() {
  throw QueryTooComplex("the query passes the limit of " + FormatCount(kMaxPlanDepth) +
                        " steps one after another");
}

void FetchTerms(Context& context, const Solutions& rows, const std::vector<Variable>& variables) {
  Terms& terms = context.terms();
  terms.MakeRoom();
  for (const Variable variable : variables) {
    for (size_t i = 0; i < rows.size(); ++i) terms.Want(rows[i][variable]);
  }
  terms.Fetch();
}

}  // namespace ingot::sparql
