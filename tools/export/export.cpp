#include "tools/export/export.h"

#include <fmt/core.h>

#include "base/machine.h"
#include "base/path.h"
#include "format/rdf/characters.h"
#include "format/stream/input_names.h"
#include "tools/common/sort_selections.h"
#include "tools/export/export_store.h"
#include "tools/export/select.h"
#include "tools/export/serialize.h"
#include "tools/export/stores/hdt/hdt.h"

namespace ingot {
namespace {

constexpr std::string_view kHdt = "hdt";
// Documents are easiest to read when they are grouped by graph, and then by subject.
constexpr IndexOrder kDocumentOrder{"cspo", {kGraph, kSubject, kPredicate, kObject}};

// Returns nullopt for HDT.
std::optional<Syntax> ChooseSyntax(FileSystem& files, const ExportOptions& options) {
  if (options.format == kHdt) return std::nullopt;
  if (!options.format.empty()) {
    if (const std::optional<Syntax> syntax = SyntaxNamed(options.format)) return syntax;
    throw UsageError(fmt::format("--format must be one of {}", ExportFormats()));
  }
  if (const std::optional<Syntax> syntax = SyntaxOfName(options.output)) return syntax;
  const std::string name = WithoutCompressionSuffix(BaseName(options.output));
  const size_t dot = name.rfind('.');
  if (dot != std::string::npos && EqualsIgnoringCase(name.substr(dot + 1), kHdt))
    return std::nullopt;
  if (dot == std::string::npos || OutputFile::IsDirect(files, options.output))
    return Syntax::kNQuads;
  throw UsageError(
      fmt::format("cannot determine the format from the name {}. Add --format with one of {}",
                  options.output, ExportFormats()));
}

void CheckGraphs(const Image& image, const ExportOptions& options, std::string_view format) {
  if (options.graph || options.merge_graphs) return;
  const uint64_t named = CountStatements(image, std::nullopt, options.inferred) -
                         CountStatements(image, kDefaultGraph, options.inferred);
  if (named == 0) return;
  throw Error(
      fmt::format("{} cannot represent named graphs, and {} has {} in {}.\n"
                  "Export to .nq or .trig, select one graph with --graph IRI or --graph default, "
                  "or drop the graph names with --merge-graphs.",
                  format, image.path(), FormatCountOf(named, "statement"),
                  FormatCountOf(image.manifest().graphs, "named graph")));
}

StatementDigest WriteSyntax(Job& job, const Image& image, const ExportOptions& options,
                            Syntax syntax, const Selection& selection, OutputFile& file) {
  const SerializeOptions document{.syntax = syntax,
                                  .compression = CompressionOfName(options.output),
                                  .without_graphs = options.merge_graphs || !HasGraphs(syntax),
                                  .with_digest = options.verify,
                                  .resolve = options.resolve};
  const bool one_graph = image.manifest().graphs == 0;
  const bool in_order =
      one_graph && selection.order.name == "spo" && selection.statements == selection.rows();
  if (GroupsStatements(syntax) ? in_order : !options.merge_graphs || one_graph) {
    return SerializeSelection(job, image, selection, document, file);
  }
  Workspace workspace(job, options.resolve.tuning);
  const Table sorted = SortSelections(workspace, "sort", {selection}, [&]() -> RowEmitter {
    return [&](IdStatement ids, Status, RowSpiller& rows) {
      if (document.without_graphs) ids[kGraph] = kDefaultGraph;
      rows.Add(kDocumentOrder.ToRow(ids, Status::kExplicit));
    };
  });
  ReturnFreedMemory();
  const TableReader reader(job.files(), sorted);
  return SerializeSelection(job, image, Selection::All(reader, kDocumentOrder), document, file);
}

// Prints a warning and returns false if Serd does not support the output.
bool Verify(Job& job, const std::string& path, std::optional<Syntax> syntax,
            const StatementDigest& written) {
  const std::string unsupported = syntax ? VerifyWithSerd(job, path, *syntax, written) : "HDT";
  if (unsupported.empty()) return true;
  job.progress().Log(fmt::format(
      "ingot: warning: the export was not verified, because Serd does not read {}", unsupported));
  return false;
}

// HDT readers store an index beside the file, and use it without checking that it is current.
void RemoveHdtSideIndexes(FileSystem& files, const std::string& output) {
  if (OutputFile::IsDirect(files, output)) return;
  // A reader may have opened the file through the symbolic link, or directly.
  for (const std::string& path : {output, RealPath(output)}) {
    for (const char* const suffix : {".index.v1-1", ".index.v1-0", ".index"}) {
      if (!files.Stat(path + suffix)) continue;
      files.Remove(path + suffix);
      files.Sync(ParentPath(path));
    }
  }
}

}  // namespace

std::string ExportFormats() {
  return fmt::format("{}, {}, {}", SyntaxNames(), kHdt, StoreFormats());
}

ExportReport Export(Job& job, const Image& image, const ExportOptions& options) {
  const std::optional<Syntax> syntax = ChooseSyntax(job.files(), options);
  if (options.output != "-" && ParentPath(RealPath(options.output)) == RealPath(image.path())) {
    throw Error(fmt::format("{}: the output file must not be inside the image", options.output));
  }
  if (syntax) {
    RequireMemoryToSerialize(job, image,
                             {.syntax = *syntax,
                              .compression = CompressionOfName(options.output),
                              .with_digest = options.verify});
  } else {
    RequireMemoryForHdt(job, image);
  }
  const bool groups = syntax && GroupsStatements(*syntax);
  Selection selection = SelectStatements(image, options,
                                         options.graph ? "cpso"
                                         : groups      ? "spo"
                                                       : "pso");
  if (!syntax || !HasGraphs(*syntax)) {
    CheckGraphs(image, options, syntax ? SyntaxTitle(*syntax) : "HDT");
  }
  std::optional<Workspace> same_as_workspace;
  std::optional<ExpandedSelection> expanded;
  if (ExpandedSelection::IsNeeded(image, selection)) {
    same_as_workspace.emplace(job, options.resolve.tuning);
    selection = expanded.emplace(*same_as_workspace, image, selection).selection();
  }
  std::optional<ScratchSpace> copy_space;
  OutputFile file(job.files(), options.output);
  if (options.verify && OutputFile::IsDirect(job.files(), options.output)) {
    file.CopyTo(JoinPath(copy_space.emplace(job).directory().path(), "export"));
  }
  StatementDigest written;
  if (syntax) {
    written = WriteSyntax(job, image, options, *syntax, selection, file);
  } else {
    written.statements = WriteHdt(job, image, selection, options.resolve.tuning,
                                  CompressionOfName(options.output), file);
  }
  const std::string path = file.Close();
  const bool verified = options.verify && Verify(job, path, syntax, written);
  if (!syntax) RemoveHdtSideIndexes(job.files(), options.output);
  file.Commit();
  job.progress().EndPhase();
  return {.statements = written.statements,
          .bytes = file.bytes(),
          .format = std::string(syntax ? SyntaxName(*syntax) : kHdt),
          .verified = verified};
}

}  // namespace ingot
