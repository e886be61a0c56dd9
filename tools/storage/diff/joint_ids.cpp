// Gives the terms of two images common ids (side.h). A term's joint id is the number of terms up to
// and including it in the first dictionary, plus that number in the second. Any range of terms can
// therefore be numbered independently.

#include <fmt/core.h>

#include "runtime/ops/task_ranges.h"
#include "tools/common/term_store.h"
#include "tools/storage/diff/side.h"

namespace ingot::diff {
namespace {

// The id maps for one range of terms.
struct MappedRange {
  Table first;
  Table second;
  uint64_t unshared = 0;  // The number of terms that only one dictionary has.

  static auto Fields(auto& self) { return std::tie(self.first, self.second, self.unshared); }
};

using Ordinals = std::array<uint64_t, 2>;

// Returns the first ordinal of range `index` in each dictionary. The larger one is divided evenly.
Ordinals TermBoundary(const Sides& sides, size_t index, size_t ranges) {
  Ordinals boundary{sides[0].image->dictionary().items(), sides[1].image->dictionary().items()};
  if (index == 0) return {};
  if (index == ranges) return boundary;
  const size_t larger = boundary[1] > boundary[0] ? 1 : 0;
  boundary[larger] = RangeStart(0, boundary[larger], index, ranges);
  Dictionary terms(*sides[larger].image);
  boundary[1 - larger] =
      Dictionary(*sides[1 - larger].image).LowerBound(terms.Term(boundary[larger] + 1)) - 1;
  return boundary;
}

MappedRange MapRange(const Sides& sides, Ordinals at, const Ordinals& end, Task& task) {
  StringCursor first(sides[0].image->dictionary());
  StringCursor second(sides[1].image->dictionary());
  first.SeekOrdinal(at[0]);
  second.SeekOrdinal(at[1]);
  RowWriter first_map(task.new_file());
  RowWriter second_map(task.new_file());
  uint64_t unshared = 0;
  while (at != end) {
    int order = at[0] == end[0] ? 1 : -1;
    if (at[0] < end[0] && at[1] < end[1]) order = first.text().compare(second.text());
    const Id joint = at[0] + at[1] + (order == 0 ? 2 : 1);
    if (order != 0) ++unshared;
    if (order <= 0) {
      first_map.AddRow({++at[0], joint});
      first.Next();
    }
    if (order >= 0) {
      second_map.AddRow({++at[1], joint});
      second.Next();
    }
  }
  return {std::move(first_map).Finish(), std::move(second_map).Finish(), unshared};
}

// A range of the id map in memory. It translates the original ids from `first` on, and leaves ids
// outside the range unchanged.
struct IdMapRange {
  Id first;
  std::span<const Id> joint;
  bool is_highest;

  Id operator()(Id id) const {
    if (id - first < joint.size()) return joint[id - first];
    if (is_highest && id >= first) ThrowUnknownId(id);
    return id;
  }
};

void ReadMapRange(Workspace& workspace, const Table& map, Id first, std::span<Id> joint) {
  const TableReader reader(workspace.files(), map);
  const Stage stage = PlanScanStage(workspace, "", "", joint.size());
  workspace.job().threads().ForEach(stage.tasks, stage.workers, [&](size_t index, size_t) {
    uint64_t at = RangeStart(0, joint.size(), index, stage.tasks);
    const uint64_t end = RangeStart(0, joint.size(), index + 1, stage.tasks);
    RowCursor cursor(reader);
    for (cursor.SeekOrdinal(first - 1 + at); at < end;) {
      const RowSpan rows = cursor.Next();
      const size_t count = std::min<uint64_t>(rows.size, end - at);
      std::copy_n(rows.column[1], count, &joint[at]);
      at += count;
    }
  });
}

Table TranslateRows(const TableReader& source, uint64_t from, uint64_t to,
                    const IdMapRange& map_range, Task& task) {
  constexpr size_t kLast = kColumns - 1;
  RowCursor cursor(source);
  RowWriter writer(task.new_file());
  Rows translated(kRowsPerBlock);
  for (cursor.SeekOrdinal(from); from < to; from += translated.size()) {
    const RowSpan rows = cursor.Peek();
    translated.Resize(std::min<uint64_t>({rows.size, to - from, translated.capacity()}));
    for (size_t c = 0; c < kLast; ++c) {
      std::transform(rows.column[c], rows.column[c] + translated.size(), translated.column(c),
                     map_range);
    }
    for (size_t i = 0; i < translated.size(); ++i) {
      const uint64_t last = rows.column[kLast][i];
      translated.column(kLast)[i] =
          map_range(last >> kStatusBits) << kStatusBits | static_cast<uint64_t>(StatusOf(last));
    }
    writer.Add(translated.span());
    cursor.Skip(translated.size());
  }
  return std::move(writer).Finish();
}

// Returns a table of rows (original id, joint id) for each side, or no tables if the dictionaries
// are equal.
std::vector<Table> MapTerms(Workspace& workspace, const Sides& sides) {
  const Table& first = sides[0].image->dictionary().table();
  const Table& second = sides[1].image->dictionary().table();
  const uint64_t task_bytes = kTaskBytes + 3 * (first.largest_block + second.largest_block);
  workspace.job().RequireMemory(task_bytes, "comparing the largest terms");
  const Stage stage = PlanScanStage(workspace, "terms", "compare terms",
                                    std::max(first.items(), second.items()), task_bytes);
  const auto map = [&](size_t index, Task& task) {
    return MapRange(sides, TermBoundary(sides, index, stage.tasks),
                    TermBoundary(sides, index + 1, stage.tasks), task);
  };
  std::vector<Table> maps(2);
  uint64_t unshared = 0;
  for (MappedRange& range : workspace.stages().Run<MappedRange>(stage, map)) {
    maps[0].Append(std::move(range.first));
    maps[1].Append(std::move(range.second));
    unshared += range.unshared;
  }
  if (unshared == 0) maps.clear();
  return maps;
}

// Returns the rows of `side.original` in joint ids, and releases `map`. A joint id is never below
// its original id. Translating the highest range first therefore keeps translated ids above
// untranslated ones, so the rows remain sorted after every pass.
Table TranslateSide(Workspace& workspace, const std::string& name, const Side& side,
                    const Table& map, uint64_t max_map_range_terms) {
  const uint64_t terms = map.items();
  if (terms == 0) return {};
  const uint64_t range_terms =
      std::min({terms, max_map_range_terms, workspace.job().memory() / 2 / sizeof(Id)});
  const PageArray<Id> buffer(range_terms);
  Table translated;
  for (Id end = terms + 1; end > 1;) {
    const std::span<Id> joint(buffer.data(), std::min(range_terms, end - 1));
    const IdMapRange map_range{end - joint.size(), joint, end > terms};
    ReadMapRange(workspace, map, map_range.first, joint);
    const TableReader translated_reader(workspace.files(), translated);
    const TableReader& source = map_range.is_highest ? *side.original : translated_reader;
    const Stage stage =
        PlanScanStage(workspace, fmt::format("{}/{}", name, end), "renumber", source.items());
    Table next = Concatenate(workspace.stages().Run<Table>(stage, [&](size_t index, Task& task) {
      return TranslateRows(source, RangeStart(0, source.items(), index, stage.tasks),
                           RangeStart(0, source.items(), index + 1, stage.tasks), map_range, task);
    }));
    workspace.stages().ReleaseFiles(std::exchange(translated, std::move(next)).paths());
    end = map_range.first;
  }
  workspace.stages().ReleaseFiles(map.paths());
  return translated;
}

}  // namespace

std::vector<Table> TranslateToJointIds(Workspace& workspace, const Sides& sides,
                                       uint64_t max_map_range_terms) {
  std::vector<Table> tables = MapTerms(workspace, sides);
  for (size_t s = 0; s < tables.size(); ++s) {
    tables[s] = TranslateSide(workspace, fmt::format("joint/{}", s), sides[s], tables[s],
                              max_map_range_terms);
  }
  return tables;
}

}  // namespace ingot::diff
