#include "base/table/block_cache.h"

#include <algorithm>
#include <array>
#include <atomic>
#include <list>
#include <mutex>
#include <unordered_map>

#include "base/error.h"
#include "base/units.h"

namespace ingot {
namespace {

constexpr int kShardBits = 4;
constexpr size_t kShards = size_t{1} << kShardBits;
// What the list, the map and the allocator take for each value.
constexpr uint64_t kEntryBytes = 256;

struct KeyHash {
  size_t operator()(const BlockCache::Key& key) const {
    return (key.file * 0xD6E8FEB86659FD93 + key.place) * 0x9E3779B97F4A7C15;
  }
};

struct Kept {
  BlockCache::Key key;
  std::shared_ptr<const void> value;
  uint64_t bytes;
};

struct Shard {
  std::mutex mutex;
  std::list<Kept> by_use;  // The latest first.
  std::unordered_map<BlockCache::Key, std::list<Kept>::iterator, KeyHash> by_key;
  uint64_t bytes = 0;
};

}  // namespace

struct BlockCache::State {
  Shard& ShardOf(const Key& key) { return shards[KeyHash()(key) >> (64 - kShardBits)]; }

  std::array<Shard, kShards> shards;
  std::atomic<uint64_t> files = 0;
};

BlockCache::BlockCache(uint64_t limit_bytes)
    : limit_(limit_bytes), state_(std::make_unique<State>()) {}

BlockCache::~BlockCache() = default;

uint64_t BlockCache::NumberFiles(size_t count) { return state_->files.fetch_add(count); }

std::shared_ptr<const void> BlockCache::Find(const Key& key) {
  Shard& shard = state_->ShardOf(key);
  const std::lock_guard lock(shard.mutex);
  const auto found = shard.by_key.find(key);
  if (found == shard.by_key.end()) return nullptr;
  shard.by_use.splice(shard.by_use.begin(), shard.by_use, found->second);
  return found->second->value;
}

bool BlockCache::Takes(uint64_t bytes) const { return bytes + kEntryBytes <= limit_ / kShards / 2; }

void BlockCache::Keep(const Key& key, std::shared_ptr<const void> value, uint64_t bytes) {
  CHECK(Takes(bytes));
  Shard& shard = state_->ShardOf(key);
  const std::lock_guard lock(shard.mutex);
  if (shard.by_key.contains(key)) return;  // Another thread was quicker.
  shard.by_use.push_front({key, std::move(value), bytes + kEntryBytes});
  shard.by_key.emplace(key, shard.by_use.begin());
  for (shard.bytes += bytes + kEntryBytes; shard.bytes > limit_ / kShards;) {
    shard.bytes -= shard.by_use.back().bytes;
    shard.by_key.erase(shard.by_use.back().key);
    shard.by_use.pop_back();
  }
}

uint64_t BlockCache::bytes() const {
  uint64_t total = 0;
  for (Shard& shard : state_->shards) {
    const std::lock_guard lock(shard.mutex);
    total += shard.bytes;
  }
  return total;
}

uint64_t CacheShareOf(uint64_t memory_bytes) { return std::min(memory_bytes / 8, 1024 * kMiB); }

}  // namespace ingot
