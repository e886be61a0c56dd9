#include "ingot/load.h"

#include "tools/api/image_info.h"
#include "tools/api/observed_job.h"
#include "tools/api/prepared_load.h"
#include "tools/api/source_reader.h"

namespace ingot {
namespace {

LoadResult LoadWithObserver(const LoadOptions& options, const LoadObserver& observer,
                            const std::function<void(PreparedLoad&, Job&)>& set_inputs) {
  if (options.image.empty()) throw UsageError("LoadOptions::image is empty");
  PreparedLoad load(options);
  load.plan.recovery.command = "the same call to Ingot's library";
  LoadResult result;
  RunWithObserver({options.threads, options.memory_bytes, options.temp}, observer, [&](Job& job) {
    set_inputs(load, job);
    LoadReport report = load.Run(job);
    job.progress().EndPhase();
    ParseSummary& summary = report.summary;
    result = {.image = MakeImageInfo(report.manifest),
              .duplicates = report.duplicates,
              .rejected = summary.rejected,
              .skipped_files = summary.skipped_files,
              .passed_over = summary.ignored_files,
              .errors = std::move(summary.errors),
              .first_errors = std::move(summary.first_errors),
              .unfetched = std::move(load.unfetched),
              .resumed = report.resumed,
              .phases = job.progress().phases()};
    for (const auto& [kind, count] : summary.fixes) {
      (IsOmission(kind) ? result.left_out : result.mended)[kind] = count;
    }
  });
  return result;
}

}  // namespace

LoadResult LoadFiles(const std::vector<std::string>& inputs, const LoadOptions& options,
                     const LoadObserver& observer) {
  if (inputs.empty()) throw UsageError("there are no inputs to load");
  return LoadWithObserver(options, observer,
                          [&](PreparedLoad& load, Job& job) { load.FindInputs(inputs, job); });
}

LoadResult LoadStatements(const StatementSource& source, const LoadOptions& options,
                          const LoadObserver& observer) {
  return LoadWithObserver(options, observer, [&](PreparedLoad& load, Job&) {
    load.plan.recovery.restart = true;
    load.plan.inputs.push_back(MakeSourceInput(source));
  });
}

}  // namespace ingot
