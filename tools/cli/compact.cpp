#include "tools/cli/commands.h"
#include "tools/cli/reports.h"
#include "tools/cli/shared_options.h"

namespace ingot::cli {

int RunCompact(Command& command) {
  EditPlan plan;
  JobOptions job_options;
  DeclareImageArgument(command, plan);
  DeclareRecoveryOptions(command, plan.recovery);
  job_options.Declare(command);
  command.Parse("ingot compact books");

  Console console(job_options);
  PrintEditReport("Compacted " + plan.image, Compact(plan, console.job()), job_options, console);
  return kExitSuccess;
}

}  // namespace ingot::cli
