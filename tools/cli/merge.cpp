#include "tools/cli/commands.h"
#include "tools/cli/reports.h"
#include "tools/cli/shared_options.h"

namespace ingot::cli {

int RunMerge(Command& command) {
  LoadPlan plan;
  JobOptions job_options;
  command.AddStrings("IMAGE", "", plan.images, "Images to merge; they are only read");
  command.MarkRequired();
  command.AddString("-o,--output", "IMAGE", plan.image, "Image directory to create");
  command.MarkRequired();
  command.AddFlag("--force", plan.replace, "Replace the output if it exists");
  DeclareIndexList(command, "--indexes", plan.indexes,
                   "Indexes to build in addition to those of the inputs");
  DeclareInferenceOptions(command, plan.inference);
  DeclareRecoveryOptions(command, plan.recovery);
  job_options.Declare(command);
  command.Parse("ingot merge -o library books journals\ningot merge -o books books more --force");

  Console console(job_options);
  PrintLoadReport(plan, Load(plan, console.job()), job_options, console);
  return kExitSuccess;
}

}  // namespace ingot::cli
