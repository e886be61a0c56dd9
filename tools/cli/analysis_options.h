#pragma once

// The options and the last words that `structure` and `summary` share.

#include <optional>
#include <span>
#include <string>

#include "tools/analysis/output/diagram.h"
#include "tools/analysis/output/destination.h"
#include "tools/cli/frame/console.h"

namespace ingot {

struct AnalysisOptions {
  std::string image;
  std::string output = "-";
  std::string format;
  std::optional<std::string> graph;
  analysis::DiagramLimits limits;
  WorkOptions work;

  // The command's own options stand between these two.
  void DeclareFirst(Command& command, std::span<const analysis::OutputFormat> formats,
                    std::string_view default_format);
  void DeclareLast(Command& command);

  bool to_file() const { return output != "-" && output != "/dev/stdout"; }
  // Says "Wrote `what` in 2 s.", unless it went to standard output or no messages are wanted.
  void SayWritten(const std::string& what, Console& console) const;
};

}  // namespace ingot
