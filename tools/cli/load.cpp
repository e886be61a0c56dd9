#include "tools/cli/commands.h"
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

}  // namespace ingot::cli
