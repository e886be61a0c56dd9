#include "tools/storage/diff/joint_ids.h"

#include <fmt/core.h>

#include "runtime/ops/external_merge.h"
#include "tools/common/selection.h"
#include "tools/common/term_store.h"

namespace ingot::diff {
namespace {

struct MappedStretch {
  Table first;
  Table second;
  uint64_t unshared = 0;

  static auto Fields(auto& self) { return std::tie(self.first, self.second, self.unshared); }
};

using Ordinals = std::array<uint64_t, 2>;

// Where share `index` starts in each dictionary. The larger one is cut evenly.
Ordinals TermBorder(const Sides& sides, size_t index, size_t shares) {
  Ordinals border{sides[0].image->dictionary().items(), sides[1].image->dictionary().items()};
  if (index == 0) return {};
  if (index == shares) return border;
  const size_t larger = border[1] > border[0] ? 1 : 0;
  border[larger] = ShareStart(0, border[larger], index, shares);
  Dictionary terms(*sides[larger].image);
  border[1 - larger] =
      Dictionary(*sides[1 - larger].image).LowerBound(terms.Term(border[larger] + 1)) - 1;
  return border;
}

MappedStretch MapStretch(const Sides& sides, Ordinals at, const Ordinals& end, Task& task) {
  StringCursor first(sides[0].image->dictionary());
  StringCursor second(sides[1].image->dictionary());
  first.SeekOrdinal(at[0]);
  second.SeekOrdinal(at[1]);
  RowSink first_map(task);
  RowSink second_map(task);
  uint64_t unshared = 0;
  while (at != end) {
    int order = at[0] == end[0] ? 1 : -1;
    if (at[0] < end[0] && at[1] < end[1]) order = first.text().compare(second.text());
    const Id joint = at[0] + at[1] + (order == 0 ? 2 : 1);
    if (order != 0) ++unshared;
    if (order <= 0) {
      first_map.Add({++at[0], joint});
      first.Next();
    }
    if (order >= 0) {
      second_map.Add({++at[1], joint});
      second.Next();
    }
  }
  return {std::move(first_map).Finish(), std::move(second_map).Finish(), unshared};
}

// The joint ids of the own ids from `first` on.
struct Window {
  Id first;
  std::span<const Id> joint;
  bool topmost;

  Id operator()(Id id) const {
    if (id - first < joint.size()) return joint[id - first];
    if (topmost && id >= first) ThrowUnknownId(id);
    return id;
  }
};

void ReadWindow(Workspace& workspace, const Table& map, Id first, std::span<Id> joint) {
  const TableReader reader(workspace.files(), map);
  const Stage stage = WalkStage(workspace, "", "", joint.size());
  workspace.job().threads().ForEach(stage.tasks, stage.workers, [&](size_t index, size_t) {
    uint64_t at = ShareStart(0, joint.size(), index, stage.tasks);
    const uint64_t end = ShareStart(0, joint.size(), index + 1, stage.tasks);
    RowCursor cursor(reader);
    for (cursor.SeekOrdinal(first - 1 + at); at < end;) {
      const RowSpan rows = cursor.Next();
      const size_t count = std::min<uint64_t>(rows.size, end - at);
      std::copy_n(rows.column[1], count, &joint[at]);
      at += count;
    }
  });
}

Table TranslateRows(const TableReader& source, uint64_t from, uint64_t to, const Window& window,
                    Task& task) {
  constexpr size_t kLast = kColumns - 1;
  RowCursor cursor(source);
  RowWriter writer(task.new_file());
  Rows translated(kRowsPerBlock);
  for (cursor.SeekOrdinal(from); from < to; from += translated.size()) {
    const RowSpan rows = cursor.Peek();
    translated.Resize(std::min<uint64_t>({rows.size, to - from, translated.capacity()}));
    for (size_t c = 0; c < kLast; ++c) {
      std::transform(rows.column[c], rows.column[c] + translated.size(), translated.column(c),
                     window);
    }
    for (size_t i = 0; i < translated.size(); ++i) {
      const uint64_t last = rows.column[kLast][i];
      translated.column(kLast)[i] =
          window(last >> kStatusBits) << kStatusBits | static_cast<uint64_t>(StatusOf(last));
    }
    writer.Add(translated.span());
    cursor.Skip(translated.size());
  }
  return std::move(writer).Finish();
}

}  // namespace

std::vector<Table> MapTerms(Workspace& workspace, const Sides& sides) {
  const Table& first = sides[0].image->dictionary().table();
  const Table& second = sides[1].image->dictionary().table();
  const uint64_t task_bytes = kTaskBytes + 3 * (first.largest_block + second.largest_block);
  workspace.job().RequireMemory(task_bytes, "comparing the largest terms");
  const Stage stage = WalkStage(workspace, "terms", "compare terms",
                                std::max(first.items(), second.items()), task_bytes);
  const auto map = [&](size_t index, Task& task) {
    return MapStretch(sides, TermBorder(sides, index, stage.tasks),
                      TermBorder(sides, index + 1, stage.tasks), task);
  };
  std::vector<Table> maps(2);
  uint64_t unshared = 0;
  for (MappedStretch& stretch : workspace.stages().Run<MappedStretch>(stage, map)) {
    maps[0].Append(std::move(stretch.first));
    maps[1].Append(std::move(stretch.second));
    unshared += stretch.unshared;
  }
  if (unshared == 0) maps.clear();
  return maps;
}

// No joint id is below its own id. So with the highest window first, the ids that are done stay
// above those that are not, and the rows are sorted after every pass.
Table Translate(Workspace& workspace, const std::string& name, const Side& side, const Table& map,
                uint64_t max_window_terms) {
  const uint64_t terms = map.items();
  if (terms == 0) return {};
  const uint64_t window_terms =
      std::min({terms, max_window_terms, workspace.job().memory() / 2 / sizeof(Id)});
  const PageArray<Id> room(window_terms);
  Table done;
  for (Id end = terms + 1; end > 1;) {
    const std::span<Id> joint(room.data(), std::min(window_terms, end - 1));
    const Window window{end - joint.size(), joint, end > terms};
    ReadWindow(workspace, map, window.first, joint);
    const TableReader so_far(workspace.files(), done);
    const TableReader& source = window.topmost ? *side.own : so_far;
    const Stage stage =
        WalkStage(workspace, fmt::format("{}/{}", name, end), "renumber", source.items());
    Table next = Concatenate(workspace.stages().Run<Table>(stage, [&](size_t index, Task& task) {
      return TranslateRows(source, ShareStart(0, source.items(), index, stage.tasks),
                           ShareStart(0, source.items(), index + 1, stage.tasks), window, task);
    }));
    workspace.stages().ReleaseFiles(std::exchange(done, std::move(next)).paths());
    end = window.first;
  }
  workspace.stages().ReleaseFiles(map.paths());
  return done;
}

}  // namespace ingot::diff
