#pragma once

// The commands of the `ingot` program. Each function declares and parses the options of one
// command, runs it, and returns the exit status.

#include "tools/cli/framework/command.h"

namespace ingot::cli {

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
int RunTdbLoader(Command& command);
int RunXLoader(Command& command);
int RunQueryCommand(Command& command);
int RunServe(Command& command);
int RunStructure(Command& command);
int RunSummary(Command& command);

std::vector<std::string> CommandNames();
// Runs the command line whose words follow "ingot". Errors are thrown.
int RunCommand(const std::vector<std::string>& words);
// The program's entry point. Like RunCommand, but turns errors into a message and an exit status.
// `called_as` is argv[0].
int Main(std::string_view called_as, std::vector<std::string> words);

}  // namespace ingot::cli
