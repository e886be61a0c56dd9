#include "tools/cli/commands.h"
#include "tools/cli/edit_options.h"
#include "tools/cli/load_options.h"

namespace ingot {

int RunRebuild(Command& command) {
  EditPlan plan;
  IndexChanges changes;
  WorkOptions work;
  DeclareImage(command, plan);
  DeclareIndexList(command, "--indexes", changes.build, "To build, anew if the image has them");
  command.Text("--from", "NAME", changes.from, "The index to read; default: one that is not built");
  DeclareIndexList(command, "--drop", changes.drop, "To remove, but for pso and pos");
  DeclareInferenceOptions(command, changes.inference);
  DeclareRecoveryOptions(command, plan.recovery);
  work.Declare(command);
  command.Parse(
      "ingot rebuild books --indexes spo,literals\n"
      "ingot rebuild books --indexes pso --from pos\n"
      "ingot rebuild books --ruleset owl2-rl\n"
      "ingot rebuild books --drop spo");

  Console console(work);
  const EditReport report = Rebuild(plan, changes, console.job());
  const bool inferred = !changes.inference.ruleset.empty() || !report.inference.rules.empty();
  ShowEditReport((inferred ? "Rebuilt " : "Changed the indexes of ") + plan.image, report, work,
                 console);
  return kDone;
}

}  // namespace ingot
