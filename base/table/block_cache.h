#pragma once

// A cache of decoded table blocks, for readers that seek at random, such as queries.

#include <cstdint>
#include <memory>

namespace ingot {

// A sharded LRU cache of the blocks and directory pages that cursors have verified and decoded.
// Any number of tables may share one cache. Thread-safe.
class BlockCache {
 public:
  struct Key {
    uint64_t file_id = 0;   // From AllocateFileIds.
    uint64_t position = 0;  // A block's first ordinal, or a directory page's offset.

    bool operator==(const Key&) const = default;
  };

  explicit BlockCache(uint64_t limit_bytes);
  ~BlockCache();

  // Allocates `count` consecutive file ids, and returns the first.
  uint64_t AllocateFileIds(size_t count);

  // Returns null if `key` is not cached. The result stays valid after it is evicted.
  std::shared_ptr<const void> Find(const Key& key);
  // Returns whether a value of this size is small enough to be cached.
  bool Admits(uint64_t bytes) const;
  // Adds a value, evicting the least recently used ones as needed. Requires: Admits(bytes).
  void Insert(const Key& key, std::shared_ptr<const void> value, uint64_t bytes);

  uint64_t limit() const { return limit_; }
  uint64_t bytes() const;

 private:
  struct State;

  uint64_t limit_;
  std::unique_ptr<State> state_;
};

// Returns the cache size for a reader that has `memory_bytes` in total.
uint64_t BlockCacheBytesFor(uint64_t memory_bytes);

}  // namespace ingot
