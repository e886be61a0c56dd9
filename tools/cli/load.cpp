// The commands load and merge, which both run the loader.

#include "tools/cli/commands.h"
#include "tools/cli/reports.h"
#include "tools/cli/shared_options.h"

namespace ingot::cli {

int RunLoad(Command& command) {
  LoadOptions options;
  JobOptions job_options;
  std::vector<std::string> arguments;
  command.AddStrings("INPUT", "", arguments, "RDF files, directories, or - for standard input");
  command.MarkRequired();
  DeclareLoadOptions(command, options, job_options);
  command.Parse(
      "ingot load -o books books.ttl\n"
      "ingot load -o books more.ttl --append --indexes spo,literals\n"
      "ingot load -o campus ontology.owl data/ --ruleset owl2-rl --check-consistency\n"
      "ingot load -o wikidata latest-all.nt.bz2 --memory 16G --temp /scratch\n"
      "ingot load -o crawl dumps/ --on-error skip-statement --rejects bad.txt\n"
      "zcat part-*.nq.gz | ingot load -o parts -");
  PreparedLoad load(options);

  Console console(job_options);
  load.FindInputs(arguments, console.job());
  return RunAndReportLoad(load, command, job_options, console);
}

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
