#pragma once

// Bit-packs the numbers of HDT's sequences and bitmaps into temporary tables, so that tasks can
// encode parts of them in parallel. Each bit counts as an item of its table, and the tables of
// consecutive parts can be concatenated.

#include <vector>

#include "base/job.h"
#include "base/table/block_writer.h"
#include "tools/export/stores/hdt/encoder.h"

namespace ingot::hdt {

// Not thread-safe.
class NumberPacker {
 public:
  // Requires: `width` is below 64.
  NumberPacker(NewFile new_file, unsigned width) : blocks_(std::move(new_file)), width_(width) {}

  // Requires: `value` fits in the width.
  void Add(uint64_t value) {
    word_ |= value << word_bits_;
    word_bits_ += width_;
    if (word_bits_ < 64) return;
    words_.push_back(word_);
    word_bits_ -= 64;
    word_ = value >> (width_ - word_bits_);
    if (words_.size() == kBlockWords) WriteBlock(64 * kBlockWords);
  }

  [[nodiscard]] Table Finish() &&;

 private:
  static constexpr size_t kBlockWords = 8192;

  void WriteBlock(uint64_t bits);

  BlockWriter blocks_;
  unsigned width_;
  std::vector<uint64_t> words_;
  uint64_t word_ = 0;
  unsigned word_bits_ = 0;
};

// Both write a whole bitmap or sequence, and advance the progress by the table's items.
void WriteBitmap(Job& job, const Table& packed, Encoder& out);
void WriteSequence(Job& job, const Table& packed, unsigned width, Encoder& out);

}  // namespace ingot::hdt
