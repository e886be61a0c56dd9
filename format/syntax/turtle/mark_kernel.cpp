// The vector twin of MarkBlocksPlainly, compiled once for each instruction set.

#include "format/syntax/turtle/marks.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "format/syntax/turtle/mark_kernel.cpp"
#include <hwy/foreach_target.h>
// After foreach_target.h, which includes this file again for each target.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace ingot::turtle::HWY_NAMESPACE {

#if HWY_TARGET == HWY_SCALAR

void MarkVectors(const char* bytes, size_t first, size_t count, const MarkArrays& out,
                 std::vector<size_t>& suspects) {
  MarkBlocksPlainly(bytes, first, count, out, suspects);
}

#else

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<uint8_t, kBlockBytes>;
using SignedTag = hn::RebindToSigned<Tag>;
using Bytes = hn::Vec<Tag>;
using Mask = hn::Mask<Tag>;

// A byte is in a class if the entries for its high and its low four bits both have the class's bit.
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

HWY_INLINE Bytes All(uint8_t byte) { return hn::Set(Tag(), byte); }

HWY_INLINE Bytes Classify(Bytes bytes, const uint8_t* high, const uint8_t* low) {
  return hn::And(hn::TableLookupBytes(hn::LoadDup128(Tag(), high), hn::ShiftRight<4>(bytes)),
                 hn::TableLookupBytes(hn::LoadDup128(Tag(), low), hn::And(bytes, All(15))));
}

HWY_INLINE Mask InNone(Bytes classes, uint8_t wanted) {
  return hn::Eq(hn::And(classes, All(wanted)), All(0));
}

// No class has the sign bit, and x86 compares signed bytes in one step.
HWY_INLINE Mask InAny(Bytes classes, uint8_t wanted) {
  const auto found = hn::BitCast(SignedTag(), hn::And(classes, All(wanted)));
  return hn::RebindMask(Tag(), hn::Gt(found, hn::Zero(SignedTag())));
}

// Whether a byte at `at`, given the three before it, is not UTF-8 or ends U+FFFE or U+FFFF.
HWY_INLINE bool HasOddByte(const uint8_t* at) {
  const Bytes byte = hn::LoadU(Tag(), at);
  const Bytes back1 = hn::LoadU(Tag(), at - 1);
  const Bytes back2 = hn::LoadU(Tag(), at - 2);
  const Bytes back3 = hn::LoadU(Tag(), at - 3);
  const Mask must_continue =
      hn::Or(hn::Or(hn::Gt(back1, All(0xBF)), hn::Gt(back2, All(0xDF))), hn::Gt(back3, All(0xEF)));
  Mask odd = hn::Xor(must_continue, hn::Eq(hn::And(byte, All(0xC0)), All(0x80)));
  odd = hn::Or(odd, hn::Or(hn::Gt(byte, All(0xF4)), hn::Eq(hn::And(byte, All(0xFE)), All(0xC0))));
  // Overlong forms, surrogates, and what is beyond U+10FFFF.
  odd = hn::Or(odd, hn::And(hn::Eq(back1, All(0xE0)), hn::Lt(byte, All(0xA0))));
  odd = hn::Or(odd, hn::And(hn::Eq(back1, All(0xF0)), hn::Lt(byte, All(0x90))));
  odd = hn::Or(odd, hn::And(hn::Eq(back1, All(0xED)), hn::Gt(byte, All(0x9F))));
  odd = hn::Or(odd, hn::And(hn::Eq(back1, All(0xF4)), hn::Gt(byte, All(0x8F))));
  const Mask last_of_plane = hn::And(hn::Eq(back2, All(0xEF)), hn::Eq(back1, All(0xBF)));
  return !hn::AllFalse(Tag(), hn::Or(odd, hn::And(last_of_plane, hn::Gt(byte, All(0xBD)))));
}

HWY_NOINLINE void CheckUtf8(const uint8_t* bytes, size_t block, std::vector<size_t>& suspects) {
  bool odd = false;
  for (size_t i = 0; i < kBlockBytes; i += hn::Lanes(Tag())) odd |= HasOddByte(bytes + i);
  if (odd) suspects.push_back(block);
}

void MarkVectors(const char* bytes, size_t first, size_t count, const MarkArrays& out,
                 std::vector<size_t>& suspects) {
  const Tag tag;
  const auto [iri, string, name, space] = out.stops;
  uint64_t* const lines_before = out.lines_before;
  uint64_t lines = lines_before[first];
  const auto* at = reinterpret_cast<const uint8_t*>(bytes);
  for (size_t block = first; block < first + count; ++block, at += kBlockBytes) {
    Bytes seen = hn::LoadU(tag, at - 3);
    HWY_UNROLL(4)
    for (size_t i = 0; i < kBlockBytes; i += hn::Lanes(tag)) {
      const Bytes text = hn::LoadU(tag, at + i);
      const Bytes delimiters = Classify(text, kDelimiterHigh, kDelimiterLow);
      const Bytes words = Classify(text, kWordHigh, kWordLow);
      const size_t byte = block * 8 + i / 8;
      hn::StoreMaskBits(tag, InAny(delimiters, kIriClasses), iri + byte);
      hn::StoreMaskBits(tag, InAny(delimiters, kStringClasses), string + byte);
      hn::StoreMaskBits(tag, InNone(words, kNameClasses), name + byte);
      hn::StoreMaskBits(tag, InNone(words, kSpaceClasses), space + byte);
      const Mask after_cr = hn::Eq(hn::LoadU(tag, at + i - 1), All('\r'));
      lines += hn::CountTrue(
          tag, hn::Or(hn::Eq(text, All('\r')), hn::AndNot(after_cr, hn::Eq(text, All('\n')))));
      seen = hn::Or(seen, text);
    }
    lines_before[block + 1] = lines;
    const auto beyond_ascii = hn::Lt(hn::BitCast(SignedTag(), seen), hn::Zero(SignedTag()));
    if (HWY_UNLIKELY(!hn::AllFalse(SignedTag(), beyond_ascii))) CheckUtf8(at, block, suspects);
  }
}

#endif

}  // namespace ingot::turtle::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ingot::turtle {

HWY_EXPORT(MarkVectors);

void MarkBlocks(const char* bytes, size_t first, size_t count, const MarkArrays& out,
                std::vector<size_t>& suspects) {
  HWY_DYNAMIC_DISPATCH(MarkVectors)(bytes, first, count, out, suspects);
}

}  // namespace ingot::turtle
#endif
