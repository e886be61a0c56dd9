#include "base/memory_account.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <random>
#include <vector>

#include "base/error.h"

namespace ingot {
namespace {

TEST(MemoryAccount, BorrowsFromItsParentExactlyWhatExceedsItsOwnBytes) {
  constexpr uint64_t kOwn = 100;
  constexpr uint64_t kShared = 150;
  std::mt19937 random(1);
  MemoryAccount parent(kShared);
  MemoryAccount account(kOwn, &parent);
  std::vector<MemoryReservation> reservations(4);
  std::ranges::generate(reservations, [&] { return MemoryReservation(&account); });
  uint64_t used = 0;
  for (int step = 0; step < 2000; ++step) {
    MemoryReservation& reservation = reservations[random() % reservations.size()];
    const uint64_t bytes = random() % 120;
    if (const uint64_t wanted = used - reservation.bytes() + bytes; wanted <= kOwn + kShared) {
      reservation.Resize(bytes);
      used = wanted;
    } else {
      ASSERT_FALSE(reservation.TryAdd(bytes - reservation.bytes()));
      ASSERT_THROW(reservation.Resize(bytes), Error);
    }
    ASSERT_EQ(account.used(), used);
    ASSERT_EQ(parent.used(), used - std::min(used, kOwn));
  }
  reservations.clear();
  EXPECT_EQ(account.available(), kOwn);
  EXPECT_EQ(parent.available(), kShared);
}

TEST(MemoryAccount, ReturnsWhatItBorrowedWhenItIsDestroyed) {
  MemoryAccount parent(10);
  {
    MemoryAccount account(0, &parent);
    account.Reserve(7);
    account.Release(2);
    EXPECT_EQ(parent.used(), 5);
    EXPECT_EQ(account.peak_borrowed(), 7);
  }
  EXPECT_EQ(parent.used(), 0);
}

}  // namespace
}  // namespace ingot
