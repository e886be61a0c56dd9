#include "tools/cli/commands.h"
#include "tools/cli/reports.h"
#include "tools/cli/shared_options.h"

namespace ingot::cli {

int RunRebuild(Command& command) {
  EditPlan plan;
  IndexChanges changes;
  JobOptions job_options;
  DeclareImageArgument(command, plan);
  DeclareIndexList(command, "--indexes", changes.build,
                   "Indexes to build, or to rebuild if they exist");
  command.AddString("--from", "NAME", changes.from,
                    "Source index (default: one that is not being rebuilt)");
  DeclareIndexList(command, "--drop", changes.drop, "Indexes to remove, except pso and pos");
  DeclareInferenceOptions(command, changes.inference);
  DeclareRecoveryOptions(command, plan.recovery);
  job_options.Declare(command);
  command.Parse(
      "ingot rebuild books --indexes spo,literals\n"
      "ingot rebuild books --indexes pso --from pos\n"
      "ingot rebuild books --ruleset owl2-rl\n"
      "ingot rebuild books --drop spo");

  Console console(job_options);
  const EditReport report = Rebuild(plan, changes, console.job());
  const bool inferred = !changes.inference.ruleset.empty() || !report.inference.rules.empty();
  PrintEditReport((inferred ? "Rebuilt " : "Changed the indexes of ") + plan.image, report,
                  job_options, console);
  return kExitSuccess;
}

}  // namespace ingot::cli
