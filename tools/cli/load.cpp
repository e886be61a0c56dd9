#include "tools/cli/commands.h"
#include "tools/cli/load_options.h"

namespace ingot {

int RunLoad(Command& command) {
  LoadOptions options;
  std::vector<std::string> arguments;
  command.Texts("INPUT", "", arguments, "Files, directories, or - for standard input");
  command.Required();
  options.Declare(command);
  command.Parse(
      "ingot load -o books books.ttl\n"
      "ingot load -o books more.ttl --append --indexes spo,literals\n"
      "ingot load -o campus ontology.owl data/ --ruleset owl2-rl --check-consistency\n"
      "ingot load -o wikidata latest-all.nt.bz2 --memory 16G --temp /scratch\n"
      "ingot load -o crawl dumps/ --on-error skip-statement --rejects bad.txt\n"
      "zcat part-*.nq.gz | ingot load -o parts -");
  options.Check();

  Console console(options.work);
  Job& job = console.job();
  uint64_t passed_over = 0;
  options.plan.inputs = InputsOf(job.files(), arguments, passed_over, &job.threads());
  return options.Run(console, passed_over);
}

}  // namespace ingot
