#pragma once

#include <algorithm>
#include <span>
#include <string_view>
#include <vector>

#include "base/table/string_table.h"

namespace ingot {

// Merges tables of strings, keeping duplicates. A loser tree in which each loser remembers how many
// bytes it shares with the string that beat it: most matches are then decided by comparing two
// numbers, and no shared prefix is read twice. Not thread-safe.
class StringMerger {
 public:
  // What it holds for a table, apart from the read-ahead. A large block is held once, and any other
  // up to three times: stored, decompressed and decoded.
  static uint64_t BytesFor(const Table& table) {
    const uint64_t usual = std::min<uint64_t>(table.largest_block, kLargeBlockBytes);
    return (64 << 10) + table.largest_block + usual + (usual > 64 << 10 ? usual : 0);
  }
  // What it holds beside that, for the one table whose next block it is opening.
  static uint64_t BytesToAdvance(const Table& table) { return 2 * table.largest_block; }

  // Starts at the first string that is not below `from`. Requires: `tables` outlive this.
  StringMerger(std::span<const TableReader> tables, std::string_view from, size_t read_ahead);

  bool AtEnd() const { return winner_.code == kEnded; }
  // These require !AtEnd().
  const StringCursor& cursor() const { return cursors_[winner_.table]; }
  size_t table() const { return winner_.table; }
  // The length of the prefix shared with the string before.
  size_t shared() const { return (winner_.code >> kNextBits) - 1; }
  // Whether it equals the string before.
  bool repeats() const { return (winner_.code & kEqual) == kEqual && !first_; }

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
  // A string's code against a string that is not above it: the length they share, then its next
  // byte inverted. Of two codes against the same string, the greater belongs to the lesser string.
  static constexpr int kNextBits = 9;
  static constexpr uint64_t kEqual = 1 << 8;  // In place of the next byte, where there is none.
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

  // Leaves the lesser string in `player`, and the other in `loser` with its code against that.
  void Play(Player& player, Player& loser) const {
    if (player.code == loser.code) return BreakTie(player, loser);
    // Without a branch, which could not be predicted.
    const uint64_t swap = uint64_t{0} - (loser.code > player.code ? 1 : 0);
    const uint64_t codes = (player.code ^ loser.code) & swap;
    const uint64_t tables = (player.table ^ loser.table) & swap;
    player = {player.code ^ codes, player.table ^ tables};
    loser = {loser.code ^ codes, loser.table ^ tables};
  }

  void BreakTie(Player& player, Player& loser) const {
    if (player.code == kEnded || (player.code & kEqual) != 0) return;
    std::string_view least = cursors_[player.table].text();
    std::string_view other = cursors_[loser.table].text();
    const size_t shared = SharedPrefix(least, other, player.code >> kNextBits);
    if (Code(other, shared) > Code(least, shared)) {
      std::swap(player.table, loser.table);
      other = least;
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
