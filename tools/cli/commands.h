#pragma once

// Each command declares and parses its options, does its work, and returns the exit status.

#include "tools/cli/frame/command.h"

namespace ingot {

int RunExport(Command& command);
int RunLoad(Command& command);
int RunCheck(Command& command);
int RunInfo(Command& command);
int RunScan(Command& command);
int RunQueryCommand(Command& command);

}  // namespace ingot
