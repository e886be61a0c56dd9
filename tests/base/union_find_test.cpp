#include "base/union_find.h"

#include <gtest/gtest.h>

#include <random>
#include <vector>

#include "base/thread_pool.h"

namespace ingot {
namespace {

TEST(UnionFind, TwoRangesUnitedInParallelGiveTheSetsOfAModel) {
  constexpr uint32_t kNodes = 600;
  constexpr uint32_t kMiddle = 200;
  std::mt19937 random(1);
  std::uniform_int_distribution<uint32_t> any_node(0, kNodes - 1);
  std::vector<std::pair<uint32_t, uint32_t>> links(350);
  std::vector<uint32_t> lowest(kNodes);
  std::iota(lowest.begin(), lowest.end(), 0);
  for (auto& [a, b] : links) {
    a = any_node(random);
    b = any_node(random);
    const uint32_t from = std::max(lowest[a], lowest[b]);
    const uint32_t to = std::min(lowest[a], lowest[b]);
    std::ranges::replace(lowest, from, to);
  }

  UnionFind<uint32_t> upper(kMiddle, kNodes);
  UnionFind<uint32_t> lower(0, kMiddle);
  ThreadPool(4).ForEach(links.size(), 4, [&](size_t i, size_t) {
    if (const auto rest = upper.Unite(links[i].first, links[i].second)) {
      EXPECT_FALSE(lower.Unite(rest->first, rest->second));
    }
  });
  upper.Flatten();
  lower.Flatten();
  for (uint32_t node = 0; node < kNodes; ++node) {
    const uint32_t parent = node < kMiddle ? node : upper.parent(node);
    EXPECT_EQ(parent < kMiddle ? lower.parent(parent) : parent, lowest[node]) << node;
  }
}

}  // namespace
}  // namespace ingot
