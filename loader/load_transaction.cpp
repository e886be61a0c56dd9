#include "loader/load_transaction.h"

#include <tuple>
#include <utility>
#include <vector>

#include "base/error.h"
#include "format/image/index_names.h"
#include "loader/rewrite/source_images.h"

namespace ingot {
namespace {

// A disk that damages this many chunks in one load is not worth further retries.
constexpr int kMaxReparses = 1000;

// The report's values that come from the phases. They are journaled, since an attempt that resumes
// at publishing does not run the phases.
struct LoadStatistics {
  ParseSummary summary;
  uint64_t duplicates = 0;
  uint64_t runs = 0;
  InferenceReport inference;

  static auto Fields(auto& self) {
    return std::tie(self.summary, self.duplicates, self.runs, self.inference);
  }
};

// Moves the summary and the inference report out of `result`.
LoadStatistics ExtractStatistics(BuildResult& result, std::span<const StoredImage> sources) {
  LoadStatistics statistics{.summary = std::move(result.parsed.summary),
                            .inference = std::move(result.inference)};
  uint64_t input_statements = 0;
  for (const StoredImage& source : sources) input_statements += source.manifest.statements;
  for (const Chunk& chunk : result.parsed.chunks) {
    input_statements += chunk.statements.items();
    statistics.runs += chunk.statements.parts.size();
  }
  statistics.duplicates = input_statements - result.manifest.statements;
  return statistics;
}

// Adds every option that affects the image, so that a checkpoint is resumed only if they all match.
RecoveryOptions WithOptionFingerprint(const LoadPlan& plan,
                                      const std::optional<RuleSet>& rule_set) {
  RecoveryOptions recovery = plan.recovery;
  recovery.option_fingerprint.merge(OptionFingerprintOf(plan.parse));
  recovery.option_fingerprint.merge(InferenceIdentity(rule_set, plan.inference));
  recovery.option_fingerprint["the command"] = plan.images.empty() ? "load" : "merge";
  recovery.option_fingerprint["--append"] = plan.append ? "set" : "";
  recovery.option_fingerprint["--indexes"] = JoinIndexes(WithRequiredIndexes(plan.indexes));
  for (const auto& [name, value] : plan.settings)
    recovery.option_fingerprint["the setting " + name] = value;
  recovery.is_compatible = IsParsingStillValid;
  return recovery;
}

// Runs the checks that must pass before a work directory is created, and reserves the memory for
// the list of inputs. Returns the rule set that the plan requests, if any.
std::optional<RuleSet> PrepareLoad(const LoadPlan& plan, Job& job) {
  ValidateOutputPaths(plan, job.files());
  std::optional<RuleSet> rule_set = RuleSet::FromOptions(job.files(), plan.inference);
  ReserveMemoryForInputs(plan.inputs, job);
  return rule_set;
}

}  // namespace

LoadTransaction::LoadTransaction(const LoadPlan& plan, Job& job)
    : plan_(plan),
      requested_rule_set_(PrepareLoad(plan, job)),
      transaction_(job, plan.image, plan.images, plan.inputs,
                   WithOptionFingerprint(plan, requested_rule_set_), plan.tuning, plan.append) {
  CheckDestination(
      job.files(), plan.image,
      plan.replace || plan.append || workspace().checkpointer().previous_attempt_published());
}

LoadReport LoadTransaction::BuildAndPublish(BuildFunction build) {
  LoadStatistics statistics;
  Manifest manifest = transaction_.Publish(statistics, [&] {
    RequireMemoryForTerms(workspace().job(), sources());
    std::vector<RuleSet::Settings> inherited;
    for (const StoredImage& source : sources()) inherited.push_back(source.manifest.settings);
    inference_ = InferenceConfig::Resolve(requested_rule_set_, plan_.inference, inherited);

    BuildResult result = BuildWithRetries(build);
    statistics = ExtractStatistics(result, sources());
    return std::move(result.manifest);
  });
  return {.manifest = std::move(manifest),
          .summary = std::move(statistics.summary),
          .duplicates = statistics.duplicates,
          .runs = statistics.runs,
          .resumed = workspace().checkpointer().previous_attempt().has_value(),
          .parsed_bytes = parsed_bytes_,
          .peak_temp_bytes = workspace().scratch().peak_bytes(),
          .inference = std::move(statistics.inference)};
}

BuildResult LoadTransaction::BuildWithRetries(BuildFunction build) {
  for (int reparses = 0;; ++reparses) {
    try {
      return build(plan_, *this);
    } catch (const DamageError& damage) {
      if (reparses == kMaxReparses || !ScheduleReparse(damage, workspace(), plan_.inputs)) throw;
    }
  }
}

void LoadTransaction::ReportParsing(const ParsedInputs& parsed) {
  parsed_bytes_ += parsed.bytes;
  if (plan_.rejects.empty()) return;
  Workspace& workspace = transaction_.workspace();
  workspace.cluster().RunOnRoot(
      "rejects", [&] { WriteRejects(workspace.files(), parsed.summary, plan_.rejects); });
}

}  // namespace ingot
