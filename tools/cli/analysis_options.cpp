#include "tools/cli/analysis_options.h"

namespace ingot::cli {

void AnalysisOptions::DeclareLeadingOptions(Command& command,
                                            std::span<const analysis::OutputFormat> formats,
                                            std::string_view default_format) {
  command.AddArgument("IMAGE", image, "Image to analyse");
  command.AddString("-o,--output", "FILE", output,
                    "Output file; its extension selects the format (default: standard output)");
  command.AddString(
      "--format", "F", format,
      fmt::format("Output format: {} (default: {})", ListFormatNames(formats), default_format));
  command.AddOption("--graph", "IRI",
                    "Analyse only this graph; \"default\" selects the default graph",
                    [this](const std::string& name) { graph = name; });
}

void AnalysisOptions::DeclareTrailingOptions(Command& command) {
  command.AddCount("--max-boxes", limits.boxes,
                   "Maximum number of boxes in a diagram (default: 400)");
  command.AddCount(
      "--max-arrows", limits.arrows,
      "Maximum number of arrows in a diagram (default: depends on the number of boxes)");
  job_options.Declare(command);
}

void AnalysisOptions::PrintWritten(const std::string& what, Console& console) const {
  if (!to_file() || job_options.json || job_options.quiet) return;
  console.job().progress().Log(
      fmt::format("Wrote {} in {}.", what, FormatDuration(console.seconds())));
}

}  // namespace ingot::cli
