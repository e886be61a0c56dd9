#include "format/image/counts.h"

#include <algorithm>

namespace ingot {

std::vector<TermCount> MostUsed(const Image& image, Place place, size_t limit) {
  std::vector<TermCount> most;
  const auto offer = [&](const TermCount& count) {
    if (count.statements == 0) return;
    most.insert(
        std::ranges::upper_bound(most, count.statements, std::greater(), &TermCount::statements),
        count);
    if (most.size() > limit) most.pop_back();
  };
  RowCursor cursor(image.counts());
  TermCount current;
  for (cursor.Seek({place}); !cursor.Peek().empty(); cursor.Skip(1)) {
    const auto [row_place, id, status, statements] = cursor.Peek()[0];
    if (row_place != place) break;
    if (id != current.id) offer(std::exchange(current, {id}));
    if (static_cast<Status>(status) != Status::kInferred) current.statements += statements;
  }
  offer(current);
  return most;
}

}  // namespace ingot
