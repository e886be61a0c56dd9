#include "tools/export/stores/nativestore/hash_file.h"

#include <zlib.h>

#include <algorithm>
#include <array>
#include <bit>
#include <numeric>

#include "base/table/row_table.h"
#include "runtime/ops/external_merge.h"

namespace ingot::nativestore {
namespace {

constexpr uint32_t kSlotsPerBucket = 8;
constexpr size_t kHashSlotBytes = 8;
constexpr size_t kBucketBytes = kSlotsPerBucket * kHashSlotBytes + sizeof(uint32_t);
constexpr uint64_t kMinBuckets = 64;
// RDF4J rewrites the table once it has six values for each bucket. This leaves room for updates.
constexpr uint64_t kMaxValuesPerBucket = 5;

constexpr uint64_t kBucketTaskBytes = 2 * kMiB;
constexpr uint64_t kMaxBucketTaskValues = uint64_t{1} << 24;

using Bucket = std::array<char, kBucketBytes>;

size_t PlanBucketTasks(Workspace& workspace, uint64_t values) {
  return workspace.stages().Memoize<size_t>("buckets/plan", [&] {
    const uint64_t share = values / (4 * workspace.job().threads().count());
    const uint64_t task_values =
        std::max(workspace.tuning().min_task_items, std::min(share, kMaxBucketTaskValues));
    return values / task_values + 1;
  });
}

}  // namespace

HashFile::HashFile(uint64_t values)
    : values_(values),
      bucket_bits_(std::countr_zero(
          std::bit_ceil(std::max(kMinBuckets, values / kMaxValuesPerBucket + 1)))) {}

Row HashFile::RowFor(std::string_view value, uint64_t id) const {
  const auto hash = crc32_z(0, reinterpret_cast<const Bytef*>(value.data()), value.size());
  // The low bits choose the bucket. After a rotation they lead, and the row still fits in 64 bits.
  return {std::rotr(static_cast<uint32_t>(hash), bucket_bits_), id};
}

// Calls `visit(bucket, is_overflow, has_next)` for the buckets in [first, end), and after each for
// its overflow buckets. The link to the next bucket is zero.
template <class Visit>
void HashFile::ForEachBucket(const TableReader& rows, uint64_t first, uint64_t end,
                             Progress& progress, Visit visit) const {
  const int shift = 32 - bucket_bits_;
  RowCursor cursor(rows);
  cursor.Seek({first << shift});
  bool is_overflow = false;
  for (uint64_t number = first; number < end; number += is_overflow ? 0 : 1) {
    progress.ThrowIfStopRequested();
    const RowSpan next = cursor.Peek(kSlotsPerBucket + 1);
    const auto belongs = [&](size_t i) {
      return i < next.size && next.column[0][i] >> shift == number;
    };
    Bucket bucket{};
    size_t count = 0;
    for (; count < kSlotsPerBucket && belongs(count); ++count) {
      const uint64_t hash = std::rotl(static_cast<uint32_t>(next.column[0][count]), bucket_bits_);
      StoreBigEndian(&bucket[count * kHashSlotBytes], hash << 32 | next.column[1][count]);
    }
    const bool has_next = belongs(count);
    visit(bucket, is_overflow, has_next);
    cursor.Skip(count);
    is_overflow = has_next;
  }
}

void HashFile::Write(Workspace& workspace, std::vector<Table> runs, StoreFolder& folder) const {
  const std::string name = "values.hash";
  std::string header = "nhf\1";
  for (const uint64_t number : {buckets(), uint64_t{kSlotsPerBucket}, values_})
    AppendBigEndian(header, static_cast<uint32_t>(number));
  folder.Write(name, header);
  const std::string path = folder.Create(name);

  const Table table = MergeDistinct(workspace, "hashes", "merge", std::move(runs));
  CHECK(table.items() == values_);
  const TableReader rows(workspace.files(), table);
  const size_t tasks = PlanBucketTasks(workspace, values_);
  const size_t workers = workspace.job().WorkersFor(kBucketTaskBytes);
  const auto start = [&](size_t index) { return RangeStart(0, buckets(), index, tasks); };
  const auto for_each_bucket = [&](size_t index, auto visit) {
    ForEachBucket(rows, start(index), start(index + 1), workspace.job().progress(), visit);
  };

  std::vector<uint64_t> overflows = workspace.stages().Run<uint64_t>(
      {"buckets/count", "write", "hash table 1/2", tasks, workers}, [&](size_t index, Task&) {
        uint64_t count = 0;
        for_each_bucket(index, [&](Bucket&, bool, bool has_next) { count += has_next ? 1 : 0; });
        return count;
      });
  std::exclusive_scan(overflows.begin(), overflows.end(), overflows.begin(), uint64_t{0});

  workspace.stages().Run<bool>(
      {"buckets/write", "write", "hash table 2/2", tasks, workers}, [&](size_t index, Task& task) {
        uint64_t last_link = overflows[index];  // Overflow buckets are numbered from 1.
        RangeWriter primary(task, path, header.size() + start(index) * kBucketBytes);
        RangeWriter overflow(task, path, header.size() + (buckets() + last_link) * kBucketBytes);
        for_each_bucket(index, [&](Bucket& bucket, bool is_overflow, bool has_next) {
          if (has_next) {
            StoreBigEndian(&bucket[kSlotsPerBucket * kHashSlotBytes],
                           static_cast<uint32_t>(++last_link));
          }
          std::ranges::copy(bucket, (is_overflow ? overflow : primary).Extend(kBucketBytes));
        });
        primary.Close();
        overflow.Close();
        return true;
      });
  workspace.stages().ReleaseFiles(table.paths());
}

}  // namespace ingot::nativestore
