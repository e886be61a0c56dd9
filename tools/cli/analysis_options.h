#pragma once

// The options and the closing message that `ingot structure` and `ingot summary` share.

#include <optional>
#include <span>
#include <string>

#include "tools/analysis/output/destination.h"
#include "tools/analysis/output/diagram.h"
#include "tools/cli/framework/console.h"

namespace ingot::cli {

struct AnalysisOptions {
  std::string image;
  std::string output = "-";
  std::string format;
  std::optional<std::string> graph;
  analysis::DiagramLimits limits;
  JobOptions job_options;

  // A command declares its own options between these two calls, which sets their order in --help.
  void DeclareLeadingOptions(Command& command, std::span<const analysis::OutputFormat> formats,
                             std::string_view default_format);
  void DeclareTrailingOptions(Command& command);

  bool to_file() const { return output != "-" && output != "/dev/stdout"; }
  // Prints "Wrote `what` in 2 s.", unless --quiet or --json was given or there is no output file.
  void PrintWritten(const std::string& what, Console& console) const;
};

}  // namespace ingot::cli
