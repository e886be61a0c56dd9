#include "loader/load_transaction.h"

#include <cerrno>
#include <utility>
#include <vector>

#include "base/error.h"
#include "base/path.h"
#include "format/image/index_names.h"
#include "loader/rewrite/source_images.h"

namespace ingot {
namespace {

// A disk that damages this many chunks in one load is not worth further retries.
constexpr int kMaxReparses = 1000;

// Returns the journaled fields of the report. Moves the summary and inference report from `result`.
LoadReport ExtractReport(BuildResult& result, std::span<const StoredImage> sources) {
  LoadReport report{.summary = std::move(result.parsed.summary),
                    .inference = std::move(result.inference)};
  uint64_t input_statements = 0;
  for (const StoredImage& source : sources) input_statements += source.manifest.statements;
  for (const Chunk& chunk : result.parsed.chunks) {
    input_statements += chunk.statements.items();
    report.runs += chunk.statements.parts.size();
  }
  report.duplicates = input_statements - result.manifest.statements;
  return report;
}

// Adds every option that affects the image, so that a checkpoint is resumed only if they all match.
RecoveryOptions WithOptionFingerprint(const LoadPlan& plan,
                                      const std::optional<RuleSet>& rule_set) {
  RecoveryOptions recovery = plan.recovery;
  OptionFingerprint& fingerprint = recovery.option_fingerprint;
  fingerprint.merge(OptionFingerprintOf(plan.parse));
  fingerprint.merge(InferenceFingerprint(rule_set, plan.inference));
  fingerprint["the command"] = plan.images.empty() ? "load" : "merge";
  fingerprint["--append"] = plan.append ? "set" : "";
  fingerprint["--indexes"] = JoinIndexes(WithRequiredIndexes(plan.indexes));
  for (const auto& [name, value] : plan.settings) fingerprint["the setting " + name] = value;
  recovery.is_compatible = IsParsingStillValid;
  return recovery;
}

// Throws Error if the plan's destination or its --rejects file cannot be used. An existing image is
// accepted here, because it may be the result of an earlier attempt at the same load.
void ValidateOutputPaths(const LoadPlan& plan, FileSystem& files) {
  CheckDestination(files, plan.image, /*replace=*/true);
  if (plan.rejects.empty() || plan.rejects == "-") return;
  if (!files.Stat(ParentPath(plan.rejects))) throw FileError("create", plan.rejects, ENOENT);
  const std::optional<FileInfo> rejects = files.Stat(plan.rejects);
  if (!rejects || rejects->kind != FileInfo::Kind::kFile) return;
  for (const auto& [file, overrides] : plan.inputs) {
    const auto input = file.bytes == rejects->bytes ? files.Stat(file.path) : std::nullopt;
    if (input && input->device == rejects->device && input->inode == rejects->inode) {
      throw UsageError("--rejects would overwrite the input " + file.path);
    }
  }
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
  LoadReport report;
  Manifest manifest = transaction_.Publish(report, [&] {
    RequireMemoryForTerms(workspace().job(), sources());
    std::vector<RuleSet::Settings> inherited;
    for (const StoredImage& source : sources()) inherited.push_back(source.manifest.settings);
    inference_ = InferenceConfig::Resolve(requested_rule_set_, plan_.inference, inherited);

    BuildResult result = BuildWithRetries(build);
    report = ExtractReport(result, sources());
    return std::move(result.manifest);
  });
  report.manifest = std::move(manifest);
  report.resumed = workspace().checkpointer().previous_attempt().has_value();
  report.parsed_bytes = parsed_bytes_;
  report.peak_temp_bytes = workspace().scratch().peak_bytes();
  return report;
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
  workspace().cluster().RunOnRoot(
      "rejects", [&] { WriteRejects(workspace().files(), parsed.summary, plan_.rejects); });
}

}  // namespace ingot
