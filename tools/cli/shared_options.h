#pragma once

// Groups of options that several commands share.

#include <string>
#include <vector>

#include "tools/api/prepared_load.h"
#include "tools/cli/framework/command.h"
#include "tools/cli/framework/console.h"
#include "tools/export/export.h"

namespace ingot::cli {

// Declares all options of `ingot load`, but not its INPUT arguments.
void DeclareLoadOptions(Command& command, LoadOptions& options, JobOptions& job_options,
                        bool output_required = true);
// Runs the load and prints its report. Returns the exit status.
int RunAndReportLoad(PreparedLoad& load, const Command& command, const JobOptions& job_options,
                     Console& console);

// Declares the options that control parsing, such as --format and --base, except for --on-error.
void DeclareReadOptions(Command& command, LoadOptions& options);
// Declares --on-error and --rejects.
void DeclareErrorOptions(Command& command, LoadOptions& options);
void DeclareInferenceOptions(Command& command, InferenceOptions& options);
// Declares --interval and --restart, and stores the command line that would resume the job.
void DeclareRecoveryOptions(Command& command, RecoveryOptions& recovery);

// Declares --jena-version and --force.
void DeclareStoreOptions(Command& command, ExportOptions& options);

// Declares an option whose value is a list of indexes, such as "spo,literals".
void DeclareIndexList(Command& command, const std::string& name, std::vector<std::string>& indexes,
                      const std::string& help);

}  // namespace ingot::cli
