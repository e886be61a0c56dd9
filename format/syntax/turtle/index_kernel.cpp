// The SIMD version of IndexBlocksScalar. Highway compiles it once for each instruction set.

#include "format/syntax/turtle/structural_index.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "format/syntax/turtle/index_kernel.cpp"
#include <hwy/foreach_target.h>
// This must follow foreach_target.h, which includes this file again for each target.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace ingot::turtle::HWY_NAMESPACE {

#if HWY_TARGET == HWY_SCALAR

void IndexBlocksSimd(const char* bytes, size_t first, size_t count, const IndexArrays& out,
                     std::vector<size_t>& suspects) {
  IndexBlocksScalar(bytes, first, count, out, suspects);
}

#else

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<uint8_t, kBlockBytes>;
using SignedTag = hn::RebindToSigned<Tag>;
using Bytes = hn::Vec<Tag>;
using Mask = hn::Mask<Tag>;

// A byte is in a class if the entries for both its high and its low nibble have the class's bit.
//   0x01 controls   0x02 "   0x04 \   0x08 DEL   0x10 space `   0x20 < > \ ^   0x40 { | }
alignas(16) constexpr uint8_t kDelimiterHigh[16] = {0x01, 0x01, 0x12, 0x20, 0, 0x24, 0x10, 0x48};
alignas(16) constexpr uint8_t kDelimiterLow[16] = {0x11, 0x01, 0x03, 0x01, 0x01, 0x01, 0x01, 0x01,
                                                   0x01, 0x01, 0x01, 0x41, 0x65, 0x41, 0x21, 0x09};
constexpr uint8_t kIriClasses = 0x77;
constexpr uint8_t kStringClasses = 0x0F;
//   0x01 digits   0x02 A-O a-o   0x04 P-Z p-z   0x08 _   0x10 -   0x20 space   0x40 tab LF CR
alignas(16) constexpr uint8_t kWordHigh[16] = {0x40, 0, 0x30, 0x01, 0x02, 0x0C, 0x02, 0x04};
alignas(16) constexpr uint8_t kWordLow[16] = {0x25, 0x07, 0x07, 0x07, 0x07, 0x07, 0x07, 0x07,
                                              0x07, 0x47, 0x46, 0x02, 0x02, 0x52, 0x02, 0x0A};
constexpr uint8_t kNameClasses = 0x1F;
constexpr uint8_t kSpaceClasses = 0x60;

HWY_INLINE Bytes Broadcast(uint8_t byte) { return hn::Set(Tag(), byte); }

HWY_INLINE Bytes Classify(Bytes bytes, const uint8_t* high, const uint8_t* low) {
  return hn::And(hn::TableLookupBytes(hn::LoadDup128(Tag(), high), hn::ShiftRight<4>(bytes)),
                 hn::TableLookupBytes(hn::LoadDup128(Tag(), low), hn::And(bytes, Broadcast(15))));
}

HWY_INLINE Mask InNone(Bytes classes, uint8_t wanted) {
  return hn::Eq(hn::And(classes, Broadcast(wanted)), Broadcast(0));
}

// No class uses the sign bit, and x86 compares signed bytes in one instruction.
HWY_INLINE Mask InAny(Bytes classes, uint8_t wanted) {
  const auto found = hn::BitCast(SignedTag(), hn::And(classes, Broadcast(wanted)));
  return hn::RebindMask(Tag(), hn::Gt(found, hn::Zero(SignedTag())));
}

// Returns whether any byte of the vector at `at`, given the three bytes before it, is invalid UTF-8
// or ends U+FFFE or U+FFFF.
HWY_INLINE bool HasIrregularByte(const uint8_t* at) {
  const Bytes byte = hn::LoadU(Tag(), at);
  const Bytes back1 = hn::LoadU(Tag(), at - 1);
  const Bytes back2 = hn::LoadU(Tag(), at - 2);
  const Bytes back3 = hn::LoadU(Tag(), at - 3);
  const Mask must_continue =
      hn::Or(hn::Or(hn::Gt(back1, Broadcast(0xBF)), hn::Gt(back2, Broadcast(0xDF))),
             hn::Gt(back3, Broadcast(0xEF)));
  Mask irregular = hn::Xor(must_continue, hn::Eq(hn::And(byte, Broadcast(0xC0)), Broadcast(0x80)));
  irregular = hn::Or(irregular, hn::Or(hn::Gt(byte, Broadcast(0xF4)),
                                       hn::Eq(hn::And(byte, Broadcast(0xFE)), Broadcast(0xC0))));
  // Detect overlong forms, surrogates, and code points above U+10FFFF.
  irregular =
      hn::Or(irregular, hn::And(hn::Eq(back1, Broadcast(0xE0)), hn::Lt(byte, Broadcast(0xA0))));
  irregular =
      hn::Or(irregular, hn::And(hn::Eq(back1, Broadcast(0xF0)), hn::Lt(byte, Broadcast(0x90))));
  irregular =
      hn::Or(irregular, hn::And(hn::Eq(back1, Broadcast(0xED)), hn::Gt(byte, Broadcast(0x9F))));
  irregular =
      hn::Or(irregular, hn::And(hn::Eq(back1, Broadcast(0xF4)), hn::Gt(byte, Broadcast(0x8F))));
  const Mask last_of_plane =
      hn::And(hn::Eq(back2, Broadcast(0xEF)), hn::Eq(back1, Broadcast(0xBF)));
  return !hn::AllFalse(Tag(),
                       hn::Or(irregular, hn::And(last_of_plane, hn::Gt(byte, Broadcast(0xBD)))));
}

HWY_INLINE bool BlockHasIrregularByte(const uint8_t* bytes) {
  bool irregular = false;
  for (size_t i = 0; i < kBlockBytes; i += hn::Lanes(Tag()))
    irregular |= HasIrregularByte(bytes + i);
  return irregular;
}

// Indexes up to 64 blocks. Returns a bit for each block that has a non-ASCII byte in it or in the
// three bytes before it.
template <IndexLevel kIndexLevel>
HWY_NOINLINE uint64_t IndexGroup(const uint8_t* at, size_t first, size_t count,
                                 const IndexArrays& out) {
  const Tag tag;
  const auto [iri, string, name, space] = out.stops;
  uint64_t* const lines_before = out.lines_before;
  uint64_t lines = lines_before[first];
  uint64_t beyond_ascii = 0;
  for (size_t block = first; block < first + count; ++block, at += kBlockBytes) {
    Bytes seen = hn::LoadU(tag, at - 3);
#pragma GCC unroll 4
    for (size_t i = 0; i < kBlockBytes; i += hn::Lanes(tag)) {
      const Bytes text = hn::LoadU(tag, at + i);
      const size_t byte = block * 8 + i / 8;
      const Bytes delimiters = Classify(text, kDelimiterHigh, kDelimiterLow);
      hn::StoreMaskBits(tag, InAny(delimiters, kIriClasses), iri + byte);
      hn::StoreMaskBits(tag, InAny(delimiters, kStringClasses), string + byte);
      if constexpr (kIndexLevel == IndexLevel::kAll) {
        const Bytes words = Classify(text, kWordHigh, kWordLow);
        hn::StoreMaskBits(tag, InNone(words, kNameClasses), name + byte);
        hn::StoreMaskBits(tag, InNone(words, kSpaceClasses), space + byte);
      }
      const Mask after_cr = hn::Eq(hn::LoadU(tag, at + i - 1), Broadcast('\r'));
      lines += hn::CountTrue(tag, hn::Or(hn::Eq(text, Broadcast('\r')),
                                         hn::AndNot(after_cr, hn::Eq(text, Broadcast('\n')))));
      seen = hn::Or(seen, text);
    }
    lines_before[block + 1] = lines;
    const auto high = hn::Lt(hn::BitCast(SignedTag(), seen), hn::Zero(SignedTag()));
    beyond_ascii |= uint64_t{!hn::AllFalse(SignedTag(), high)} << (block - first);
  }
  return beyond_ascii;
}

// Validating UTF-8 after each group keeps an unpredictable branch out of IndexGroup's loop.
void IndexBlocksSimd(const char* bytes, size_t first, size_t count, const IndexArrays& out,
                     std::vector<size_t>& suspects) {
  const auto index_group = out.level == IndexLevel::kAll ? IndexGroup<IndexLevel::kAll>
                                                         : IndexGroup<IndexLevel::kDelimiters>;
  for (size_t done = 0; done < count; done += 64) {
    const auto* group = reinterpret_cast<const uint8_t*>(bytes) + done * kBlockBytes;
    uint64_t blocks = index_group(group, first + done, HWY_MIN(count - done, 64), out);
    for (; blocks != 0; blocks &= blocks - 1) {
      const size_t block = __builtin_ctzll(blocks);
      if (BlockHasIrregularByte(group + block * kBlockBytes))
        suspects.push_back(first + done + block);
    }
  }
}

#endif

}  // namespace ingot::turtle::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ingot::turtle {

HWY_EXPORT(IndexBlocksSimd);

void IndexBlocks(const char* bytes, size_t first, size_t count, const IndexArrays& out,
                 std::vector<size_t>& suspects) {
  HWY_DYNAMIC_DISPATCH(IndexBlocksSimd)(bytes, first, count, out, suspects);
}

}  // namespace ingot::turtle
#endif
