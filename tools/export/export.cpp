#include "tools/export/export.h"

#include <fmt/core.h>

#include "base/path.h"
#include "format/rdf/characters.h"
#include "format/stream/compress.h"
#include "format/stream/input_names.h"
#include "format/syntax/common/rdf_writer.h"
#include "tools/common/output_file.h"
#include "tools/export/export_files.h"
#include "tools/export/export_store.h"
#include "tools/export/select.h"
#include "tools/export/split/partition.h"

namespace ingot {
namespace {

constexpr std::string_view kHdt = "hdt";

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

std::string_view TitleOf(std::optional<Syntax> syntax) {
  return syntax ? SyntaxTitle(*syntax) : "HDT";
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

// Throws UsageError for options that do not suit the format or the output.
void CheckOptions(FileSystem& files, const ExportOptions& options, std::optional<Syntax> syntax) {
  const auto require = [](bool condition, const std::string& message) {
    if (!condition) throw UsageError(message);
  };
  const auto names_file = [&] {
    return !options.output.ends_with('/') && !OutputFile::IsDirect(files, options.output);
  };
  require(options.jena_version.empty(), "--jena-version requires --format tdb2");
  require(options.inferred_graph.empty() || (syntax && HasGraphs(*syntax)),
          fmt::format("--inferred-graph requires a format with named graphs, such as .nq or .trig. "
                      "For {}, use --inferred.",
                      TitleOf(syntax)));
  if (options.hdt_index) {
    require(!syntax, "--hdt-index requires HDT: use -o FILE.hdt");
    require(names_file(), "--hdt-index writes a second file, so it requires -o FILE.hdt");
    require(CompressionOfName(options.output) == Compression::kNone,
            "--hdt-index requires an uncompressed file, which HDT readers can map into memory");
  }
  if (options.split > 0) {
    require(syntax.has_value(), "--split does not apply to HDT");
    require(names_file(), "--split requires a name to number, as in -o DIR/NAME.nq.gz");
    require(options.split <= split::kMaxFiles,
            fmt::format("--split must be at most {}", split::kMaxFiles));
  }
}

}  // namespace

std::string ExportFormats() {
  return fmt::format("{}, {}, {}", SyntaxNames(), kHdt, StoreFormats());
}

ExportReport Export(Job& job, const Image& image, const ExportOptions& options) {
  const std::optional<Syntax> syntax = ChooseSyntax(job.files(), options);
  CheckOptions(job.files(), options, syntax);
  if (options.output != "-" && RealPath(options.output).starts_with(RealPath(image.path()) + "/")) {
    throw Error(fmt::format("{}: the output file must not be inside the image", options.output));
  }
  if (!syntax || !HasGraphs(*syntax)) CheckGraphs(image, options, TitleOf(syntax));
  if (!options.prefixes.given.empty() && !(syntax && HasPrefixes(*syntax))) {
    job.progress().Log(
        fmt::format("ingot: warning: --prefix has no effect on {}", TitleOf(syntax)));
  }
  ExportReport report =
      syntax ? ExportDocuments(job, image, options, *syntax) : ExportHdt(job, image, options);
  report.format = syntax ? SyntaxName(*syntax) : kHdt;
  job.progress().EndPhase();
  return report;
}

}  // namespace ingot
