#include "sortmerge/string_merger.h"

namespace ingot {

StringMerger::StringMerger(std::span<const TableReader> tables, std::string_view from,
                           size_t read_ahead)
    : losers_(tables.size()) {
  cursors_.reserve(tables.size());
  for (const TableReader& table : tables) cursors_.emplace_back(table, read_ahead).Seek(from);
  if (!tables.empty()) winner_ = Build(1);
}

StringMerger::Player StringMerger::Build(size_t node) {
  if (node >= cursors_.size()) {
    const size_t table = node - cursors_.size();
    return {cursors_[table].AtEnd() ? kEnded : Code(cursors_[table].text(), 0), table};
  }
  Player player = Build(2 * node);
  losers_[node] = Build(2 * node + 1);
  Play(player, losers_[node]);
  return player;
}

}  // namespace ingot
