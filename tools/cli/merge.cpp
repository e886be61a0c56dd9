#include "tools/cli/commands.h"
#include "tools/cli/edit_options.h"
#include "tools/cli/load_options.h"

namespace ingot {

int RunMerge(Command& command) {
  LoadPlan plan;
  WorkOptions work;
  command.Texts("IMAGE", "", plan.images, "The images to unite; they stay as they are");
  command.Required();
  command.Text("-o,--output", "IMAGE", plan.image, "The directory to make");
  command.Required();
  command.Flag("--force", plan.replace, "Replace the output if it exists");
  DeclareIndexList(command, "--indexes", plan.indexes, "To build beside those of the images");
  DeclareInferenceOptions(command, plan.inference);
  DeclareRecoveryOptions(command, plan.recovery);
  work.Declare(command);
  command.Parse("ingot merge -o library books journals\ningot merge -o books books more --force");

  Console console(work);
  ShowLoadReport(plan, Load(plan, console.job()), work, console);
  return kDone;
}

}  // namespace ingot
