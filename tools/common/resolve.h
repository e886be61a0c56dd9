#pragma once

// From ids to terms, for any number of statements, in fixed memory and in near-linear time.

#include <functional>

#include "format/image/image.h"
#include "runtime/workspace.h"
#include "tools/common/selection.h"
#include "tools/common/term_store.h"

namespace ingot {

enum class Resolution : uint8_t {
  kCheapest,
  kWhole,    // The dictionary is decoded once, and kept. As kBatches if it does not fit.
  kBatches,  // Each batch of rows picks its terms from the dictionary, in the order of their ids.
  kJoin,     // One pass over the dictionary writes each batch's terms to temporary files.
};

struct ResolveOptions {
  uint64_t memory_bytes = 0;  // At least LeastResolveBytes, and at most Job::memory().
  // Tests set these, so that small images take every path. They never change a result.
  Resolution resolution = Resolution::kCheapest;
  uint64_t max_batch_rows = uint64_t{1} << 27;
  Tuning tuning;
};

// Enough for any image whose statements each hold at most two terms of its largest size.
uint64_t LeastResolveBytes(const Image& image);
// Enough for any statements of the image.
uint64_t MostResolveBytes(const Image& image);

// Cuts the rows of `selection` into batches, and calls `visit(from, to, terms)` for each, in order
// and on the calling thread. `terms` has the terms of the selected statements from row `from` to
// `to`, and of the one in the row before. `visit` may use the job's threads.
// Throws DamageError, Interrupted, and Error if one statement does not fit in the memory. The
// error names the --memory for what the caller has passed to Job::ExpectMemoryNeed.
void ResolveTerms(Job& job, const Image& image, const Selection& selection,
                  const ResolveOptions& options,
                  const std::function<void(uint64_t, uint64_t, const TermStore&)>& visit);

}  // namespace ingot
