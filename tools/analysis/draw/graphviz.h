#pragma once

// Graphviz runs as a program of its own, so that Ingot works without it.

#include <string>
#include <string_view>

#include "base/progress.h"

namespace ingot::analysis {

inline constexpr double kLayoutSeconds = 60;

// Throws Error, saying what to install, unless `dot` is on the PATH and runs.
void RequireGraphviz(Progress& progress);

// The <svg> element that `dot` makes of a graph in its language. Throws Error if it is missing,
// fails or takes longer than `seconds`, and Interrupted. Requires: SIGPIPE is ignored.
std::string LayOut(std::string_view dot, Progress& progress, double seconds = kLayoutSeconds);

}  // namespace ingot::analysis
