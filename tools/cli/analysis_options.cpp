#include "tools/cli/analysis_options.h"

namespace ingot {

void AnalysisOptions::DeclareFirst(Command& command, std::span<const analysis::OutputFormat> formats,
                                   std::string_view default_format) {
  command.Text("IMAGE", "", image, "The image");
  command.Required();
  command.Text("-o,--output", "FILE", output,
               "Its name gives the format; default: standard output");
  command.Text("--format", "F", format,
               fmt::format("{}; default: {}", ListFormatNames(formats), default_format));
  command.Option("--graph", "IRI", "Only this graph; \"default\" for the default graph",
                 [this](const std::string& name) { graph = name; });
}

void AnalysisOptions::DeclareLast(Command& command) {
  command.Count("--max-boxes", limits.boxes, "In a picture; default: 400");
  command.Count("--max-arrows", limits.arrows, "In a picture; default: by the boxes");
  work.Declare(command);
}

void AnalysisOptions::SayWritten(const std::string& what, Console& console) const {
  if (!to_file() || work.json || work.quiet) return;
  console.job().progress().Log(
      fmt::format("Wrote {} in {}.", what, FormatDuration(console.seconds())));
}

}  // namespace ingot
