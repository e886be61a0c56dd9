#include "loader/parse/chunk.h"

#include <algorithm>

#include "base/bytes.h"
#include "base/units.h"

namespace ingot {
namespace {

constexpr size_t kLocalIdBytes = 3;
constexpr uint32_t kLocalIdMask = (1U << 8 * kLocalIdBytes) - 1;

// A block omits the graph, so that kPositions is 3, if all its statements are in the default graph.
template <size_t kPositions>
size_t Encode(std::span<const LocalStatement> statements, const uint32_t* local_ids, char* to) {
  for (const LocalStatement& statement : statements) {
    for (size_t position = 0; position < kPositions; ++position, to += kLocalIdBytes) {
      StoreAs(to, local_ids[statement[position]]);
    }
  }
  return statements.size() * kPositions * kLocalIdBytes;
}

template <size_t kPositions>
void Decode(const char* from, std::span<LocalStatement> statements) {
  for (LocalStatement& statement : statements) {
    statement[kGraph] = 0;
    for (size_t position = 0; position < kPositions; ++position, from += kLocalIdBytes) {
      statement[position] = LoadAs<uint32_t>(from) & kLocalIdMask;
    }
  }
}

}  // namespace

void ChunkWriter::Add(std::span<const LocalStatement> statements,
                      std::span<const uint32_t> local_ids) {
  block_.resize(kChunkBlockStatements * 4 * kLocalIdBytes + 1);
  while (!statements.empty()) {
    const auto block = statements.first(std::min(statements.size(), kChunkBlockStatements));
    uint32_t graphs = 0;
    for (const LocalStatement& statement : block) graphs |= statement[kGraph];
    const size_t bytes = graphs == 0 ? Encode<3>(block, local_ids.data(), block_.data())
                                     : Encode<4>(block, local_ids.data(), block_.data());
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
  if (block.size() == statements_.size() * 3 * kLocalIdBytes) {
    Decode<3>(block.data(), statements_);
  } else {
    CHECK(block.size() == statements_.size() * 4 * kLocalIdBytes);
    Decode<4>(block.data(), statements_);
  }
  blocks_.Next();
  return statements_;
}

}  // namespace ingot
