#include "tools/export/stores/nativestore/nativestore.h"

#include <fmt/core.h>

#include <algorithm>

#include "format/rdf/term.h"
#include "format/rdf/utf8.h"
#include "runtime/run_resumable.h"
#include "tools/common/sort_selections.h"
#include "tools/export/stores/common/renumber.h"
#include "tools/export/stores/nativestore/btree.h"
#include "tools/export/stores/nativestore/contexts.h"
#include "tools/export/stores/nativestore/encoding.h"
#include "tools/export/stores/nativestore/values.h"

namespace ingot {
namespace nativestore {
namespace {

constexpr std::string_view kIndexNames = "spoc,posc";

// RDF4J 3.7 knows only this vocabulary. RDF4J 5 converts it to a newer one.
constexpr char kConfigTemplate[] = R"(@prefix rep: <http://www.openrdf.org/config/repository#> .
@prefix sr: <http://www.openrdf.org/config/repository/sail#> .
@prefix sail: <http://www.openrdf.org/config/sail#> .
@prefix native: <http://www.openrdf.org/config/sail/native#> .

[] a rep:Repository ;
  rep:repositoryID {0} ;
  <http://www.w3.org/2000/01/rdf-schema#label> {0} ;
  rep:repositoryImpl [
    rep:repositoryType "openrdf:SailRepository" ;
    sr:sailImpl [
      sail:sailType "openrdf:NativeStore" ;
      native:tripleIndexes "{1}"
    ]
  ] .
)";

bool IdentifiesStore(std::string_view name) {
  return name == "nativerdf.ver" || name == "values.hash";
}

bool BelongsToStore(std::string_view path) {
  const std::string_view name = path.substr(0, path.find('/'));
  constexpr std::string_view kNames[] = {
      "config.ttl",    "config.ttl.part",    "contexts.dat", "lock",       "namespaces.dat",
      "nativerdf.ver", "rehash_values.hash", "triples.prop", "txn-status", "value-store-wal",
      "values.dat",    "values.hash",        "values.id"};
  // The server makes trees for any indexes that are configured, and for large transactions.
  const bool is_tree = (name.starts_with("triples-") || name.starts_with("txncache")) &&
                       (name.ends_with(".dat") || name.ends_with(".alloc"));
  return is_tree || std::ranges::find(kNames, name) != std::end(kNames);
}

std::string MakeConfig(const std::string& repository_id) {
  if (!IsValidUtf8(repository_id)) {
    throw JobRejectedError(fmt::format(
        "{}: the folder's name is the id of the repository, so it must be UTF-8. Choose another "
        "name.",
        Printable(repository_id)));
  }
  std::string literal;
  AppendLiteral(literal, repository_id);
  return fmt::format(kConfigTemplate, literal, kIndexNames);
}

std::string EncodePrefixes(const std::vector<Prefix>& prefixes) {
  std::string content = "nnf\1";
  for (const auto& [name, iri] : prefixes) {
    const std::optional<std::string> encoded_name = EncodeJavaUtf(name);
    const std::optional<std::string> encoded_iri = EncodeJavaUtf(iri);
    if (!encoded_name || !encoded_iri) {
      throw JobRejectedError(fmt::format(
          "A NativeStore cannot hold a prefix of more than {} bytes: {}:", kMaxJavaUtfBytes,
          Shortened(name)));
    }
    content.append(*encoded_iri).append(*encoded_name);
  }
  return content;
}

void WarnIfDiskIsTooSmall(Workspace& workspace, const ValueCounts& values, uint64_t statements,
                          bool sorts_pos) {
  constexpr uint64_t kRunBytesPerRow = 8;
  constexpr uint64_t kIndexBytesPerValue = 8 + 20;  // Its offset, and its share of the hash table.
  workspace.scratch().WarnIfDiskIsTooSmall(
      kRunBytesPerRow * std::max(2 * values.values, (sorts_pos ? 2 : 1) * statements),
      values.bytes + kIndexBytesPerValue * values.values + 2 * TreeFileBytes(statements));
}

// Returns the distinct selected statements with the store's ids, in the order of the selection.
Table SortWithStoreIds(Workspace& workspace, const Selection& selection, const TermIds& ids) {
  const IndexOrder& order = selection.order;
  if (!ids.unchanged()) {
    return Renumber(workspace, selection,
                    {.name = "posc", .id_map = ids.map, .keeps_status = true, .order = order});
  }
  const auto emit = [&](const IdStatement& statement, Status status, RowSpiller& rows) {
    rows.Add(order.ToRow(statement, status));
  };
  return SortSelections(workspace, "posc", {selection}, [&]() -> RowEmitter { return emit; });
}

// Returns runs of the statements of a table that is in the order "pos", in the order "spo".
std::vector<Table> SortBySubject(Workspace& workspace, const Table& pos) {
  const TableReader reader(workspace.files(), pos);
  const IndexOrder& spo = *FindIndexOrder("spo");
  const auto emit = [&](const IdStatement& ids, Status status, RowSpiller& rows) {
    rows.Add(spo.ToRow(ids, status));
  };
  return SpillSelections(workspace, "spoc", {Selection::All(reader, *FindIndexOrder("pos"))},
                         [&]() -> RowEmitter { return emit; });
}

}  // namespace
}  // namespace nativestore

const StoreKind& NativeStoreKind() {
  static constexpr StoreKind kKind{.title = "an RDF4J NativeStore",
                                   .identifies_store = nativestore::IdentifiesStore,
                                   .belongs_to_store = nativestore::BelongsToStore,
                                   .lock_name = "locked"};
  return kKind;
}

StoreReport WriteNativeStore(Workspace& workspace, const StoreSource& source,
                             const std::string& repository_id, StoreFolder& folder,
                             uint64_t max_values) {
  const Selection& selection = source.selection;
  const std::string config = nativestore::MakeConfig(repository_id);
  const std::string namespaces = nativestore::EncodePrefixes(source.prefixes);
  if (selection.statements > nativestore::kMaxStatements) {
    throw JobRejectedError(
        fmt::format("A NativeStore holds at most {} statements. Use --format tdb2 instead.",
                    nativestore::kMaxStatements));
  }
  const UsedTerms terms(workspace, source);
  const nativestore::Values values(workspace, source, terms, max_values);
  const nativestore::TermIds& ids = values.term_ids();

  // Usually the store gets exactly the rows of the selection's table.
  const bool sorts_pos = !ids.unchanged() || terms.statements() != selection.table->items() ||
                         selection.merge_graphs || selection.inferred_graph;
  nativestore::WarnIfDiskIsTooSmall(workspace, values.total(), terms.statements(), sorts_pos);
  const Table pos = sorts_pos ? nativestore::SortWithStoreIds(workspace, selection, ids)
                              : selection.table->table();

  StoreReport report{.statements = pos.items(),
                     .merged_statements = terms.statements() - pos.items()};
  report.warnings = {values.lower_case_tags(),
                     nativestore::WriteContexts(workspace, source, ids, pos, folder)};
  values.Write(folder);
  workspace.stages().ReleaseFiles(ids.map.paths());

  const TableReader* spo = source.image.Find("spo");
  const bool has_spo = !sorts_pos && spo != nullptr && selection.table == source.image.Find("pos");
  std::vector<Table> spo_runs =
      has_spo ? std::vector{spo->table()} : nativestore::SortBySubject(workspace, pos);
  nativestore::WriteTree(workspace, selection.order, {pos}, !sorts_pos, folder);
  nativestore::WriteTree(workspace, *FindIndexOrder("spo"), std::move(spo_runs), has_spo, folder);

  folder.Write("triples.prop",
               fmt::format("version=10\ntriple-indexes={}\n", nativestore::kIndexNames));
  // Any version will do. Without this file, RDF4J checks every value when it opens the store.
  folder.Write("nativerdf.ver", "3.7.7");
  folder.Write("namespaces.dat", namespaces);
  folder.Write("config.ttl", config);
  return report;
}

}  // namespace ingot
