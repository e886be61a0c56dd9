#include "tools/cli/commands.h"
#include "tools/cli/edit_options.h"
#include "tools/cli/load_options.h"

namespace ingot {

int RunCompact(Command& command) {
  EditPlan plan;
  WorkOptions work;
  DeclareImage(command, plan);
  DeclareRecoveryOptions(command, plan.recovery);
  work.Declare(command);
  command.Parse("ingot compact books");

  Console console(work);
  ShowEditReport("Compacted " + plan.image, Compact(plan, console.job()), work, console);
  return kDone;
}

}  // namespace ingot
