#pragma once

// The options that several commands share with `ingot load`.

#include <optional>
#include <string>
#include <vector>

#include "loader/load.h"
#include "tools/cli/frame/command.h"
#include "tools/cli/frame/console.h"
#include "tools/cli/frame/json.h"
#include "tools/graphdb/config.h"

namespace ingot {

// All of `ingot load` but its inputs. Declare, parse, Check, fill `plan.inputs`, and Run.
struct LoadOptions {
  void Declare(Command& command, bool output_required = true);
  // Throws UsageError for options that contradict each other. Reads the configuration.
  void Check();
  // Applies the configuration, loads and shows the report. Returns the exit status.
  int Run(Console& console, uint64_t passed_over);

  LoadPlan plan;
  WorkOptions work;
  std::string config_file;
  std::optional<graphdb::Config> config;
};

// --format, --base, --graph and the others that say how to read an input, but for --on-error.
void DeclareReadOptions(Command& command, ParseOptions& options);
// Throws UsageError for options that contradict each other.
void CheckReadOptions(const ParseOptions& options);
// --on-error and --rejects.
void DeclareErrorOptions(Command& command, LoadPlan& plan);
// --ruleset, --disable-sameAs and --check-consistency.
void DeclareInferenceOptions(Command& command, InferenceOptions& options);
// --interval and --restart. Sets the command that resumes.
void DeclareRecoveryOptions(Command& command, Recovery& recovery);

// Prints the first errors on standard error, and the report on standard output.
void ShowLoadReport(const LoadPlan& plan, const LoadReport& report, const WorkOptions& work,
                    Console& console);
// Adds what was mended and skipped, by kind, to a report in both of its forms.
void DescribeSummary(const ParseSummary& summary, std::string& text, Json& json);

}  // namespace ingot
