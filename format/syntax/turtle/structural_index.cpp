#include "format/syntax/turtle/structural_index.h"

#include <algorithm>

#include "format/rdf/iri.h"
#include "format/rdf/utf8.h"

namespace ingot::turtle {
namespace {

constexpr size_t kLookBehind = 3;
// The number of all-ones words after the last block, for searches that start past the end.
constexpr size_t kGuardWords = 4;
constexpr size_t kMaxRetainedWords = 1 << 16;

bool IsAscii(char c) { return static_cast<uint8_t>(c) < 0x80; }

bool EndsLine(char previous, char c) { return c == '\r' || (c == '\n' && previous != '\r'); }

bool IsIrregular(std::string_view text, size_t at) {
  if (IsAscii(text[at])) return false;
  size_t lead = at;
  while (lead > 0 && at - lead < kLookBehind && IsContinuationByte(text[lead])) --lead;
  const auto [code, size] = DecodeUtf8(text.substr(lead));
  return lead + size <= at || (lead == at && (code == 0xFFFE || code == 0xFFFF));
}

}  // namespace

void IndexBlocksScalar(const char* bytes, size_t first, size_t count, const IndexArrays& out,
                       std::vector<size_t>& suspects) {
  for (size_t block = first; block < first + count; ++block, bytes += kBlockBytes) {
    std::array<uint64_t, kStopKinds> words{};
    uint64_t lines = out.lines_before[block];
    for (int i = 0; i < int{kBlockBytes}; ++i) {
      const char c = bytes[i];
      const bool control = static_cast<uint8_t>(c) < 0x20 || c == 0x7F;
      words[kIriStop] |= uint64_t{IsForbiddenInIri(c)} << i;
      words[kStringStop] |= uint64_t{control || c == '"' || c == '\\'} << i;
      words[kNameStop] |= uint64_t{!IsPlainNameByte(c)} << i;
      words[kSpaceStop] |= uint64_t{c != ' ' && c != '\t' && c != '\r' && c != '\n'} << i;
      lines += EndsLine(bytes[i - 1], c) ? 1 : 0;
    }
    for (size_t kind = 0; kind < kStopKinds; ++kind) {
      std::memcpy(out.stops[kind] + block * 8, &words[kind], 8);
    }
    out.lines_before[block + 1] = lines;
    if (!std::all_of(bytes - kLookBehind, bytes + kBlockBytes, IsAscii)) suspects.push_back(block);
  }
}

void StructuralIndex::Build(std::string_view text, IndexLevel level, IndexKernel* kernel) {
  text_ = text;
  arrays_.level = level;
  // The last block is never full, so it reveals a character truncated by the end of the text.
  const size_t last = text.size() / kBlockBytes;
  const size_t words = last + 1 + kGuardWords;
  if (storage_.size() < words * (kStopKinds + 1)) storage_.resize(words * (kStopKinds + 1));
  for (size_t kind = 0; kind < kStopKinds; ++kind) {
    uint64_t* const start = &storage_[kind * words];
    std::fill_n(start + last + 1, kGuardWords, ~uint64_t{0});
    arrays_.stops[kind] = reinterpret_cast<uint8_t*>(start);
  }
  arrays_.lines_before = &storage_[kStopKinds * words];
  arrays_.lines_before[0] = 0;

  suspects_.clear();
  IndexPaddedBlock(0, kernel);
  if (last > 1) kernel(text.data() + kBlockBytes, 1, last - 1, arrays_, suspects_);
  if (last > 0) IndexPaddedBlock(last, kernel);
  for (const size_t block : suspects_) IndexIrregularBytes(block);
}

// Indexes a copy of the block that is padded with NULs, which are stops of every kind.
void StructuralIndex::IndexPaddedBlock(size_t block, IndexKernel* kernel) {
  std::array<char, kLookBehind + kBlockBytes> copy{};
  const size_t behind = block == 0 ? 0 : kLookBehind;
  text_.copy(&copy[kLookBehind - behind], behind + kBlockBytes, block * kBlockBytes - behind);
  kernel(&copy[kLookBehind], block, 1, arrays_, suspects_);
}

// An invalid sequence that was detected in the block may extend beyond it on either side.
void StructuralIndex::IndexIrregularBytes(size_t block) {
  const size_t end = std::min((block + 1) * kBlockBytes + kLookBehind, text_.size());
  for (size_t at = block == 0 ? 0 : block * kBlockBytes - kLookBehind; at < end; ++at) {
    if (!IsIrregular(text_, at)) continue;
    for (const StopKind kind : {kIriStop, kStringStop}) {
      arrays_.stops[kind][at / 8] |= static_cast<uint8_t>(1 << (at % 8));
    }
  }
}

uint64_t StructuralIndex::LineEndsBefore(size_t at) const {
  uint64_t lines = arrays_.lines_before[at / kBlockBytes];
  for (size_t i = at - at % kBlockBytes; i < at; ++i) {
    lines += EndsLine(i == 0 ? '\0' : text_[i - 1], text_[i]) ? 1 : 0;
  }
  return lines;
}

void StructuralIndex::Shrink() {
  if (storage_.size() > kMaxRetainedWords) *this = StructuralIndex();
}

}  // namespace ingot::turtle
