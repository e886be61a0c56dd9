#pragma once

#include <functional>
#include <string>

namespace ingot {

// Sets the process up and returns the exit status of `run`, or prints what that throws and returns
// the status for it. `program` names the command in messages, and is read only after `run`.
int RunProgram(const std::string& program, const std::function<int()>& run);

}  // namespace ingot
