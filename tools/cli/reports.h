#pragma once

// The reports that commands print when they have written an image. A report is built in two forms
// at once, `text` and `json`, and --json selects which one is printed.

#include <string>

#include "loader/load.h"
#include "tools/cli/framework/console.h"
#include "tools/cli/framework/report_json.h"

namespace ingot::cli {

// Prints the first input errors on standard error, and the report on standard output.
void PrintLoadReport(const LoadPlan& plan, const LoadReport& report, const JobOptions& job_options,
                     Console& console);

// Prints the first input errors on standard error.
void PrintInputErrors(const LoadPlan& plan, const ParseSummary& summary, Progress& progress);

void AddReportLine(std::string& text, std::string_view name, const std::string& value);

// Adds the counts of fixed, rejected and skipped input to a report.
void AddParseSummary(const ParseSummary& summary, std::string& text, ReportJson& json);

// Adds the rule set and the statistics of its rules to a report, if any rules ran.
void AddInferenceReport(const Manifest& manifest, const InferenceReport& report, std::string& text,
                        ReportJson& json);

}  // namespace ingot::cli
