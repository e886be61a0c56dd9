#pragma once

// The join strategy of ResolveTerms, for a dictionary that is much larger than memory.

#include <vector>

#include "format/image/image.h"
#include "runtime/workspace.h"
#include "tools/common/term_store.h"

namespace ingot {

// Joins the ids of many batches with the dictionary in one pass. A batch is a range of statements
// whose terms are resolved together, and separate lookups would read most of the dictionary for
// each. First, the ids that each batch requests are written to a table. Then each range of the
// dictionary that fits in memory is decoded once, and the requested terms are written to a table
// for that range, ordered by batch.
class TermJoin {
 public:
  TermJoin(Job& job, const Image& image, const Tuning& tuning)
      : image_(image), workspace_(job, tuning) {}

  // Calls `ids` once for each batch, in order, on this thread. `ids` returns strictly ascending
  // ids, and may reuse its buffer and use the job's threads.
  void WriteRequests(uint64_t batches, const std::function<std::span<const Id>(uint64_t)>& ids);
  // Each of the `workers` may use `worker_bytes` for terms. Requires: WriteRequests was called.
  void JoinWithDictionary(size_t workers, uint64_t worker_bytes);
  // Inserts the terms of the ids that were selected with `store.ResetForSelectedIds`. It stops
  // early if the store fills, so check `store.overflowed()`.
  // Requires: JoinWithDictionary was called, and `batch` requested all of those terms.
  void Fill(uint64_t batch, TermStore& store, size_t workers) const;

 private:
  // The requested terms with ids in [first, end). Each string of `matches` is a batch number
  // followed by a term, and its tag is the term's id.
  struct JoinedRange {
    Id first = 0;
    Id end = 0;
    Table matches;

    static auto Fields(auto& self) { return std::tie(self.first, self.end, self.matches); }
  };

  std::vector<JoinedRange> JoinIds(Id first, Id end, uint64_t memory_bytes, Task& task) const;
  Table WriteMatches(Id first, std::span<const uint64_t> starts, const char* text,
                     Task& task) const;

  const Image& image_;
  Workspace workspace_;
  uint64_t batches_ = 0;
  Table requests_;  // Rows of (batch, id).
  std::vector<JoinedRange> ranges_;
};

}  // namespace ingot
