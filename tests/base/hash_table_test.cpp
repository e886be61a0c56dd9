// Compares HashTable with std::map under seeded random operations.

#include "base/hash_table.h"

#include <gtest/gtest.h>

#include <cstdint>
#include <map>
#include <memory_resource>
#include <random>
#include <string>
#include <utility>
#include <vector>

#include "base/pages.h"

namespace ingot {
namespace {

// With `kColliding`, all keys hash to the last four slots, so that probes wrap around.
template <bool kColliding>
struct IntegerEntry {
  uint64_t id = 0;
  uint64_t value = 0;

  bool empty() const { return id == 0; }
  uint64_t key() const { return id; }
  static size_t Hash(uint64_t id, int bits) {
    return kColliding ? ~(id % 4) : id * 0x9E3779B97F4A7C15 >> (64 - bits);
  }
};

template <class Entry, class Slots>
void CompareHashTableWithMap(uint64_t seed) {
  SCOPED_TRACE(seed);
  std::mt19937_64 random(seed);
  HashTable<Entry, Slots> table(Slots(256));
  std::map<uint64_t, uint64_t> model;
  for (int operation = 1; operation <= 4000; ++operation) {
    const uint64_t key = 1 + random() % 1000;
    if (operation % 1500 == 0) {
      table.Clear();
      model.clear();
    } else if (random() % 2 == 0) {
      if (!table.HasRoomFor(1)) table.Rehash(Slots(2 * table.capacity()));
      table.Insert({key, model[key] = random()});
    }
    const Entry& found = std::as_const(table).Find(key);
    ASSERT_EQ(found.empty(), !model.contains(key));
    ASSERT_EQ(found.value, found.empty() ? 0 : model[key]);
    ASSERT_EQ(table.size(), model.size());
    ASSERT_LE(2 * table.size(), table.capacity());
  }
  ASSERT_GT(table.capacity(), 512);  // Otherwise Rehash is hardly tested.
  std::map<uint64_t, uint64_t> visited;
  table.ForEach(
      [&](const Entry& entry) { EXPECT_TRUE(visited.emplace(entry.id, entry.value).second); });
  EXPECT_EQ(visited, model);
}

TEST(HashTable, AgreesWithAMapOnAnyArrayAndWithCollisions) {
  using Uniform = IntegerEntry<false>;
  using Colliding = IntegerEntry<true>;
  for (uint64_t seed = 1; seed <= 3; ++seed) {
    CompareHashTableWithMap<Uniform, std::vector<Uniform>>(seed);
    CompareHashTableWithMap<Uniform, std::pmr::vector<Uniform>>(seed);
    CompareHashTableWithMap<Uniform, PageArray<Uniform>>(seed);
    CompareHashTableWithMap<Colliding, std::vector<Colliding>>(seed);
  }
}

TEST(HashTable, FindsKeysThatAreStoredElsewhere) {
  struct Reference {
    size_t number = 0;  // One more than the index into `keys`.
    bool empty() const { return number == 0; }
  };
  HashTable<Reference> table({});
  EXPECT_EQ(table.capacity(), 0);
  EXPECT_FALSE(table.HasRoomFor(1));
  table.Reset(std::vector<Reference>(256));
  EXPECT_TRUE(table.HasRoomFor(128));
  EXPECT_FALSE(table.HasRoomFor(129));

  std::mt19937_64 random(1);
  std::vector<std::string> keys;
  std::map<std::string, size_t> model;
  for (int operation = 0; operation < 1000; ++operation) {
    const std::string key = std::to_string(random() % 128);
    Reference& slot =
        table.Probe(key.back(), [&](Reference entry) { return keys[entry.number - 1] == key; });
    if (slot.empty()) {
      keys.push_back(key);
      table.Fill(slot, {keys.size()});
    }
    ASSERT_EQ(slot.number, model.try_emplace(key, model.size() + 1).first->second);
    ASSERT_EQ(table.size(), model.size());
  }
}

}  // namespace
}  // namespace ingot
