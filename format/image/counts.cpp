#include "format/image/counts.h"

#include <algorithm>

namespace ingot {

std::vector<TermCount> MostFrequentTerms(const Image& image, TermPosition position, size_t limit) {
  std::vector<TermCount> top;
  const auto consider = [&](const TermCount& count) {
    if (count.statements == 0) return;
    top.insert(
        std::ranges::upper_bound(top, count.statements, std::greater(), &TermCount::statements),
        count);
    if (top.size() > limit) top.pop_back();
  };
  RowCursor cursor(image.counts());
  TermCount current;
  for (cursor.Seek({position}); !cursor.Peek().empty(); cursor.Skip(1)) {
    const auto [row_position, id, status, statements] = cursor.Peek()[0];
    if (row_position != position) break;
    if (id != current.id) consider(std::exchange(current, {id}));
    if (static_cast<Status>(status) != Status::kInferred) current.statements += statements;
  }
  consider(current);
  return top;
}

}  // namespace ingot
