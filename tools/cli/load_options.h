#pragma once

// The options and the report that several commands share with `ingot load`.

#include <string>

#include "tools/api/prepared_load.h"
#include "tools/cli/frame/command.h"
#include "tools/cli/frame/console.h"
#include "tools/cli/frame/json.h"

namespace ingot {

// All of `ingot load` but its inputs.
void DeclareLoadOptions(Command& command, LoadOptions& options, WorkOptions& work,
                        bool output_required = true);
// Loads, and shows the report. Returns the exit status.
int RunAndShow(PreparedLoad& load, const Command& command, const WorkOptions& work,
               Console& console);

// --format, --base, --graph and the others that say how to read an input, but for --on-error.
void DeclareReadOptions(Command& command, LoadOptions& options);
void DeclareInferenceOptions(Command& command, InferenceOptions& options);
// --interval and --restart. Sets the command that resumes.
void DeclareRecoveryOptions(Command& command, RecoveryOptions& recovery);

// Prints the first errors on standard error, and the report on standard output.
void ShowLoadReport(const LoadPlan& plan, const LoadReport& report, const WorkOptions& work,
                    Console& console);
// Adds what was mended and skipped, by kind, to a report in both of its forms.
void DescribeSummary(const ParseSummary& summary, std::string& text, Json& json);

}  // namespace ingot
