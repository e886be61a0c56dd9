#include "tools/cli/commands.h"
#include "tools/cli/reports.h"
#include "tools/cli/shared_options.h"

namespace ingot::cli {
namespace {

std::string StripAngleBrackets(const std::string& text) {
  return text.starts_with('<') && text.ends_with('>') ? text.substr(1, text.size() - 2) : text;
}

}  // namespace

int RunReplace(Command& command) {
  EditPlan plan;
  std::string old_iri;
  std::string new_iri;
  JobOptions job_options;
  DeclareImageArgument(command, plan);
  command.AddString("OLD_IRI", "", old_iri, "IRI of the resource to rename");
  command.MarkRequired();
  command.AddString("NEW_IRI", "", new_iri, "New IRI, which must not already occur in the image");
  command.MarkRequired();
  DeclareRecoveryOptions(command, plan.recovery);
  job_options.Declare(command);
  command.Parse("ingot replace books http://example.org/autor http://example.org/author");

  Console console(job_options);
  const EditReport report =
      Replace(plan, StripAngleBrackets(old_iri), StripAngleBrackets(new_iri), console.job());
  PrintEditReport("Renamed the resource in " + plan.image, report, job_options, console);
  return kExitSuccess;
}

}  // namespace ingot::cli
