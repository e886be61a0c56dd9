#include "format/syntax/turtle/structural_index.h"

#include <gtest/gtest.h>
#include <hwy/targets.h>

#include <random>
#include <string>

namespace ingot::turtle {
namespace {

// Returns mostly valid text, so that a block usually has at most one invalid sequence to detect.
std::string RandomText(std::mt19937& random, size_t size) {
  constexpr std::string_view kValid[] = {
      "é", "数", "😀", "\r\n", "\xEF\xBF\xBD", "\xF4\x8F\xBF\xBF", "\xED\x9F\xBF"};
  constexpr std::string_view kIrregular[] = {
      "\xEF\xBF\xBE", "\xEF\xBF\xBF",     "\xED\xA0\x80",     "\xE0\x9F\x80",
      "\xC1\x80",     "\xF0\x8F\x80\x80", "\xF4\x90\x80\x80", "\xF5\x80\x80\x80",
      "\xC3",         "\xE2\x82",         "\xF0\x9F\x98",     "\x80",
      "\xFF"};
  std::string text;
  while (text.size() < size) {
    const size_t roll = random() % 200;
    if (roll == 0) {
      text += kIrregular[random() % std::size(kIrregular)];
    } else if (roll < 5) {
      text += kValid[random() % std::size(kValid)];
    } else {
      text += static_cast<char>(random() % 128);
    }
  }
  return text.substr(0, size);
}

std::vector<uint64_t> CollectStops(std::string_view text, IndexLevel level, IndexKernel* kernel) {
  StructuralIndex index;
  index.Build(text, level, kernel);
  std::vector<uint64_t> seen;
  for (int kind = 0; kind < (level == IndexLevel::kAll ? kStopKinds : kNameStop); ++kind) {
    const StopBitmap stops = index.stops(static_cast<StopKind>(kind));
    for (size_t at = 0; at <= text.size(); ++at) seen.push_back(at = stops.Next(at));
  }
  for (size_t at = 0; at <= text.size(); at += 61) seen.push_back(index.LineEndsBefore(at));
  return seen;
}

TEST(StructuralIndex, EveryTargetAgreesWithTheScalarKernel) {
  for (const auto target : hwy::SupportedAndGeneratedTargets()) {
    SCOPED_TRACE(hwy::TargetName(target));
    hwy::SetSupportedTargetsForTest(target);
    std::mt19937 random(1);
    for (size_t size = 0; size < 200; ++size) {
      const std::string text = RandomText(random, size % 20 == 19 ? size * 100 : size);
      const IndexLevel level = size % 3 == 0 ? IndexLevel::kDelimiters : IndexLevel::kAll;
      ASSERT_EQ(CollectStops(text, level, IndexBlocks),
                CollectStops(text, level, IndexBlocksScalar))
          << size;
    }
  }
  hwy::SetSupportedTargetsForTest(0);
}

TEST(StructuralIndex, BothSearchesFindTheNextStopAtAnyDistance) {
  for (size_t stop = 0; stop < 300; ++stop) {
    const std::string text = std::string(stop, 'a') + ">" + std::string(150, 'b');
    StructuralIndex index;
    index.Build(text, IndexLevel::kAll);
    for (size_t at = 0; at <= text.size(); ++at) {
      const size_t expected = at <= stop ? stop : text.size();
      ASSERT_EQ(index.stops(kIriStop).Next(at), expected);
      ASSERT_EQ(index.stops(kIriStop).NextFar(at), expected);
    }
  }
}

}  // namespace
}  // namespace ingot::turtle
