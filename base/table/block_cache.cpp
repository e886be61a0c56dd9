#include "base/table/block_cache.h"

#include <algorithm>
#include <array>
#include <atomic>
#include <list>
#include <unordered_map>

#include "base/error.h"
#include "base/mutex.h"
#include "base/units.h"

namespace ingot {
namespace {

constexpr int kShardBits = 4;
constexpr size_t kShards = size_t{1} << kShardBits;
// The overhead of the list, the map and the allocator for each value.
constexpr uint64_t kEntryBytes = 256;

struct KeyHash {
  size_t operator()(const BlockCache::Key& key) const {
    return (key.file_id * 0xD6E8FEB86659FD93 + key.position) * 0x9E3779B97F4A7C15;
  }
};

struct CacheEntry {
  BlockCache::Key key;
  std::shared_ptr<const void> value;
  uint64_t bytes;
};

struct Shard {
  using List = std::list<CacheEntry>;

  Mutex mutex;
  List lru GUARDED_BY(mutex);  // The most recently used entry comes first.
  std::unordered_map<BlockCache::Key, List::iterator, KeyHash> by_key GUARDED_BY(mutex);
  uint64_t bytes GUARDED_BY(mutex) = 0;
};

}  // namespace

struct BlockCache::State {
  Shard& ShardOf(const Key& key) { return shards[KeyHash()(key) >> (64 - kShardBits)]; }

  std::array<Shard, kShards> shards;
  std::atomic<uint64_t> next_file_id = 0;
};

BlockCache::BlockCache(uint64_t limit_bytes)
    : limit_(limit_bytes), state_(std::make_unique<State>()) {}

BlockCache::~BlockCache() = default;

uint64_t BlockCache::AllocateFileIds(size_t count) { return state_->next_file_id.fetch_add(count); }

std::shared_ptr<const void> BlockCache::Find(const Key& key) {
  Shard& shard = state_->ShardOf(key);
  const MutexLock lock(shard.mutex);
  const auto found = shard.by_key.find(key);
  if (found == shard.by_key.end()) return nullptr;
  shard.lru.splice(shard.lru.begin(), shard.lru, found->second);
  return found->second->value;
}

bool BlockCache::Admits(uint64_t bytes) const {
  return bytes + kEntryBytes <= limit_ / kShards / 2;
}

void BlockCache::Insert(const Key& key, std::shared_ptr<const void> value, uint64_t bytes) {
  CHECK(Admits(bytes));
  Shard& shard = state_->ShardOf(key);
  const MutexLock lock(shard.mutex);
  if (shard.by_key.contains(key)) return;  // Another thread inserted it first.
  shard.lru.push_front({key, std::move(value), bytes + kEntryBytes});
  shard.by_key.emplace(key, shard.lru.begin());
  for (shard.bytes += bytes + kEntryBytes; shard.bytes > limit_ / kShards;) {
    shard.bytes -= shard.lru.back().bytes;
    shard.by_key.erase(shard.lru.back().key);
    shard.lru.pop_back();
  }
}

uint64_t BlockCache::bytes() const {
  uint64_t total = 0;
  for (Shard& shard : state_->shards) {
    const MutexLock lock(shard.mutex);
    total += shard.bytes;
  }
  return total;
}

uint64_t BlockCacheBytesFor(uint64_t memory_bytes) {
  return std::min(memory_bytes / 8, 1024 * kMiB);
}

}  // namespace ingot
