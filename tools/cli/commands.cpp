#include "tools/cli/commands.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/error.h"
#include "base/path.h"
#include "tools/cli/framework/console.h"
#include "tools/cli/framework/program.h"

namespace ingot::cli {
namespace {

struct CommandEntry {
  std::string_view name;
  int (*run)(Command&);
  std::string_view summary;
};

constexpr CommandEntry kCommands[] = {
    {"load", RunLoad, "Load RDF files into an image"},
    {"map", RunMap, "Load a relational database or CSV files through an R2RML mapping"},
    {"check", RunCheck, "Parse RDF files and list every error"},
    {"info", RunInfo, "Describe an image, or the progress of an unfinished load"},
    {"export", RunExport, "Write an image in any RDF syntax, or as a store for Jena or RDF4J"},
    {"scan", RunScan, "Verify an image's checksums and the consistency of its indexes"},
    {"repair", RunRepair, "Restore the damaged parts of an image from its intact parts"},
    {"merge", RunMerge, "Combine several images into one"},
    {"rebuild", RunRebuild, "Build, rebuild or drop indexes"},
    {"compact", RunCompact, "Rewrite an image to make it as small as possible"},
    {"replace", RunReplace, "Rename a resource everywhere in an image"},
    {"remove", RunRemove, "Remove a graph or individual statements from an image"},
    {"diff", RunDiff, "List the differences between two images, ignoring blank node labels"},
    {"query", RunQueryCommand, "Run a SPARQL query on an image"},
    {"serve", RunServe, "Serve images as read-only SPARQL endpoints, with a web interface"},
    {"structure", RunStructure, "Show the classes, links and modelling errors in an image"},
    {"summary", RunSummary, "Build a small summary graph of an image, or check a query against it"},
};

// These commands also run when the program is called through a symbolic link with their name.
constexpr CommandEntry kCompatibleTools[] = {
    {"tdb2.tdbloader", RunTdbLoader, "Load RDF files into a new Jena TDB2 database"},
    {"tdb2.xloader", RunXLoader,
     "The same as tdb2.tdbloader, under the name of Jena's other loader"},
    {"preload", RunPreload, "Load into a repository without inference, like GraphDB's preload"},
    {"loadrdf", RunLoadRdf, "Load into a repository with inference, like GraphDB's loadrdf"},
    {"importrdf", RunImportRdf, "Run preload or loadrdf, with the command line of GraphDB 10"},
    {"storage-tool", RunStorageTool,
     "Scan, rebuild, replace, repair or export, like GraphDB's storage-tool"},
};

const CommandEntry* FindCommand(std::span<const CommandEntry> entries, std::string_view name) {
  const auto found = std::ranges::find(entries, name, &CommandEntry::name);
  return found == entries.end() ? nullptr : &*found;
}

std::string FormatCommandList(std::span<const CommandEntry> entries) {
  std::string list;
  for (const CommandEntry& entry : entries)
    list += HelpEntry(entry.name, entry.summary, 18, HelpWidth());
  return list;
}

std::string TopLevelHelp() {
  return "Ingot loads RDF into an image: a compact, indexed and checksummed directory.\n"
         "Usage: ingot COMMAND [OPTIONS]\n\nCommands:\n" +
         FormatCommandList(kCommands) + "\nCommands compatible with Jena and GraphDB:\n" +
         FormatCommandList(kCompatibleTools) +
         "\nExamples:\n  ingot load -o books dump.ttl.gz\n  ingot export books -o books.trig\n"
         "  ingot load --help\n  ingot --version\n";
}

// Runs the command that `words` names, and appends its name to `program` for error messages.
int Dispatch(const std::vector<std::string>& words, std::string& program) {
  if (words.empty()) {
    fmt::print(stderr, "{}", TopLevelHelp());
    return kExitUsage;
  }
  if (words[0] == "--version") {
    Print("ingot " INGOT_VERSION "\n");
    return kExitSuccess;
  }
  if (words[0] == "--help" || words[0] == "-h" || words[0] == "help") {
    if (words.size() > 1) return Dispatch({words[1], "--help"}, program);
    Print(TopLevelHelp());
    return kExitSuccess;
  }
  const CommandEntry* entry = FindCommand(kCommands, words[0]);
  if (entry == nullptr) entry = FindCommand(kCompatibleTools, words[0]);
  if (entry == nullptr) {
    throw UsageError(
        fmt::format("unknown command \"{}\".{}", words[0], DidYouMean(words[0], CommandNames())));
  }
  program += " " + words[0];
  Command command(program, std::string(entry->summary), {words.begin() + 1, words.end()});
  return entry->run(command);
}

}  // namespace

std::vector<std::string> CommandNames() {
  std::vector<std::string> names;
  for (const CommandEntry& entry : kCommands) names.emplace_back(entry.name);
  for (const CommandEntry& entry : kCompatibleTools) names.emplace_back(entry.name);
  return names;
}

int RunCommand(const std::vector<std::string>& words) {
  std::string program = "ingot";
  return Dispatch(words, program);
}

int Main(std::string_view called_as, std::vector<std::string> words) {
  if (const CommandEntry* tool = FindCommand(kCompatibleTools, BaseName(called_as))) {
    words.emplace(words.begin(), tool->name);
  }
  std::string program = "ingot";
  return RunProgram(program, [&] { return Dispatch(words, program); });
}

}  // namespace ingot::cli
