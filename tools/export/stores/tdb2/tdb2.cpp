#include "tools/export/stores/tdb2/tdb2.h"

#include <algorithm>

#include "base/path.h"
#include "tools/common/sort_selections.h"
#include "tools/export/stores/common/renumber.h"
#include "tools/export/stores/tdb2/bplus_tree.h"
#include "tools/export/stores/tdb2/node_table.h"
#include "tools/export/stores/tdb2/statistics.h"

namespace ingot {
namespace tdb2 {
namespace {

// The first three indexes hold the default graph, and the others the named graphs.
constexpr std::string_view kIndexNames[] = {"POS",  "SPO",  "OSP",  "POSG", "GSPO",
                                            "GPOS", "GOSP", "OSPG", "SPOG"};
// The temporary files hold the statements twice, at about this size.
constexpr uint64_t kTempBytesPerStatement = 12;
constexpr uint64_t kTempBytesPerEntry = 24;

bool IsDataFolder(std::string_view name) {
  constexpr std::string_view kPrefix = "Data-";
  if (name.ends_with("-tmp")) name.remove_suffix(4);  // An unfinished compaction leaves these.
  return name.size() > kPrefix.size() && name.starts_with(kPrefix) &&
         name.find_first_not_of("0123456789", kPrefix.size()) == std::string_view::npos;
}

// False for backups and hand-written settings.
bool BelongsToDatabase(std::string_view path) {
  const std::string_view name = BaseName(path);
  if (name == "tdb.cfg" || name == "fixed.opt" || name == "none.opt") return false;
  return IsDataFolder(path.substr(0, path.find('/'))) || path == "tdb.lock" ||
         path == "jena-tdb-temp-files";
}

// Writes the index `name`. `statements` has node ids, in the order "pos".
void WriteIndex(Workspace& workspace, const Selection& statements, const Statistics& statistics,
                std::string_view name, StoreFolder& folder) {
  const bool has_graph = name.size() == kColumns;
  TreeInput tree{.name = std::string(name),
                 .format = {.fields = name.size(), .key_fields = name.size()}};
  const uint64_t included = has_graph ? statistics.quads : statistics.triples;
  const uint64_t excluded = has_graph ? statistics.triples : statistics.quads;
  if (name.starts_with("POS") && excluded == 0) {
    tree.runs = {statements.table->table()};
    tree.keep_runs = true;
    tree.format.last_shift = has_graph ? kStatusBits : 0;
  } else if (included > 0) {
    std::array<size_t, kColumns> positions{0, 0, 0, kGraph};
    for (size_t c = 0; c < name.size(); ++c) positions[c] = std::string_view("SPOG").find(name[c]);
    tree.runs = SpillSelections(workspace, tree.name, {statements}, [&]() -> RowEmitter {
      return [=](const IdStatement& ids, Status, RowSpiller& rows) {
        if ((ids[kGraph] != kDefaultGraph) != has_graph) return;
        rows.Add({ids[positions[0]], ids[positions[1]], ids[positions[2]], ids[positions[3]]});
      };
    });
  }
  WriteTree(workspace, folder, std::move(tree));
}

void WarnIfDiskIsTooSmall(Workspace& workspace, const Statistics& statistics,
                          const NodeTable& nodes) {
  const uint64_t statements = statistics.triples + statistics.quads;
  workspace.scratch().WarnIfDiskIsTooSmall(
      std::max(2 * kTempBytesPerStatement * statements, kTempBytesPerEntry * nodes.entries()),
      nodes.bytes() + EstimateTreeBytes(nodes.entries(), 3) +
          3 * EstimateTreeBytes(statistics.triples, 3) +
          6 * EstimateTreeBytes(statistics.quads, 4));
}

}  // namespace
}  // namespace tdb2

const StoreKind& Tdb2Kind() {
  static constexpr StoreKind kKind{"a Jena TDB2 database", tdb2::IsDataFolder,
                                   tdb2::BelongsToDatabase, "tdb.lock"};
  return kKind;
}

StoreReport WriteTdb2(Workspace& workspace, const StoreSource& source, tdb2::JenaVersion version,
                      StoreFolder& folder) {
  // Whatever the database cannot hold is found before anything large is written.
  const tdb2::Statistics statistics = tdb2::CountStatements(workspace, source);
  const UsedTerms terms(workspace, source);
  const tdb2::NodeTable nodes(workspace, source, terms, version);
  tdb2::WarnIfDiskIsTooSmall(workspace, statistics, nodes);

  const Table id_map = nodes.Write(folder);
  const IndexOrder& order = source.selection.order;
  const Id alias = source.Find(tdb2::kGeneratedDefaultGraphName).value_or(kDefaultGraph);
  // Literals with equal values get the same node id, so this may merge statements.
  const Table statements = Renumber(
      workspace, source.selection,
      {.name = "statements", .id_map = id_map, .default_graph_alias = alias, .order = order});
  workspace.stages().ReleaseFiles(id_map.paths());
  const TableReader reader(workspace.files(), statements);
  for (const std::string_view name : tdb2::kIndexNames) {
    tdb2::WriteIndex(workspace, Selection::All(reader, order), statistics, name, folder);
  }
  tdb2::WritePrefixes(workspace, source.prefixes, version, folder);
  folder.Write(tdb2::DataFile("stats.opt"), [&](RangeWriter& out) {
    out.Append(tdb2::FormatStatistics(workspace.job(), source, statistics));
  });
  workspace.stages().ReleaseFiles(PathsOf({statements, statistics.counts}));

  const uint64_t merged = terms.statements() - statements.items();
  return {.statements = statements.items(),
          .merged_statements = merged,
          .changed_literals = nodes.changed_literals().count,
          .warnings = {nodes.changed_literals(),
                       nodes.lower_case_tags(),
                       {"default_graph_name",
                        "statements that are now in the default graph, because their graph has one "
                        "of Jena's names for it",
                        statistics.renamed, std::string(tdb2::kDefaultGraphName)}}};
}

}  // namespace ingot
