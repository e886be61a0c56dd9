// Tests OFFSET and LIMIT on more solutions than fit in one batch.

#include <fmt/core.h>
#include <gtest/gtest.h>

#include "tests/support/loader/test_image.h"

namespace ingot {
namespace {

TEST(Query, AnOffsetCanSpanManyBatches) {
  constexpr int kValues = 500;
  constexpr int kPairs = kValues * kValues;
  std::string trig;
  for (int value = 0; value < kValues; ++value) trig += fmt::format(":s :p {} .\n", value);
  const TestImage image(trig);
  const std::string pairs = "SELECT ?a ?b { :s :p ?a, ?b }";
  for (const int offset : {1, 70'000, 200'001, kPairs}) {
    EXPECT_EQ(
        image.InOrder(fmt::format("SELECT (COUNT(*) AS ?n) {{ {} OFFSET {} }}", pairs, offset)),
        std::to_string(kPairs - offset));
  }
  EXPECT_EQ(image.InOrder(pairs + " ORDER BY ?a ?b OFFSET 200499 LIMIT 2"), "400 499 | 401 0");
}

}  // namespace
}  // namespace ingot
