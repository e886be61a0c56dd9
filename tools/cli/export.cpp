#include "tools/export/export.h"

#include <fmt/core.h>

#include "base/machine.h"
#include "tools/cli/commands.h"
#include "tools/cli/framework/console.h"
#include "tools/cli/framework/report_json.h"
#include "tools/cli/shared_options.h"
#include "tools/cli/store_report.h"

namespace ingot::cli {
namespace {

std::string DescribeFiles(const std::vector<std::string>& files) {
  if (files.size() == 1) return files[0];
  if (files.size() == 2) return fmt::format("{} and {}", files[0], files[1]);
  return fmt::format("{}, {} to {}", FormatCountOf(files.size(), "file"), files[0], files.back());
}

}  // namespace

int RunExport(Command& command) {
  std::string path;
  ExportOptions options;
  JobOptions job_options;
  command.AddArgument("IMAGE", path, "Image to export");
  command.AddString(
      "-o,--output", "FILE", options.output,
      "Output file; its extensions select the format and compression (default: standard output)");
  command.AddString("--format", "F", options.format,
                    fmt::format("Output format: {} (default: nq)", ExportFormats()));
  command.AddOption("--graph", "IRI",
                    "Export only this graph; \"default\" selects the default graph",
                    [&](const std::string& graph) { options.graph = graph; });
  command.AddFlag("--merge-graphs", options.merge_graphs,
                  "Merge all graphs into the default graph");
  command.AddFlag("--inferred", options.inferred, "Also export inferred statements");
  command.AddOption("--inferred-graph", "IRI", "Also export inferred statements, in this graph",
                    [&](const std::string& iri) {
                      if (iri.empty()) throw UsageError("--inferred-graph requires an IRI");
                      options.inferred_graph = "<" + ParseIriOption("--inferred-graph", iri) + ">";
                    });
  command.AddString("--index", "NAME", options.index,
                    "Index to read; nq and nt output is in its order (default: pso)");
  command.AddFlag("--verify", options.verify,
                  "Parse the output again with an independent parser (Serd), and compare");
  command.AddCount("--split", options.split,
                   "Write N files of about equal size, NAME-0001.EXT and on, for a parallel "
                   "loader; statements that share a blank node stay in one file");
  command.AddFlag("--hdt-index", options.hdt_index,
                  "Also write FILE.hdt.index.v1-1, which HDT readers would build at their first "
                  "start; makes the export resumable");
  command.BeginGroup("Prefixes");
  size_t prefix_mode = 0;
  command.AddChoice("--prefixes", {"auto", "image", "none"}, prefix_mode,
                    "Prefixes to declare: in Turtle, TriG and N3, auto adds well-known and common "
                    "namespaces to those of the image (default: auto)");
  command.AddRepeatedOption("--prefix", "NAME=IRI", "Also declare this prefix; may be repeated",
                            [&](const std::string& value) { options.prefixes.Add(value); });
  command.BeginGroup("Stores (tdb2 and nativestore)");
  DeclareStoreOptions(command, options);
  DeclareRecoveryOptions(command, options.recovery);
  job_options.Declare(command);
  command.Parse(
      "ingot export books | head\ningot export books -o books.trig.zst\n"
      "ingot export books --graph http://example.org/2024 -o 2024.ttl\n"
      "ingot export books -o parts/books.nq.gz --split 16\n"
      "ingot export books -o fuseki/databases/books --format tdb2 --jena-version 5.6");
  options.prefixes.mode = static_cast<PrefixMode>(prefix_mode);
  const bool to_file = options.output != "-" && options.output != "/dev/stdout";
  if (options.output.empty()) throw UsageError("-o requires a file name");
  if (job_options.json && !to_file)
    throw UsageError("--json requires -o FILE, because the report goes to standard output");

  Console console(job_options);
  const Image image = Image::Open(LocalFileSystem(), path);
  if (IsStoreFormat(options.format)) {
    PrintStoreReport(options, ExportStore(console.job(), image, options), job_options, console);
    return kExitSuccess;
  }
  const ExportReport report = Export(console.job(), image, options);
  console.EndProgress();
  if (job_options.json) {
    ReportJson json;
    json.Set("statements", report.statements).Set("format", report.format);
    json.Set("bytes", report.bytes).Set("verified", report.verified).Set("files", report.files);
    json.Set("seconds", console.seconds()).Set("peak_memory_bytes", PeakResidentBytes());
    json.Set("phases", ReportJson::ObjectOf(console.job().progress().phases()));
    Print(json.text() + "\n");
  } else if (to_file && !job_options.quiet) {
    console.job().progress().Log(fmt::format(
        "Exported {} to {} ({}) in {}.{}", FormatCountOf(report.statements, "statement"),
        DescribeFiles(report.files), FormatSize(report.bytes), FormatDuration(console.seconds()),
        report.verified ? " The output was verified with Serd." : ""));
  }
  return kExitSuccess;
}

}  // namespace ingot::cli
