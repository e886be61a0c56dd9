#include "tools/cli/commands.h"
#include "tools/cli/load_options.h"

namespace ingot {

int RunLoad(Command& command) {
  LoadOptions options;
  WorkOptions work;
  std::vector<std::string> arguments;
  command.Texts("INPUT", "", arguments, "Files, directories, or - for standard input");
  command.Required();
  DeclareLoadOptions(command, options, work);
  command.Parse(
      "ingot load -o books books.ttl\n"
      "ingot load -o books more.ttl --append --indexes spo,literals\n"
      "ingot load -o campus ontology.owl data/ --ruleset owl2-rl --check-consistency\n"
      "ingot load -o wikidata latest-all.nt.bz2 --memory 16G --temp /scratch\n"
      "ingot load -o crawl dumps/ --on-error skip-statement --rejects bad.txt\n"
      "zcat part-*.nq.gz | ingot load -o parts -");
  PreparedLoad load(options);

  Console console(work);
  load.FindInputs(arguments, console.job());
  return RunAndShow(load, command, work, console);
}

}  // namespace ingot
