#pragma once

// A k-way merge of string tables.

#include <algorithm>
#include <span>
#include <string_view>
#include <vector>

#include "base/table/string_table.h"

namespace ingot {

// Merges tables of strings, and retains duplicates. It uses a loser tree with offset-value coding:
// each loser records how many bytes it shares with the string that beat it. Most matches then
// compare two integers, and no shared prefix is read twice. Not thread-safe.
class StringMerger {
 public:
  // Returns the memory used for `table`, not counting the read-ahead. There is one copy of a large
  // block, and up to three of any other: stored, decompressed and decoded.
  static uint64_t BytesFor(const Table& table) {
    const uint64_t normal = std::min<uint64_t>(table.largest_block, kLargeBlockBytes);
    return (64 << 10) + table.largest_block + normal + (normal > 64 << 10 ? normal : 0);
  }
  // Returns the additional memory used while the next block of `table` is being opened.
  static uint64_t BytesToAdvance(const Table& table) { return 2 * table.largest_block; }

  // Starts at the first string that is not below `from`. Requires: `tables` outlive this.
  StringMerger(std::span<const TableReader> tables, std::string_view from, size_t read_ahead);

  bool AtEnd() const { return winner_.code == kEnded; }
  // The following functions describe the current string. Requires: !AtEnd().
  const StringCursor& cursor() const { return cursors_[winner_.table]; }
  size_t table() const { return winner_.table; }
  // Returns the length of the prefix shared with the previous string.
  size_t shared() const { return (winner_.code >> kNextBits) - 1; }
  // Returns whether the current string equals the previous one.
  bool is_duplicate() const { return (winner_.code & kEqual) == kEqual && !first_; }

  void Next() {
    StringCursor& cursor = cursors_[winner_.table];
    cursor.Next();
    Player player{cursor.AtEnd() ? kEnded : Code(cursor.text(), cursor.shared()), winner_.table};
    for (size_t node = (cursors_.size() + player.table) / 2; node > 0; node /= 2) {
      Play(player, losers_[node]);
    }
    winner_ = player;
    first_ = false;
  }

 private:
  // A string's code is relative to a base string that is not above it. It has the length of their
  // shared prefix, then the next byte inverted. For the same base, the greater code sorts first.
  static constexpr int kNextBits = 9;
  static constexpr uint64_t kEqual = 1 << 8;  // Replaces the next byte at the end of a string.
  static constexpr uint64_t kEnded = 0;

  struct Player {
    uint64_t code = kEnded;
    size_t table = 0;
  };

  static uint64_t Code(std::string_view text, size_t shared) {
    const uint64_t next =
        shared == text.size() ? kEqual : 255U - static_cast<uint8_t>(text[shared]);
    return (shared + 1) << kNextBits | next;
  }

  // Leaves the lesser string in `player`, and the other in `loser`, coded relative to the lesser.
  void Play(Player& player, Player& loser) const {
    if (player.code == loser.code) return BreakTie(player, loser);
    // The swap is branch-free, because its condition is unpredictable.
    const uint64_t swap = uint64_t{0} - (loser.code > player.code ? 1 : 0);
    const uint64_t codes = (player.code ^ loser.code) & swap;
    const uint64_t tables = (player.table ^ loser.table) & swap;
    player = {player.code ^ codes, player.table ^ tables};
    loser = {loser.code ^ codes, loser.table ^ tables};
  }

  void BreakTie(Player& player, Player& loser) const {
    if (player.code == kEnded || (player.code & kEqual) != 0) return;
    std::string_view lesser = cursors_[player.table].text();
    std::string_view other = cursors_[loser.table].text();
    const size_t shared = SharedPrefix(lesser, other, player.code >> kNextBits);
    if (Code(other, shared) > Code(lesser, shared)) {
      std::swap(player.table, loser.table);
      other = lesser;
    }
    loser.code = Code(other, shared);
  }

  Player Build(size_t node);

  std::vector<StringCursor> cursors_;
  std::vector<Player> losers_;
  Player winner_;
  bool first_ = true;
};

}  // namespace ingot
