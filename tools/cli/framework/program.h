#pragma once

// The top-level error handler of the command-line programs.

#include <functional>
#include <string>

namespace ingot::cli {

// Configures the process and returns the result of `run`. If `run` throws, prints the error and
// returns the matching exit status. `program` names the command in messages. `run` may change it.
int RunProgram(const std::string& program, const std::function<int()>& run);

}  // namespace ingot::cli
