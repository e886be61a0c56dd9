#include "loader/build/statement_counter.h"

#include "base/table/varying_bits.h"

namespace ingot {
namespace {

constexpr int kSlotBits = 13;
constexpr int kPositionShift = 62;
constexpr uint64_t kStatusMask = (1U << kStatusBits) - 1;

}  // namespace

StatementCounter::StatementCounter(NewFile new_file, uint64_t memory_bytes)
    : slots_(size_t{1} << kSlotBits), spiller_(std::move(new_file), memory_bytes) {}

inline void StatementCounter::Count(TermPosition position, uint64_t id_and_status, uint64_t count) {
  // Neighbouring ids get neighbouring slots, so a compact range of graphs never collides.
  const uint64_t id = id_and_status >> kStatusBits;
  const uint64_t spread =
      (id >> kSlotBits << 4 | position << kStatusBits | (id_and_status & kStatusMask));
  Slot& slot = slots_[(id + (spread * 0x9e3779b97f4a7c15 >> (64 - kSlotBits))) % (1U << kSlotBits)];
  const uint64_t key = uint64_t{position} << kPositionShift | id_and_status;
  if (slot.key != key) Spill(std::exchange(slot, {key}));
  slot.count += count;
}

void StatementCounter::Add(RowSpan rows) {
  while (!rows.empty()) {
    const Id predicate = rows.column[0][0];
    const size_t size = rows.LowerBound({predicate + 1});
    const uint64_t* const graphs = rows.column[3];
    const uint64_t varying = VaryingBits(graphs, size);
    const auto count_predicate = [&](size_t i, uint64_t count) {
      Count(kPredicate, predicate << kStatusBits | (graphs[i] & kStatusMask), count);
    };
    if ((varying & kStatusMask) == 0) {
      count_predicate(0, size);
    } else {
      for (size_t i = 0; i < size; ++i) count_predicate(i, 1);
    }
    if (varying == 0) {
      Count(kGraph, graphs[0], size);
    } else {
      for (size_t i = 0; i < size; ++i) Count(kGraph, graphs[i], 1);
    }
    rows = rows.From(size);
  }
}

void StatementCounter::Spill(const Slot& slot) {
  if (slot.count == 0) return;
  spiller_.Add({slot.key >> kPositionShift,
                slot.key << (64 - kPositionShift) >> (64 - kPositionShift + kStatusBits),
                slot.key & kStatusMask, slot.count});
}

std::vector<Table> StatementCounter::Finish() && {
  for (const Slot& slot : slots_) Spill(slot);
  return std::move(spiller_).Finish();
}

}  // namespace ingot
