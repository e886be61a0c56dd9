#include "tools/export/export.h"

#include <fmt/core.h>

#include "base/machine.h"
#include "tools/cli/commands.h"
#include "tools/cli/frame/console.h"
#include "tools/cli/frame/json.h"

namespace ingot {

int RunExport(Command& command) {
  std::string path;
  ExportOptions options;
  WorkOptions work;
  command.Text("IMAGE", "", path, "The image");
  command.Required();
  command.Text("-o,--output", "FILE", options.output,
               "Its name gives the format and the compression; default: standard output");
  command.Text("--format", "F", options.format, fmt::format("{}; default: nq", ExportFormats()));
  command.Option("--graph", "IRI", "Only this graph; \"default\" for the default graph",
                 [&](const std::string& graph) { options.graph = graph; });
  command.Flag("--merge-graphs", options.merge_graphs, "Drop the names of graphs");
  command.Flag("--inferred", options.inferred, "Inferred statements too");
  command.Text("--index", "NAME", options.index, "The index to read; nq and nt keep its order");
  command.Flag("--verify", options.verify, "Read the output back with Serd, and compare");
  work.Declare(command);
  command.Parse(
      "ingot export books | head\ningot export books -o books.trig.zst\n"
      "ingot export books --graph http://example.org/2024 -o 2024.ttl");
  const bool to_file = options.output != "-" && options.output != "/dev/stdout";
  if (options.output.empty()) throw UsageError("-o needs the name of a file");
  if (work.json && !to_file)
    throw UsageError("--json needs -o FILE: the data takes standard output");

  const Stopwatch stopwatch;
  Console console(work);
  const ExportReport report = Export(console.job(), Image::Open(LocalFileSystem(), path), options);
  console.EndProgress();
  if (work.json) {
    Json json;
    json.Set("statements", report.statements).Set("format", report.format);
    json.Set("bytes", report.bytes).Set("verified", report.verified);
    json.Set("seconds", stopwatch.seconds()).Set("peak_memory_bytes", PeakResidentBytes());
    json.Set("phases", Json::ObjectOf(console.job().progress().phases()));
    Print(json.text() + "\n");
  } else if (to_file && !work.quiet) {
    console.job().progress().Log(
        fmt::format("Exported {} to {} ({}) in {}.{}", FormatCountOf(report.statements, "statement"),
                    options.output, FormatSize(report.bytes), FormatDuration(stopwatch.seconds()),
                    report.verified ? " Serd read them all back." : ""));
  }
  return kDone;
}

}  // namespace ingot
