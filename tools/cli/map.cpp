#include <map>

#include "loader/mapping/mapped_database.h"
#include "loader/mapping/sql/url.h"
#include "tools/cli/commands.h"
#include "tools/cli/shared_options.h"

namespace ingot::cli {
namespace {

// Removes passwords from the command's arguments, which appear in error messages and the journal.
// Returns a map from each redacted URL to the original.
std::map<std::string, std::string> RedactPasswords(Command& command) {
  std::map<std::string, std::string> urls;
  for (std::string& word : command.arguments()) {
    std::string redacted = mapping::WithoutPassword(word);
    const size_t start = word.starts_with("--") ? word.find('=') + 1 : 0;
    if (mapping::IsPostgresqlUrl(word.substr(start)))
      urls[redacted.substr(start)] = word.substr(start);
    word = std::move(redacted);
  }
  return urls;
}

char ParseDelimiter(const std::string& text) {
  if (text == "tab" || text == "\\t") return '\t';
  if (text.size() == 1 && text.find_first_of("\"\r\n ") == std::string::npos) return text[0];
  throw UsageError("--delimiter must be the word tab, or one character such as , or ;");
}

void DeclareMapOptions(Command& command, mapping::MapOptions& options) {
  const auto define = [&options](mapping::ExpressionType type) {
    return [&options, type](const std::string& text) {
      options.definitions.push_back(mapping::Definition::Parse(text, type));
    };
  };
  command.AddString("--database", "DB", options.database,
                    "SQLite file, postgresql:// URL, CSV file, or directory of CSV files");
  command.MarkRequired();
  command.AddString(
      "--mapping", "FILE", options.mapping,
      "R2RML mapping file, or rm2 for the built-in RM2 mapping (default: the W3C Direct Mapping)");
  command.AddRepeatedOption("--concept", "NAME=EXPR",
                            "Load the instances of a description logic concept from RM2 tables",
                            define(mapping::ExpressionType::kConcept));
  command.AddRepeatedOption("--role", "NAME=EXPR",
                            "Load the pairs of a description logic role from RM2 tables",
                            define(mapping::ExpressionType::kRole));
  command.AddOption("--delimiter", "CHAR",
                    "CSV field separator (default: detected from the content)",
                    [&](const std::string& text) { options.delimiter = ParseDelimiter(text); });
}

}  // namespace

int RunMap(Command& command) {
  const std::map<std::string, std::string> urls = RedactPasswords(command);
  mapping::MapOptions options;
  bool print_mapping = false;
  LoadOptions load_options;
  JobOptions job_options;
  DeclareMapOptions(command, options);
  command.AddFlag("--print-mapping", print_mapping,
                  "Print the mapping as R2RML instead of loading");
  DeclareLoadOptions(command, load_options, job_options, false);
  command.Parse(
      "ingot map -o shop --database shop.db --base http://example.org/shop/\n"
      "ingot map --database exports/ --print-mapping > shop.ttl\n"
      "ingot map -o shop --database postgresql://reader@localhost/shop --mapping shop.ttl\n"
      "ingot map -o ports --database rivers.db --concept 'Port=Town and liesOn some River'");
  PreparedLoad load(load_options);
  if (print_mapping != load.plan.image.empty()) {
    throw UsageError("specify either --output IMAGE or --print-mapping");
  }
  if (urls.contains(options.database)) options.database = urls.at(options.database);
  if (load.config && load.plan.parse.base.empty()) load.plan.parse.base = load.config->base;

  Console console(job_options);
  mapping::MappedDatabase database(options, load.plan.parse, console.job());
  if (print_mapping) {
    console.EndProgress();
    Print(database.MappingText());
    return kExitSuccess;
  }
  database.ValidateRejectsPath(load.plan.rejects);
  database.AddInputs(load.plan.parse, load.plan.inputs, load.plan.recovery.option_fingerprint);
  load.ignored_files = database.ignored_files();
  return RunAndReportLoad(load, command, job_options, console);
}

}  // namespace ingot::cli
