#include "ingot/load.h"

#include "tools/api/image_info.h"
#include "tools/api/observed_job.h"
#include "tools/api/plan.h"
#include "tools/api/source_reader.h"

namespace ingot {
namespace {

LoadResult RunPlan(const std::vector<std::string>& arguments, const LoadOptions& options,
                   LoadPlan plan, const LoadObserver& observer) {
  if (options.image.empty()) throw UsageError("LoadOptions::image is empty");
  plan.recovery.command = "the same call to Ingot's library";
  LoadResult result;
  RunObserved(ResourcesOf(options), observer, [&](Job& job) {
    ConfiguredLoad load = LoadConfigured(arguments, options, plan, job);
    job.progress().EndPhase();
    ParseSummary& summary = load.report.summary;
    result = {.image = InfoOf(load.report.manifest),
              .duplicates = load.report.duplicates,
              .rejected = summary.rejected,
              .skipped_files = summary.skipped_files,
              .passed_over = summary.passed_over,
              .errors = std::move(summary.errors),
              .mended = std::move(summary.mended),
              .first_errors = std::move(summary.first_errors),
              .unfetched = std::move(load.unfetched),
              .resumed = load.report.resumed,
              .phases = job.progress().phases()};
  });
  return result;
}

}  // namespace

LoadResult LoadFiles(const std::vector<std::string>& inputs, const LoadOptions& options,
                     const LoadObserver& observer) {
  if (inputs.empty()) throw UsageError("there are no inputs to load");
  return RunPlan(inputs, options, PlanOf(options), observer);
}

LoadResult LoadStatements(const StatementSource& source, const LoadOptions& options,
                          const LoadObserver& observer) {
  LoadPlan plan = PlanOf(options);
  plan.recovery.restart = true;
  plan.inputs.push_back(InputOfSource(source));
  return RunPlan({}, options, std::move(plan), observer);
}

}  // namespace ingot
