#include "tools/storage/diff/forms.h"

#include <fmt/core.h>

#include <charconv>

#include "base/machine.h"
#include "runtime/ops/external_merge.h"
#include "runtime/ops/parallel_scan.h"
#include "tools/common/sorted_rows.h"
#include "tools/storage/diff/isomorphism.h"

namespace ingot::diff {
namespace {

constexpr size_t kFamilyDigits = 16;
constexpr size_t kComponentDigits = 8;

// A term is one word: a joint id, or with the low bit set the own id of a term with blank nodes.
bool HasNodes(uint64_t word) { return (word & 1) != 0; }

// Two rows for each statement with blank nodes, as one can't hold five numbers:
// (component, 2n, subject, predicate) and (component, 2n + 1, object, graph).
Table SortByComponent(Workspace& workspace, const std::string& name, const Side& side,
                      const Components& components) {
  const uint64_t rows = side.own->items();
  const Stage stage = WalkStage(workspace, name + "/runs", "group blank nodes", rows);
  const BlankTerms& terms = components.terms();
  const auto spill = [&](size_t index, Task& task) {
    RowSpiller spiller(task.new_file(), workspace.job().memory() / 2 / stage.workers);
    for (SideCursor cursor(side, ShareStart(0, rows, index, stage.tasks),
                           ShareStart(0, rows, index + 1, stage.tasks));
         !cursor.AtEnd(); cursor.Next()) {
      const IdStatement own = kOrder.ToStatement(cursor.OwnRow());
      const std::optional<uint32_t> component = components.Of(own);
      if (!component) continue;
      IdStatement words = kOrder.ToStatement(cursor.key());
      for (size_t i = 0; i < words.size(); ++i) {
        const bool blank = terms.IsNode(own[i]) || terms.FindNested(own[i]) != nullptr;
        words[i] = blank ? own[i] << 1 | 1 : words[i] << 1;
      }
      spiller.Add({*component, 2 * cursor.ordinal(), words[0], words[1]});
      spiller.Add({*component, 2 * cursor.ordinal() + 1, words[2], words[3]});
    }
    return std::move(spiller).Finish();
  };
  return MergeDistinct(workspace, name, "merge",
                       Flatten(workspace.stages().Run<std::vector<Table>>(stage, spill)));
}

// Reads the component that `cursor` stands at, and returns its items. `into` is whole only if
// those are at most `max_items`.
uint64_t ReadComponent(RowCursor& cursor, const BlankTerms& terms, uint64_t max_items,
                       Component& into) {
  const uint64_t name = cursor.Peek()[0][0];
  uint64_t items = 0;
  for (RowSpan rows; !(rows = cursor.Peek(2)).empty() && rows[0][0] == name; cursor.Skip(2)) {
    Pattern pattern{rows[0][2], rows[0][3], rows[1][2], rows[1][3]};
    for (uint64_t& word : pattern) {
      if (!HasNodes(word)) continue;
      terms.ForEachNode(word >> 1, [&](uint32_t node) {
        if (++items <= max_items) into.uses.push_back(node);
      });
      const BlankTerms::Nested* const nested = terms.FindNested(word >> 1);
      word = (nested == nullptr ? 0 : nested->outline + 1) << 1 | 1;
    }
    if (++items <= max_items) into.EndStatement(pattern);
  }
  if (items <= max_items) into.Renumber();
  return items;
}

std::string EntryOf(uint64_t name, const Component& component) {
  const Form form = FormOf(component);
  return fmt::format("{:0{}x}{}{:0{}x}", form.family, kFamilyDigits, form.spelling, name,
                     kComponentDigits);
}

Table WriteRun(std::vector<std::string> entries, Task& task) {
  std::ranges::sort(entries);
  StringWriter writer(task.new_file(), {});
  std::string_view before;
  for (const std::string& entry : entries) {
    writer.Add(entry, SharedPrefix(before, entry));
    before = entry;
  }
  return std::move(writer).Finish();
}

struct Formed {
  std::vector<Table> runs;
  std::map<uint64_t, uint64_t> too_large;  // The items of each, by its name.

  static auto Fields(auto& self) { return std::tie(self.runs, self.too_large); }
};

// Takes the components that start among the rows from `from` to `to`. Holds `bytes` for one of
// them, and as much again for the entries.
Formed FormComponents(const TableReader& grouped, const BlankTerms& terms, uint64_t from,
                      uint64_t to, uint64_t bytes, Task& task) {
  RowCursor cursor(grouped);
  cursor.SeekOrdinal(from == 0 ? 0 : from - 1);
  if (from > 0) cursor.Seek({cursor.Peek()[0][0] + 1});
  const uint64_t max_items = std::min(bytes / Component::kBytesPerItem, Component::kMaxItems);
  Formed formed;
  std::vector<std::string> entries;
  for (uint64_t held = 0; cursor.ordinal() < to;) {
    const uint64_t name = cursor.Peek()[0][0];
    Component component;
    if (const uint64_t items = ReadComponent(cursor, terms, max_items, component);
        items > max_items) {
      formed.too_large[name] = items;
      continue;
    }
    held += entries.emplace_back(EntryOf(name, component)).size() + 4 * sizeof(std::string);
    if (held < bytes) continue;
    formed.runs.push_back(WriteRun(std::exchange(entries, {}), task));
    held = 0;
  }
  if (!entries.empty()) formed.runs.push_back(WriteRun(std::move(entries), task));
  return formed;
}

std::vector<Table> FormLarge(Workspace& workspace, const std::string& name, const Side& side,
                             const TableReader& grouped, const BlankTerms& terms,
                             const std::map<uint64_t, uint64_t>& too_large) {
  std::vector<uint64_t> names;
  uint64_t most = 0;
  for (const auto& [component, items] : too_large) {
    names.push_back(component);
    most = std::max(most, items);
  }
  const std::string what = side.image->path() + ": matching its largest web of blank nodes";
  if (most > Component::kMaxItems) {
    throw Error(fmt::format("{} is beyond the limit of {} statements and uses of a node", what,
                            FormatCount(Component::kMaxItems)));
  }
  const uint64_t bytes = kTaskBytes + most * Component::kBytesPerItem;
  // Pairing two components of this size takes about twice as much as labelling one.
  if (bytes > workspace.job().memory()) workspace.job().ThrowInsufficientMemory(3 * bytes, what);
  const Stage stage{name, "label blank nodes", "", names.size(), workspace.job().WorkersFor(bytes)};
  return workspace.stages().Run<Table>(stage, [&](size_t index, Task& task) {
    RowCursor cursor(grouped);
    cursor.Seek({names[index]});
    Component component;
    ReadComponent(cursor, terms, most, component);
    return WriteRun({EntryOf(names[index], component)}, task);
  });
}

Table MergeForms(Workspace& workspace, const std::string& name, std::vector<Table> runs) {
  if (runs.empty()) return {};
  ExternalMerge last(workspace, {.name = name,
                                 .phase = "merge",
                                 .items = MergeJob::Items::kStrings,
                                 .runs = std::move(runs)});
  return Concatenate(std::move(last).Run<Table>([&](const MergeInput& input, Task& task) {
    StringWriter writer(task.new_file(), {});
    const std::string_view to = input.span.to;
    for (StringMerger merger(input.tables, input.span.from, input.read_ahead);
         !merger.AtEnd() && (to.empty() || merger.cursor().text() < to); merger.Next()) {
      writer.Add(merger.cursor().text(), merger.shared());
    }
    return std::move(writer).Finish();
  }));
}

}  // namespace

FormEntry::FormEntry(std::string_view text)
    : form(text.substr(0, text.size() - kComponentDigits)),
      family(form.substr(0, kFamilyDigits)),
      spelling(form.substr(kFamilyDigits)) {
  std::from_chars(text.data() + form.size(), text.data() + text.size(), component, 16);
}

Table SortForms(Workspace& workspace, const std::string& name, const Side& side,
                const Components& components, uint64_t max_shared_bytes) {
  const Table table = SortByComponent(workspace, name + "/group", side, components);
  ReturnFreedMemory();
  const TableReader grouped(workspace.files(), table);
  const Stage stage = WalkStage(workspace, name + "/small", "label blank nodes", grouped.items());
  const uint64_t bytes = std::min(workspace.job().memory() / 4 / stage.workers, max_shared_bytes);
  const auto form = [&](size_t index, Task& task) {
    return FormComponents(grouped, components.terms(),
                          ShareStart(0, grouped.items(), index, stage.tasks),
                          ShareStart(0, grouped.items(), index + 1, stage.tasks), bytes, task);
  };
  Formed all;
  for (Formed& formed : workspace.stages().Run<Formed>(stage, form)) {
    std::ranges::move(formed.runs, std::back_inserter(all.runs));
    all.too_large.merge(formed.too_large);
  }
  ReturnFreedMemory();
  std::ranges::move(
      FormLarge(workspace, name + "/large", side, grouped, components.terms(), all.too_large),
      std::back_inserter(all.runs));
  workspace.stages().ReleaseFiles(table.paths());
  ReturnFreedMemory();
  return MergeForms(workspace, name + "/merge", std::move(all.runs));
}

}  // namespace ingot::diff
