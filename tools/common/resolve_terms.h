#pragma once

// Decodes the ids of any number of statements into terms, in bounded memory and near-linear time.

#include <functional>

#include "format/image/image.h"
#include "runtime/workspace.h"
#include "tools/common/selection.h"
#include "tools/common/term_store.h"

namespace ingot {

enum class ResolveStrategy : uint8_t {
  kAutomatic,       // Chooses one of the others by estimated cost.
  kFullDictionary,  // Decodes the dictionary into memory if it fits, or else uses kBatchLookup.
  kBatchLookup,     // Looks up the terms of each batch of rows in the dictionary, in id order.
  kJoin,            // Writes each batch's terms to disk, in one pass over the dictionary.
};

struct ResolveOptions {
  uint64_t memory_bytes = 0;  // At least MinResolveBytes, and at most Job::memory().
  // Tests set the remaining fields to exercise every path on small images. They never change a
  // result.
  ResolveStrategy strategy = ResolveStrategy::kAutomatic;
  uint64_t max_batch_rows = uint64_t{1} << 27;
  Tuning tuning;
};

// Returns enough memory if no statement has more than two terms of the image's largest size.
uint64_t MinResolveBytes(const Image& image);
// Returns enough memory for any statement of the image.
uint64_t MaxResolveBytes(const Image& image);

// Divides the rows of `selection` into batches, and calls `visit(from, to, terms)` for each, in
// order and on the calling thread. `terms` has the terms of the selected statements in the rows
// [from, to) and in the preceding row, except for an `inferred_graph` that is not in the
// dictionary. `visit` may use the job's threads.
//
// Throws DamageError or Interrupted, or Error if a single statement does not fit in memory. The
// --memory that the Error advises also covers what the caller passed to Job::ExpectMemoryNeed.
void ResolveTerms(Job& job, const Image& image, const Selection& selection,
                  const ResolveOptions& options,
                  const std::function<void(uint64_t, uint64_t, const TermStore&)>& visit);

}  // namespace ingot
