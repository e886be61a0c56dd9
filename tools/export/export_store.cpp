#include "tools/export/export_store.h"

#include <fmt/core.h>

#include "base/path.h"
#include "base/table/string_memory.h"
#include "tools/export/select.h"
#include "tools/export/stores/nativestore/nativestore.h"
#include "tools/export/stores/tdb2/tdb2.h"

namespace ingot {
namespace {

constexpr std::string_view kTdb2 = "tdb2";
constexpr std::string_view kNativeStore = "nativestore";

}  // namespace

bool IsStoreFormat(std::string_view format) { return format == kTdb2 || format == kNativeStore; }

std::string StoreFormats() { return fmt::format("{}, {}", kTdb2, kNativeStore); }

const StoreKind& StoreKindOf(const ExportOptions& options) {
  return options.format == kTdb2 ? Tdb2Kind() : NativeStoreKind();
}

StoreDestination DestinationOf(const ExportOptions& options) {
  const auto reject_if = [&](bool given, std::string_view option) {
    if (given) throw UsageError(fmt::format("{} does not apply to {}", option, options.format));
  };
  if (options.output == "-") {
    throw UsageError(fmt::format("--format {} requires a folder: add -o DIR", options.format));
  }
  reject_if(options.verify, "--verify");
  reject_if(options.split > 0, "--split");
  reject_if(options.hdt_index, "--hdt-index");
  reject_if(!options.index.empty(), "--index");
  reject_if(!options.jena_version.empty() && options.format != kTdb2, "--jena-version");
  tdb2::JenaVersion::Parse(options.jena_version);
  StoreDestination destination{.path = options.output,
                               .replace = options.replace,
                               .recovery = options.recovery,
                               .tuning = options.resolve.tuning};
  destination.recovery.option_fingerprint = OptionFingerprintOf(options);
  return destination;
}

StoreReport WriteStore(StoreTransaction& transaction, const Image& image,
                       const ExportOptions& options) {
  Workspace& workspace = transaction.workspace();
  workspace.job().RequireMemory(BytesToRewriteStrings(image.dictionary().table()),
                                DescribeLargestTerm(image.path()));
  StoreSource source{.image = image, .selection = SelectStatements(image, options, "pos")};
  CHECK(source.selection.order.name == "pos");
  std::optional<ExpandedSelection> expanded;
  if (ExpandedSelection::IsNeeded(image, source.selection)) {
    source.selection = expanded.emplace(workspace, image, source.selection).selection();
  }
  source.selection.merge_graphs = options.merge_graphs;
  // Naming the only graph spares Renumber a sort by graph.
  if (image.manifest().graphs == 0) source.selection.graph = kDefaultGraph;
  if (source.selection.inferred_graph > image.manifest().terms()) {
    source.added_term = options.inferred_graph;
  }
  source.prefixes = ChoosePrefixes(workspace.job(),
                                   {image, source.selection, options.inferred_graph,
                                    options.graph.has_value(), /*can_add=*/false},
                                   options.prefixes);
  if (options.format == kTdb2) {
    return WriteTdb2(workspace, source, tdb2::JenaVersion::Parse(options.jena_version),
                     transaction.folder());
  }
  return WriteNativeStore(workspace, source, std::string(BaseName(RealPath(options.output))),
                          transaction.folder());
}

StoreReport ExportStore(Job& job, const Image& image, const ExportOptions& options) {
  StoreDestination destination = DestinationOf(options);
  if (RealPath(options.output).starts_with(RealPath(image.path()) + "/")) {
    throw Error(fmt::format("{}: the store must not be inside the image", options.output));
  }
  destination.fingerprints.sources = FingerprintOf(image);
  StoreTransaction transaction(job, StoreKindOf(options), destination);
  return transaction.Publish([&] {
    try {
      return WriteStore(transaction, image, options);
    } catch (const UsageError&) {
      transaction.workspace().checkpointer().Discard();
      throw;
    }
  });
}

}  // namespace ingot
