#pragma once

#include <vector>

#include "format/image/image.h"
#include "runtime/workspace.h"
#include "tools/common/term_store.h"

namespace ingot {

// Hands the dictionary's terms out to batches, for when each batch would otherwise read most of
// the dictionary. The batches ask for their ids; then each stretch of the dictionary that fits in
// memory is decoded once, and writes one table of what each batch asked of it.
class TermJoin {
 public:
  TermJoin(Job& job, const Image& image, const Tuning& tuning)
      : image_(image), workspace_(job, tuning) {}

  // `ids(batch)` gives the ids of each batch in turn, strictly ascending. It may use the threads.
  void Ask(uint64_t batches, const std::function<std::span<const Id>(uint64_t)>& ids);
  // Requires: Ask was called. Each of the `workers` gets `worker_bytes` for terms.
  void Answer(size_t workers, uint64_t worker_bytes);
  // Puts the terms that `store` expects until it overflows.
  // Requires: Answer was called, and `batch` asked for all of them.
  void Fill(uint64_t batch, TermStore& store, size_t workers) const;

 private:
  // Each string is a batch's number and then a term, and its tag is the term's id.
  struct ScanRange {
    Id first = 0;
    Id end = 0;
    Table answers;

    static auto Fields(auto& self) { return std::tie(self.first, self.end, self.answers); }
  };

  std::vector<ScanRange> AnswerIds(Id first, Id end, uint64_t memory_bytes, Task& task) const;
  Table WriteAnswers(Id first, std::span<const uint64_t> starts, const char* text,
                     Task& task) const;

  const Image& image_;
  Workspace workspace_;
  uint64_t batches_ = 0;
  Table questions_;  // Rows (batch, id).
  std::vector<ScanRange> stretches_;
};

}  // namespace ingot
