#include "tools/export/select.h"

#include <fmt/core.h>

#include "base/hash.h"
#include "base/machine.h"
#include "format/image/inference_settings.h"
#include "format/image/same_as.h"
#include "tools/common/sort_selections.h"

namespace ingot {
namespace {

Id FindGraph(const Image& image, const std::string& name) {
  if (name == "default") return kDefaultGraph;
  const std::string term =
      name.starts_with("_:") || name.starts_with('<') ? name : "<" + name + ">";
  const std::optional<Id> id = Dictionary(image).Find(term);
  if (!id || CountStatements(image, id, true) == 0) {
    throw Error(fmt::format("{}: there is no graph {}", image.path(), term));
  }
  return *id;
}

const IndexOrder& ChooseIndex(const Image& image, const std::string& requested,
                              std::string_view preferred) {
  if (requested.empty() && image.Find(preferred)) return *FindIndexOrder(preferred);
  std::string names;
  for (const IndexOrder& order : kIndexOrders) {
    if (image.Find(order.name) == nullptr) continue;
    if (requested.empty() || requested == order.name) return order;
    names.append(" ").append(order.name);
  }
  throw Error(fmt::format("{}: there is no index {} to export from. The available indexes are:{}",
                          image.path(), requested, names));
}

// Returns a table with the statements of `selection` and the copies of them that owl:sameAs implies
// in the default graph, which an image does not store. The table has the same index order.
// Requires: `selection` reads an index of `image`, and the image's settings satisfy HasAliases.
Table ExpandSameAs(Workspace& workspace, const Image& image, const Selection& selection) {
  const IndexOrder& order = selection.order;
  Job& job = workspace.job();
  const uint64_t cache_bytes = job.memory() / 4 / job.threads().count();
  const SameAsClasses::Ids known = SameAsClasses::LookUp(Dictionary(image));
  const auto new_emitter = [&]() -> RowEmitter {
    const auto same_as = std::make_shared<SameAsClasses>(image, known, cache_bytes);
    return [&, same_as](const IdStatement& ids, Status status, RowSpiller& rows) {
      if (!selection.graph || ids[kGraph] == *selection.graph ||
          (selection.inferred_graph && status == Status::kInferred)) {
        rows.Add(order.ToRow(ids, status));
      }
      if (!same_as->HasOnlyRepresentatives(ids)) return;
      IdStatement copy{};
      const std::function<bool(Id)> with_object = [&](Id object) {
        job.progress().ThrowIfStopRequested();
        copy[kObject] = object;
        if (!std::equal(ids.begin(), ids.begin() + kGraph, copy.begin()) &&
            !same_as->IsStored(copy)) {
          rows.Add(order.ToRow(copy, Status::kInferred));
        }
        return true;
      };
      same_as->ForEachMember(ids[kPredicate], [&](Id predicate) {
        copy[kPredicate] = predicate;
        return same_as->CanBePredicate(predicate) &&
               same_as->ForEachMember(ids[kSubject], [&](Id subject) {
                 copy[kSubject] = subject;
                 return same_as->ForEachMember(ids[kObject], with_object);
               });
      });
    };
  };
  return SortSelections(workspace, "copies", {Selection::All(*selection.table, order)}, new_emitter,
                        job.memory() / 4);
}

}  // namespace

uint64_t CountStatements(const Image& image, std::optional<Id> graph, bool inferred) {
  if (!graph) return image.manifest().statements + (inferred ? image.manifest().inferred : 0);
  uint64_t total = 0;
  RowCursor cursor(image.counts());
  for (cursor.Seek({kGraph, *graph}); !cursor.Peek().empty(); cursor.Skip(1)) {
    const auto [position, id, status, statements] = cursor.Peek()[0];
    if (position != kGraph || id != *graph) break;
    if (inferred || static_cast<Status>(status) != Status::kInferred) total += statements;
  }
  return total;
}

Selection SelectStatements(const Image& image, const ExportOptions& options,
                           std::string_view preferred_index) {
  const IndexOrder& order = ChooseIndex(image, options.index, preferred_index);
  Selection selection = Selection::All(*image.Find(order.name), order);
  selection.inferred = options.inferred || !options.inferred_graph.empty();
  if (options.graph) selection.graph = FindGraph(image, *options.graph);
  if (!options.inferred_graph.empty()) {
    selection.inferred_graph =
        Dictionary(image).Find(options.inferred_graph).value_or(image.manifest().terms() + 1);
    selection.statements =
        CountStatements(image, selection.graph, false) + image.manifest().inferred;
    return selection;
  }
  selection.statements = CountStatements(image, selection.graph, options.inferred);
  if (selection.graph && order.positions[0] == kGraph) {
    RowCursor cursor(*selection.table);
    cursor.Seek({*selection.graph});
    selection.begin = cursor.ordinal();
    cursor.Seek({*selection.graph + 1});
    selection.end = cursor.ordinal();
  }
  return selection;
}

OptionFingerprint OptionFingerprintOf(const ExportOptions& options) {
  const auto flag = [](bool given) { return given ? "set" : ""; };
  return {{"the command", "export"},
          {"--format", options.format},
          {"--graph", options.graph.value_or("")},
          {"--merge-graphs", flag(options.merge_graphs)},
          {"--inferred", flag(options.inferred)},
          {"--inferred-graph", options.inferred_graph},
          {"--index", options.index},
          {"--prefixes and --prefix", options.prefixes.Fingerprint()},
          {"--jena-version", options.jena_version}};
}

uint64_t FingerprintOf(const Image& image) { return Checksum(ToRecord(image.manifest())); }

bool ExpandedSelection::IsNeeded(const Image& image, const Selection& selection) {
  return selection.inferred && HasAliases(image.manifest().settings) &&
         (selection.inferred_graph || selection.graph.value_or(kDefaultGraph) == kDefaultGraph);
}

ExpandedSelection::ExpandedSelection(Workspace& workspace, const Image& image,
                                     const Selection& selection)
    : table_(ExpandSameAs(workspace, image, selection)),
      reader_(workspace.files(), table_),
      selection_(Selection::All(reader_, selection.order)) {
  selection_.inferred_graph = selection.inferred_graph;
  ReturnFreedMemory();
}

}  // namespace ingot
