#include "tools/storage/edit/run_edit.h"

#include "loader/build/merge_runs.h"
#include "loader/build/parse_inputs.h"
#include "loader/rewrite/add_index.h"
#include "loader/rewrite/source_images.h"

namespace ingot {

RemoveReport RunEdit(const EditPlan& plan, const EditSpec& spec, Job& job,
                     const std::vector<Input>& inputs) {
  RecoveryOptions recovery = plan.recovery;
  recovery.option_fingerprint.insert(spec.arguments.begin(), spec.arguments.end());
  recovery.option_fingerprint["the command"] = spec.command;
  recovery.is_compatible = IsParsingStillValid;
  ImageTransaction transaction(job, plan.image, {plan.image}, inputs, recovery, plan.tuning);
  Workspace& workspace = transaction.workspace();

  RemoveReport report;
  EditReport& edit = report.edit;
  edit.after = transaction.Publish(report, [&] {
    const StoredImage& old = transaction.sources()[0];
    if (!spec.reads_dictionary || spec.reads_dictionary(old)) RequireMemoryForTerms(job, {&old, 1});
    edit.before = old.manifest;
    edit.after = {.prefixes = old.manifest.prefixes, .settings = old.manifest.settings};
    if (inputs.empty()) workspace.checkpointer().VerifyFiles();
    spec.build(workspace, old, report);
    return edit.after;
  });
  edit.resumed = workspace.checkpointer().previous_attempt().has_value();
  edit.peak_temp_bytes = workspace.scratch().peak_bytes();
  return report;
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
