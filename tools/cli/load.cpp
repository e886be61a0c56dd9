#include "loader/load.h"

#include "tools/cli/commands.h"
#include "tools/cli/edit_options.h"
#include "tools/cli/load_options.h"
#include "tools/graphdb/configure.h"

namespace ingot {

int RunLoad(Command& command) {
  LoadPlan plan;
  WorkOptions work;
  std::vector<std::string> arguments;
  std::string config_file;
  std::string ruleset;
  command.Texts("INPUT", "", arguments, "Files, directories, or - for standard input");
  command.Required();
  command.Text("-o,--output", "IMAGE", plan.image, "The directory to make");
  command.Required();
  command.Flag("--force", plan.replace, "Replace IMAGE if it exists");
  command.Flag("--append", plan.append, "Add to IMAGE if it exists");
  DeclareIndexList(command, "--indexes", plan.indexes, "To build beside pso and pos");
  command.Text("--config", "FILE", config_file, "A GraphDB repository configuration");
  command.Text("--ruleset", "NAME", ruleset, "Only empty, as there is no inference");
  DeclareReadOptions(command, plan.parse);
  DeclareErrorOptions(command, plan);
  DeclareRecoveryOptions(command, plan.recovery);
  work.Declare(command);
  command.Count("--chunk", plan.parse.chunk_statements, "Most statements in one sorted chunk");
  command.Parse(
      "ingot load -o books books.ttl\n"
      "ingot load -o books more.ttl --append --indexes spo,literals\n"
      "ingot load -o wikidata latest-all.nt.bz2 --memory 16G --temp /scratch\n"
      "ingot load -o crawl dumps/ --on-error skip-statement --rejects bad.txt\n"
      "zcat part-*.nq.gz | ingot load -o parts -");
  CheckReadOptions(plan.parse);
  if (plan.replace && plan.append) throw UsageError("--force and --append exclude each other");

  std::optional<graphdb::Config> config;
  if (!config_file.empty()) config = graphdb::ReadConfig(LocalFileSystem(), config_file);
  if (ruleset.empty()) ruleset = config ? config->ruleset : "empty";
  graphdb::RefuseInference(ruleset, "With --ruleset empty it loads the explicit statements.");

  Console console(work);
  uint64_t passed_over = 0;
  plan.inputs = InputsOf(console.job().files(), arguments, passed_over, &console.job().threads());
  std::vector<std::string> unfetched;
  if (config) unfetched = Configure(*config, console.job(), plan);
  LoadReport report = Load(plan, console.job());
  report.summary.passed_over += passed_over;
  ShowLoadReport(plan, report, work, console);
  graphdb::WarnOfUnfetched(unfetched, console.job().progress());
  return unfetched.empty() ? kDone : kDataLeftOut;
}

}  // namespace ingot
