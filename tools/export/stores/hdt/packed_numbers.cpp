#include "tools/export/stores/hdt/packed_numbers.h"

#include "base/table/block_cursor.h"

namespace ingot::hdt {
namespace {

void CopyPackedBits(Job& job, const Table& packed, Encoder& out) {
  const TableReader reader(job.files(), packed);
  BlockCursor blocks(reader, 256 * kKiB);
  for (blocks.SeekOrdinal(0); !blocks.AtEnd(); blocks.Next()) {
    job.progress().ThrowIfStopRequested();
    out.WriteBits(blocks.Read(), blocks.entry().items);
    job.progress().Advance(blocks.entry().items);
  }
  out.EndData();
}

}  // namespace

Table NumberPacker::Finish() && {
  const uint64_t bits = 64 * words_.size() + word_bits_;
  words_.push_back(word_);
  if (bits > 0) WriteBlock(bits);
  return std::move(blocks_).Finish();
}

void NumberPacker::WriteBlock(uint64_t bits) {
  blocks_.Add("", bits,
              {reinterpret_cast<const char*>(words_.data()), words_.size() * sizeof(uint64_t)});
  words_.clear();
}

void WriteBitmap(Job& job, const Table& packed, Encoder& out) {
  out.BeginBitmap(packed.items());
  CopyPackedBits(job, packed, out);
}

void WriteSequence(Job& job, const Table& packed, unsigned width, Encoder& out) {
  out.BeginSequence(width == 0 ? 0 : packed.items() / width, width);
  CopyPackedBits(job, packed, out);
}

}  // namespace ingot::hdt
