// The Jena-compatible commands tdb2.tdbloader and tdb2.xloader (docs/servers.md, "Fuseki").

#include <fmt/core.h>

#include <algorithm>

#include "base/path.h"
#include "format/rdf/characters.h"
#include "tools/cli/commands.h"
#include "tools/cli/reports.h"
#include "tools/cli/shared_options.h"
#include "tools/cli/store_report.h"
#include "tools/compat/jena/jena_load.h"

namespace ingot::cli {
namespace {

// Jena accepts a long option with one dash too.
void AddSecondDashes(std::vector<std::string>& words) {
  for (std::string& word : words) {
    if (word == "--") return;
    if (word.size() > 2 && word[0] == '-' && word[1] != '-') word.insert(0, 1, '-');
  }
}

// Accepts Jena's names, such as "Turtle", "N-TRIPLES" and "RDF/XML", and returns Ingot's.
std::string SyntaxOfJenaName(std::string name) {
  const std::string original = name;
  std::erase_if(name, [](char c) { return c == '-' || c == '/'; });
  if (EqualsIgnoringCase(name, "rdfxml")) return "rdfxml";
  if (const auto syntax = SyntaxOfExtension(name)) return std::string(SyntaxName(*syntax));
  throw UsageError(fmt::format("--syntax must be one of {}, not \"{}\"", SyntaxNames(), original));
}

// Both of Jena's loaders become the same job, so they take the same options.
class JenaLoader {
 public:
  explicit JenaLoader(Command& command) : command_(command) {
    AddSecondDashes(command.arguments());
    command.AddStrings("FILE", "", inputs_,
                       "RDF files, archives or directories (default: standard input)");
    command.AddString("--location,--loc", "DIR", location_, "Database folder to create");
    command.AddString("--dataset,--tdb,--desc", "FILE", assembler_,
                      "Take the folder from tdb2:location in this assembler file");
    DeclareStoreOptions(command, store_);
    command.AddString("--syntax", "LANG", stdin_syntax_, "Syntax of standard input");
    command.AddString("--tmpdir", "DIR", job_options_.resources.temp, "Same as --temp");
    command.AddFlag("-q", job_options_.quiet, "Same as --quiet");
    command.AddFlag("--strict", unused_flag_, "Ignored; only --lenient accepts invalid input");
    command.AddFlag("-v,--verbose,-d,--debug,--time", unused_flag_, "Ignored");
    command.AddString("--loader", "NAME", unused_value_, "Ignored; Ingot has one method");
    command.AddString("--stats", "BOOL", unused_value_, "Ignored; stats.opt is always written");
    command.AddRepeatedOption("--set", "NAME=VALUE", "Ignored", [](const std::string&) {});
    command.AddFlag("--version", print_version_, "Print Ingot's version");
    DeclareReadOptions(command, load_options_);
    DeclareErrorOptions(command, load_options_);
    DeclareRecoveryOptions(command, store_.recovery);
    job_options_.Declare(command);
  }

  int Run(const std::string& examples) {
    command_.Parse(examples);
    if (print_version_) return RunCommand({"--version"});
    if (location_.empty() == assembler_.empty()) {
      throw UsageError("give either --loc DIR or --desc FILE");
    }
    if (inputs_.empty()) inputs_ = {"-"};
    if (!stdin_syntax_.empty()) {
      const std::string syntax = SyntaxOfJenaName(stdin_syntax_);
      if (inputs_ == std::vector<std::string>{"-"}) load_options_.format = syntax;
    }
    store_.format = "tdb2";
    store_.output =
        location_.empty() ? jena::ReadLocation(LocalFileSystem(), assembler_) : location_;
    // Jena allows temporary files in the database's folder. Ingot puts them beside it instead.
    std::string& temp = job_options_.resources.temp;
    if (!temp.empty() && RealPath(temp) == RealPath(store_.output)) temp.clear();
    PreparedLoad load(load_options_);

    Console console(job_options_);
    load.FindInputs(inputs_, console.job());
    jena::DatabaseReport report = jena::LoadDatabase(load.plan, store_, console.job());
    report.load.summary.ignored_files += load.ignored_files;
    console.EndProgress();
    PrintInputErrors(load.plan, report.load.summary, console.job().progress());
    PrintStoreReport(store_, report.store, job_options_, console, &report.load);
    return kExitSuccess;
  }

 private:
  Command& command_;
  std::vector<std::string> inputs_;
  std::string location_;
  std::string assembler_;
  std::string stdin_syntax_;
  std::string unused_value_;
  bool unused_flag_ = false;
  bool print_version_ = false;
  LoadOptions load_options_;
  ExportOptions store_;
  JobOptions job_options_;
};

}  // namespace

int RunTdbLoader(Command& command) {
  return JenaLoader(command).Run(
      "ingot tdb2.tdbloader --loc databases/books --jena-version 5.6 books.ttl.gz\n"
      "ingot tdb2.tdbloader --desc config.ttl --jena-version 6 --graph http://example.org/g "
      "dumps/");
}

int RunXLoader(Command& command) {
  return JenaLoader(command).Run(
      "ingot tdb2.xloader --loc wikidata --jena-version 6 --tmpdir /scratch latest-all.nt.bz2");
}

}  // namespace ingot::cli
