#include "format/syntax/turtle/marks.h"

#include <gtest/gtest.h>
#include <hwy/targets.h>

#include <random>
#include <string>

namespace ingot::turtle {
namespace {

// Mostly valid text, so that a single bad sequence is all that can give its block away.
std::string RandomText(std::mt19937& random, size_t size) {
  constexpr std::string_view kValid[] = {
      "é", "数", "😀", "\r\n", "\xEF\xBF\xBD", "\xF4\x8F\xBF\xBF", "\xED\x9F\xBF"};
  constexpr std::string_view kOdd[] = {
      "\xEF\xBF\xBE", "\xEF\xBF\xBF",     "\xED\xA0\x80",     "\xE0\x9F\x80",
      "\xC1\x80",     "\xF0\x8F\x80\x80", "\xF4\x90\x80\x80", "\xF5\x80\x80\x80",
      "\xC3",         "\xE2\x82",         "\xF0\x9F\x98",     "\x80",
      "\xFF"};
  std::string text;
  while (text.size() < size) {
    const size_t dice = random() % 200;
    if (dice == 0) {
      text += kOdd[random() % std::size(kOdd)];
    } else if (dice < 5) {
      text += kValid[random() % std::size(kValid)];
    } else {
      text += static_cast<char>(random() % 128);
    }
  }
  return text.substr(0, size);
}

std::vector<uint64_t> Observe(std::string_view text, Marking marking, MarkKernel* kernel) {
  Marks marks;
  marks.Mark(text, marking, kernel);
  std::vector<uint64_t> seen;
  for (int kind = 0; kind < (marking == Marking::kAll ? kStopKinds : kNameStop); ++kind) {
    const Stops stops = marks.stops(static_cast<Stop>(kind));
    for (size_t at = 0; at <= text.size(); ++at) seen.push_back(at = stops.Next(at));
  }
  for (size_t at = 0; at <= text.size(); at += 61) seen.push_back(marks.LineEndsBefore(at));
  return seen;
}

TEST(Marks, EveryTargetAgreesWithThePlainKernel) {
  for (const auto target : hwy::SupportedAndGeneratedTargets()) {
    SCOPED_TRACE(hwy::TargetName(target));
    hwy::SetSupportedTargetsForTest(target);
    std::mt19937 random(1);
    for (size_t size = 0; size < 200; ++size) {
      const std::string text = RandomText(random, size % 20 == 19 ? size * 100 : size);
      const Marking marking = size % 3 == 0 ? Marking::kDelimiters : Marking::kAll;
      ASSERT_EQ(Observe(text, marking, MarkBlocks), Observe(text, marking, MarkBlocksPlainly))
          << size;
    }
  }
  hwy::SetSupportedTargetsForTest(0);
}

TEST(Marks, BothSearchesFindTheNextStopAtAnyDistance) {
  for (size_t stop = 0; stop < 300; ++stop) {
    const std::string text = std::string(stop, 'a') + ">" + std::string(150, 'b');
    Marks marks;
    marks.Mark(text, Marking::kAll);
    for (size_t at = 0; at <= text.size(); ++at) {
      const size_t expected = at <= stop ? stop : text.size();
      ASSERT_EQ(marks.stops(kIriStop).Next(at), expected);
      ASSERT_EQ(marks.stops(kIriStop).NextFar(at), expected);
    }
  }
}

}  // namespace
}  // namespace ingot::turtle
