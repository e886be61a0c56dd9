#include "tools/cli/commands.h"
#include "tools/cli/edit_options.h"
#include "tools/cli/load_options.h"

namespace ingot {
namespace {

std::string WithoutBrackets(const std::string& text) {
  return text.starts_with('<') && text.ends_with('>') ? text.substr(1, text.size() - 2) : text;
}

}  // namespace

int RunReplace(Command& command) {
  EditPlan plan;
  std::string old_iri;
  std::string new_iri;
  WorkOptions work;
  DeclareImage(command, plan);
  command.Text("OLD_IRI", "", old_iri, "The resource to rename");
  command.Required();
  command.Text("NEW_IRI", "", new_iri, "Its new name, which must not be in the image");
  command.Required();
  DeclareRecoveryOptions(command, plan.recovery);
  work.Declare(command);
  command.Parse("ingot replace books http://example.org/autor http://example.org/author");

  Console console(work);
  const EditReport report =
      Replace(plan, WithoutBrackets(old_iri), WithoutBrackets(new_iri), console.job());
  ShowEditReport("Renamed the resource in " + plan.image, report, work, console);
  return kDone;
}

}  // namespace ingot
