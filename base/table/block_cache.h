#pragma once

#include <cstdint>
#include <memory>

namespace ingot {

// Keeps what cursors made of the blocks and directory pages that they read last, after their
// checksums were verified. Any number of tables may share one. Thread-safe.
class BlockCache {
 public:
  struct Key {
    uint64_t file = 0;  // From NumberFiles.
    uint64_t place = 0;

    bool operator==(const Key&) const = default;
  };

  explicit BlockCache(uint64_t limit_bytes);
  ~BlockCache();

  // The first of `count` numbers that no other file has.
  uint64_t NumberFiles(size_t count);

  // Null if it is not kept. A value outlives its place here for as long as somebody holds it.
  std::shared_ptr<const void> Find(const Key& key);
  // Whether Keep would take a value of this size.
  bool Takes(uint64_t bytes) const;
  // Drops those that were used longest ago, as far as it takes. Requires: Takes(bytes).
  void Keep(const Key& key, std::shared_ptr<const void> value, uint64_t bytes);

  uint64_t limit() const { return limit_; }
  uint64_t bytes() const;

 private:
  struct State;

  uint64_t limit_;
  std::unique_ptr<State> state_;
};

// How much of a reader's `memory_bytes` its cache should have.
uint64_t CacheShareOf(uint64_t memory_bytes);

}  // namespace ingot
