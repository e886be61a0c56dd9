#include "tools/storage/diff/canonical_forms.h"

#include <fmt/core.h>

#include <charconv>

#include "base/machine.h"
#include "runtime/ops/external_merge.h"
#include "sortmerge/row_spiller.h"
#include "sortmerge/string_spiller.h"
#include "tools/storage/diff/isomorphism.h"

namespace ingot::diff {
namespace {

constexpr size_t kInvariantDigits = 16;
constexpr size_t kComponentDigits = 8;

// A term is encoded as one word. If the low bit is set, the rest is the original id of a term with
// blank nodes. Otherwise it is a joint id.
bool HasNodes(uint64_t word) { return (word & 1) != 0; }

// Sorts the statements with blank nodes by component. A row has only four columns, so statement n
// becomes (component, 2n, subject, predicate) and (component, 2n + 1, object, graph).
Table SortByComponent(Workspace& workspace, const std::string& name, const Side& side,
                      const ComponentIndex& components) {
  const uint64_t rows = side.original->items();
  const Stage stage = PlanScanStage(workspace, name + "/runs", "group blank nodes", rows);
  const BlankNodeTerms& terms = components.terms();
  const auto spill = [&](size_t index, Task& task) {
    RowSpiller spiller(task.new_file(), workspace.job().memory() / 2 / stage.workers);
    for (SideCursor cursor(side, RangeStart(0, rows, index, stage.tasks),
                           RangeStart(0, rows, index + 1, stage.tasks));
         !cursor.AtEnd(); cursor.Next()) {
      const IdStatement original = kOrder.ToStatement(cursor.OriginalRow());
      const std::optional<uint32_t> component = components.Of(original);
      if (!component) continue;
      IdStatement words = kOrder.ToStatement(cursor.key());
      for (size_t i = 0; i < words.size(); ++i) {
        const bool blank = terms.IsNode(original[i]) || terms.FindTripleTerm(original[i]);
        words[i] = blank ? original[i] << 1 | 1 : words[i] << 1;
      }
      spiller.Add({*component, 2 * cursor.ordinal(), words[0], words[1]});
      spiller.Add({*component, 2 * cursor.ordinal() + 1, words[2], words[3]});
    }
    return std::move(spiller).Finish();
  };
  return MergeDistinct(workspace, name, "merge",
                       Flatten(workspace.stages().Run<std::vector<Table>>(stage, spill)));
}

// Reads the component at `cursor`, and returns its number of items. `into` is complete only if that
// number is at most `max_items`.
uint64_t ReadComponent(RowCursor& cursor, const BlankNodeTerms& terms, uint64_t max_items,
                       Component& into) {
  const uint64_t id = cursor.Peek()[0][0];
  uint64_t items = 0;
  for (RowSpan rows; !(rows = cursor.Peek(2)).empty() && rows[0][0] == id; cursor.Skip(2)) {
    Pattern pattern{rows[0][2], rows[0][3], rows[1][2], rows[1][3]};
    for (uint64_t& word : pattern) {
      if (!HasNodes(word)) continue;
      terms.ForEachNode(word >> 1, [&](uint32_t node) {
        if (++items <= max_items) into.uses.push_back(node);
      });
      const BlankNodeTerms::TripleTerm* const triple_term = terms.FindTripleTerm(word >> 1);
      word = (triple_term == nullptr ? 0 : triple_term->skeleton + 1) << 1 | 1;
    }
    if (++items <= max_items) into.EndStatement(pattern);
  }
  if (items <= max_items) into.Renumber();
  return items;
}

std::string EntryOf(uint64_t id, const Component& component) {
  const CanonicalForm form = CanonicalFormOf(component);
  return fmt::format("{:0{}x}{}{:0{}x}", form.invariant, kInvariantDigits, form.serialization, id,
                     kComponentDigits);
}

struct FormRuns {
  std::vector<Table> runs;
  std::map<uint64_t, uint64_t> too_large;  // The number of items of each skipped component, by id.

  static auto Fields(auto& self) { return std::tie(self.runs, self.too_large); }
};

// Computes the forms of the components that start in the rows [from, to). Uses `bytes` for one
// component, and the same amount again for sorting the entries.
FormRuns ComputeForms(const TableReader& grouped, const BlankNodeTerms& terms, uint64_t from,
                      uint64_t to, uint64_t bytes, Task& task) {
  RowCursor cursor(grouped);
  cursor.SeekOrdinal(from == 0 ? 0 : from - 1);
  if (from > 0) cursor.Seek({cursor.Peek()[0][0] + 1});
  const uint64_t max_items = std::min(bytes / Component::kBytesPerItem, Component::kMaxItems);
  FormRuns result;
  StringSpiller spiller(task.new_file(), {.memory_bytes = bytes, .distinct_without_zeros = true});
  while (cursor.ordinal() < to) {
    const uint64_t id = cursor.Peek()[0][0];
    Component component;
    const uint64_t items = ReadComponent(cursor, terms, max_items, component);
    if (items > max_items) {
      result.too_large[id] = items;
    } else {
      spiller.Add(EntryOf(id, component));
    }
  }
  result.runs = spiller.Finish();
  return result;
}

// Computes the forms of the components in `too_large`, with one task and one run for each.
std::vector<Table> ComputeLargeForms(Workspace& workspace, const std::string& name,
                                     const Side& side, const TableReader& grouped,
                                     const BlankNodeTerms& terms,
                                     const std::map<uint64_t, uint64_t>& too_large) {
  std::vector<uint64_t> ids;
  uint64_t largest_items = 0;
  for (const auto& [component, items] : too_large) {
    ids.push_back(component);
    largest_items = std::max(largest_items, items);
  }
  const std::string what = side.image->path() + ": matching its largest component of blank nodes";
  if (largest_items > Component::kMaxItems) {
    throw Error(fmt::format("{} exceeds the limit of {} statements and blank node occurrences",
                            what, FormatCount(Component::kMaxItems)));
  }
  const uint64_t bytes = kTaskBytes + largest_items * Component::kBytesPerItem;
  // Pairing two components of this size takes about twice as much as labelling one.
  if (bytes > workspace.job().memory()) workspace.job().ThrowInsufficientMemory(3 * bytes, what);
  const Stage stage{name, "label blank nodes", "", ids.size(), workspace.job().WorkersFor(bytes)};
  return workspace.stages().Run<Table>(stage, [&](size_t index, Task& task) {
    RowCursor cursor(grouped);
    cursor.Seek({ids[index]});
    Component component;
    ReadComponent(cursor, terms, largest_items, component);
    StringRunWriter run(task.new_file());
    run.Add(EntryOf(ids[index], component));
    return std::move(run).Finish();
  });
}

}  // namespace

FormEntry::FormEntry(std::string_view text)
    : form(text.substr(0, text.size() - kComponentDigits)),
      invariant(form.substr(0, kInvariantDigits)),
      serialization(form.substr(kInvariantDigits)) {
  std::from_chars(text.data() + form.size(), text.data() + text.size(), component, 16);
}

Table SortForms(Workspace& workspace, const std::string& name, const Side& side,
                const ComponentIndex& components, uint64_t max_shared_bytes) {
  const Table table = SortByComponent(workspace, name + "/group", side, components);
  ReturnFreedMemory();
  const TableReader grouped(workspace.files(), table);
  const Stage stage =
      PlanScanStage(workspace, name + "/small", "label blank nodes", grouped.items());
  const uint64_t bytes = std::min(workspace.job().memory() / 4 / stage.workers, max_shared_bytes);
  const auto form = [&](size_t index, Task& task) {
    return ComputeForms(grouped, components.terms(),
                        RangeStart(0, grouped.items(), index, stage.tasks),
                        RangeStart(0, grouped.items(), index + 1, stage.tasks), bytes, task);
  };
  FormRuns all;
  for (FormRuns& result : workspace.stages().Run<FormRuns>(stage, form)) {
    std::ranges::move(result.runs, std::back_inserter(all.runs));
    all.too_large.merge(result.too_large);
  }
  ReturnFreedMemory();
  std::ranges::move(ComputeLargeForms(workspace, name + "/large", side, grouped, components.terms(),
                                      all.too_large),
                    std::back_inserter(all.runs));
  workspace.stages().ReleaseFiles(table.paths());
  ReturnFreedMemory();
  if (all.runs.empty()) return {};
  return MergeStrings(workspace, name + "/merge", "merge", std::move(all.runs));
}

}  // namespace ingot::diff
