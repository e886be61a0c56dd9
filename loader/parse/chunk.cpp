#include "loader/parse/chunk.h"

#include <algorithm>

#include "base/bytes.h"
#include "base/units.h"

namespace ingot {
namespace {

constexpr size_t kRankBytes = 3;
constexpr uint32_t kRankMask = (1U << 8 * kRankBytes) - 1;

// A block whose statements are all in the default graph has three ranks to each, others four.
template <size_t kPlaces>
size_t Encode(std::span<const LocalStatement> statements, const uint32_t* ranks, char* to) {
  for (const LocalStatement& statement : statements) {
    for (size_t place = 0; place < kPlaces; ++place, to += kRankBytes) {
      StoreAs(to, ranks[statement[place]]);
    }
  }
  return statements.size() * kPlaces * kRankBytes;
}

template <size_t kPlaces>
void Decode(const char* from, std::span<LocalStatement> statements) {
  for (LocalStatement& statement : statements) {
    statement[kGraph] = 0;
    for (size_t place = 0; place < kPlaces; ++place, from += kRankBytes) {
      statement[place] = LoadAs<uint32_t>(from) & kRankMask;
    }
  }
}

}  // namespace

void ChunkWriter::Add(std::span<const LocalStatement> statements, std::span<const uint32_t> ranks) {
  block_.resize(kChunkBlockStatements * 4 * kRankBytes + 1);
  while (!statements.empty()) {
    const auto block = statements.first(std::min(statements.size(), kChunkBlockStatements));
    uint32_t graphs = 0;
    for (const LocalStatement& statement : block) graphs |= statement[kGraph];
    const size_t bytes = graphs == 0 ? Encode<3>(block, ranks.data(), block_.data())
                                     : Encode<4>(block, ranks.data(), block_.data());
    blocks_.Add("", block.size(), {block_.data(), bytes});
    statements = statements.subspan(block.size());
  }
}

ChunkReader::ChunkReader(FileSystem& files, const Chunk& chunk)
    : table_(files, chunk.statements), blocks_(table_, 256 * kKiB) {
  Rewind();
}

std::span<const LocalStatement> ChunkReader::Next() {
  if (blocks_.AtEnd()) return {};
  const std::string_view block = blocks_.Read();
  statements_.resize(blocks_.entry().items);
  if (block.size() == statements_.size() * 3 * kRankBytes) {
    Decode<3>(block.data(), statements_);
  } else {
    CHECK(block.size() == statements_.size() * 4 * kRankBytes);
    Decode<4>(block.data(), statements_);
  }
  blocks_.Next();
  return statements_;
}

}  // namespace ingot
