#include <map>

#include "loader/mapping/mapped_database.h"
#include "loader/mapping/sql/url.h"
#include "tools/cli/commands.h"
#include "tools/cli/load_options.h"

namespace ingot {
namespace {

// Takes the passwords out of the command's arguments, which errors and the journal repeat.
// Returns the whole URLs by what is left of them.
std::map<std::string, std::string> HidePasswords(Command& command) {
  std::map<std::string, std::string> urls;
  for (std::string& word : command.arguments()) {
    std::string shown = mapping::WithoutPassword(word);
    const size_t start = word.starts_with("--") ? word.find('=') + 1 : 0;
    if (mapping::IsPostgresqlUrl(word.substr(start)))
      urls[shown.substr(start)] = word.substr(start);
    word = std::move(shown);
  }
  return urls;
}

char DelimiterNamed(const std::string& text) {
  if (text == "tab" || text == "\\t") return '\t';
  if (text.size() == 1 && text.find_first_of("\"\r\n ") == std::string::npos) return text[0];
  throw UsageError("--delimiter takes one character such as , or ; or the word tab");
}

void DeclareMapOptions(Command& command, mapping::MapOptions& options) {
  const auto define = [&options](mapping::ExpressionType sort) {
    return [&options, sort](const std::string& text) {
      options.definitions.push_back(mapping::Definition::Parse(text, sort));
    };
  };
  command.Text("--database", "DB", options.database,
               "A SQLite file, a postgresql:// URL, or a CSV file or folder");
  command.Required();
  command.Text("--mapping", "FILE", options.mapping, "R2RML, or rm2; default: the Direct Mapping");
  command.Repeated("--concept", "NAME=EXPR", "Load a concept's extension from RM2's tables",
                   define(mapping::ExpressionType::kConcept));
  command.Repeated("--role", "NAME=EXPR", "Load a role's extension from RM2's tables",
                   define(mapping::ExpressionType::kRole));
  command.Option("--delimiter", "CHAR", "Between CSV fields; default: by content",
                 [&](const std::string& text) { options.delimiter = DelimiterNamed(text); });
}

}  // namespace

int RunMap(Command& command) {
  const std::map<std::string, std::string> urls = HidePasswords(command);
  mapping::MapOptions options;
  bool print_mapping = false;
  LoadOptions load_options;
  WorkOptions work;
  DeclareMapOptions(command, options);
  command.Flag("--print-mapping", print_mapping, "Write the mapping as R2RML, and load nothing");
  DeclareLoadOptions(command, load_options, work, false);
  command.Parse(
      "ingot map -o shop --database shop.db --base http://example.org/shop/\n"
      "ingot map --database exports/ --print-mapping > shop.ttl\n"
      "ingot map -o shop --database postgresql://reader@localhost/shop --mapping shop.ttl\n"
      "ingot map -o ports --database rivers.db --concept 'Port=Town and liesOn some River'");
  PreparedLoad load(load_options);
  if (print_mapping != load.plan.image.empty()) {
    throw UsageError("give either --output IMAGE or --print-mapping");
  }
  if (urls.contains(options.database)) options.database = urls.at(options.database);
  if (load.config && load.plan.parse.base.empty()) load.plan.parse.base = load.config->base;

  Console console(work);
  mapping::MappedDatabase database(options, load.plan.parse, console.job());
  if (print_mapping) {
    console.EndProgress();
    Print(database.MappingText());
    return kDone;
  }
  database.ValidateRejectsPath(load.plan.rejects);
  database.AddInputs(load.plan.parse, load.plan.inputs, load.plan.recovery.identity);
  load.passed_over = database.ignored_files();
  return RunAndShow(load, command, work, console);
}

}  // namespace ingot
