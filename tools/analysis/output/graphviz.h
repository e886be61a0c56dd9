#pragma once

// Runs Graphviz's `dot` as a child process, which keeps Graphviz an optional dependency.

#include <string>
#include <string_view>

#include "base/progress.h"

namespace ingot::analysis {

inline constexpr double kLayoutTimeoutSeconds = 60;

// Throws Error, saying what to install, unless `dot` is on the PATH and runs.
void RequireGraphviz(Progress& progress);

// Lays out a graph in the DOT language, and returns the <svg> element. Throws Error if `dot` is
// missing, fails or exceeds `seconds`. Also throws Interrupted. Requires: SIGPIPE is ignored.
std::string RenderSvg(std::string_view dot, Progress& progress,
                      double seconds = kLayoutTimeoutSeconds);

}  // namespace ingot::analysis
