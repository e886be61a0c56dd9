#pragma once

// Each command declares and parses its options, does its work, and returns the exit status.

#include "tools/cli/frame/command.h"

namespace ingot {

int RunExport(Command& command);
int RunLoad(Command& command);
int RunCheck(Command& command);
int RunInfo(Command& command);
int RunRepair(Command& command);
int RunScan(Command& command);
int RunMap(Command& command);
int RunMerge(Command& command);
int RunRebuild(Command& command);
int RunCompact(Command& command);
int RunReplace(Command& command);
int RunRemove(Command& command);
int RunDiff(Command& command);
int RunPreload(Command& command);
int RunLoadRdf(Command& command);
int RunImportRdf(Command& command);
int RunStorageTool(Command& command);
int RunQueryCommand(Command& command);
int RunServe(Command& command);
int RunStructure(Command& command);
int RunSummary(Command& command);

std::vector<std::string> CommandNames();
// Runs the command line that would follow "ingot".
int RunCommand(const std::vector<std::string>& words);
// The whole program: the same, but every error becomes a message and an exit status.
int Main(std::string_view called_as, std::vector<std::string> words);

}  // namespace ingot
