#include "tools/storage/edit/run_edit.h"

#include "loader/build/merge_runs.h"
#include "loader/build/parse_inputs.h"
#include "loader/rewrite/add_index.h"
#include "loader/rewrite/source_images.h"

namespace ingot {
namespace {

// The part of the report that is journaled, for an attempt that only completes the publishing.
struct EditOutcome {
  RemoveReport report;

  static auto Fields(auto& self) {
    auto& report = self.report;
    return std::tie(report.edit.before, report.edit.inference, report.summary, report.not_found,
                    report.read_only);
  }
};

}  // namespace

RemoveReport RunEdit(const EditPlan& plan, const EditSpec& change, Job& job) {
  RecoveryOptions recovery = plan.recovery;
  recovery.option_fingerprint.insert(change.arguments.begin(), change.arguments.end());
  recovery.option_fingerprint["the command"] = change.command;
  recovery.is_compatible = IsParsingStillValid;
  const std::vector<Input> no_inputs;
  const std::vector<Input>& inputs = change.inputs != nullptr ? *change.inputs : no_inputs;
  ImageTransaction revision(job, plan.image, {plan.image}, inputs, recovery, plan.tuning);
  Workspace& workspace = revision.workspace();

  EditOutcome outcome;
  Manifest published = revision.Publish(outcome, [&] {
    const StoredImage& old = revision.sources()[0];
    if (!change.reads_dictionary || change.reads_dictionary(old))
      RequireMemoryForTerms(job, {&old, 1});
    EditReport& edit = outcome.report.edit;
    edit.before = old.manifest;
    edit.after = {.prefixes = old.manifest.prefixes, .settings = old.manifest.settings};
    if (inputs.empty()) workspace.checkpointer().VerifyFiles();
    change.build(workspace, old, outcome.report);
    return edit.after;
  });
  EditReport& edit = outcome.report.edit;
  edit.after = std::move(published);
  edit.resumed = workspace.checkpointer().previous_attempt().has_value();
  edit.peak_temp_bytes = workspace.scratch().peak_bytes();
  return std::move(outcome.report);
}

void BuildTables(Workspace& workspace, const Table& dictionary, std::vector<Table> pso_runs,
                 const std::vector<std::string>& indexes, EditReport& report,
                 bool check_consistency) {
  Manifest& manifest = report.after;
  const InferenceConfig inference{RuleSet::FromSettings(manifest.settings), check_consistency};
  std::vector<IndexRuns> runs{{FindIndexOrder("pso"), std::move(pso_runs)}};
  if (inference.rule_set.empty()) {
    AddTable(workspace, std::string(kDictionaryTable), dictionary, manifest);
  } else {
    report.inference = Infer(workspace, inference, dictionary, runs, manifest);
  }
  MergeRuns(workspace, std::move(runs), manifest);
  AddMissingIndexes(workspace, indexes, manifest);
}

}  // namespace ingot
