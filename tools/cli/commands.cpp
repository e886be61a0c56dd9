#include "tools/cli/commands.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/error.h"
#include "base/path.h"
#include "tools/cli/frame/console.h"
#include "tools/cli/frame/program.h"

namespace ingot {
namespace {

struct Entry {
  std::string_view name;
  int (*run)(Command&);
  std::string_view summary;
};

constexpr Entry kCommands[] = {
    {"load", RunLoad, "Load RDF files into an image"},
    {"map", RunMap, "Load a relational database or CSV files, through R2RML"},
    {"check", RunCheck, "Parse RDF files and list every error"},
    {"info", RunInfo, "Describe an image, or how far an unfinished load came"},
    {"export", RunExport, "Write an image's statements in any RDF syntax"},
    {"scan", RunScan, "Verify every byte of an image, and that its indexes agree"},
    {"repair", RunRepair, "Restore what is damaged in an image from what is whole"},
    {"merge", RunMerge, "Make the union of images"},
    {"rebuild", RunRebuild, "Build, rebuild or drop indexes"},
    {"compact", RunCompact, "Rewrite an image as densely as possible"},
    {"replace", RunReplace, "Rename a resource everywhere in an image"},
    {"remove", RunRemove, "Take a graph or some statements out of an image"},
    {"diff", RunDiff, "List what differs between two images, up to blank node labels"},
    {"query", RunQueryCommand, "Answer a SPARQL query"},
    {"serve", RunServe, "Serve images as read-only SPARQL endpoints, with a page to explore them"},
    {"structure", RunStructure, "Show the classes, links and errors in an image"},
    {"summary", RunSummary, "Make a small graph that stands for an image, or check a query on it"},
};

// These also answer to their name through a symbolic link.
constexpr Entry kGraphDbTools[] = {
    {"preload", RunPreload, "Load into a repository, with the flags of GraphDB's tool"},
    {"loadrdf", RunLoadRdf, "Load into a repository, with the flags of GraphDB's tool"},
    {"importrdf", RunImportRdf, "GraphDB 10's spelling of preload and loadrdf"},
    {"storage-tool", RunStorageTool,
     "Scan, rebuild, replace, repair or export, with GraphDB's flags"},
};

const Entry* Find(std::span<const Entry> entries, std::string_view name) {
  const auto found = std::ranges::find(entries, name, &Entry::name);
  return found == entries.end() ? nullptr : &*found;
}

std::string List(std::span<const Entry> entries) {
  std::string list;
  for (const Entry& entry : entries) list += HelpEntry(entry.name, entry.summary, 16, HelpWidth());
  return list;
}

std::string Help() {
  return "Ingot loads RDF into a compact, checksummed image.\n"
         "Usage: ingot COMMAND [OPTIONS]\n\nCommands:\n" +
         List(kCommands) + "\nGraphDB's command lines:\n" + List(kGraphDbTools) +
         "\nExamples:\n  ingot load -o books dump.ttl.gz\n  ingot export books -o books.trig\n"
         "  ingot load --help\n  ingot --version\n";
}

// Sets `program` to the name of the command, for messages.
int Dispatch(const std::vector<std::string>& words, std::string& program) {
  if (words.empty()) {
    fmt::print(stderr, "{}", Help());
    return kWrongUsage;
  }
  if (words[0] == "--version") {
    Print("ingot " INGOT_VERSION "\n");
    return kDone;
  }
  if (words[0] == "--help" || words[0] == "-h" || words[0] == "help") {
    if (words.size() > 1) return Dispatch({words[1], "--help"}, program);
    Print(Help());
    return kDone;
  }
  const Entry* entry = Find(kCommands, words[0]);
  if (entry == nullptr) entry = Find(kGraphDbTools, words[0]);
  if (entry == nullptr) {
    throw UsageError(fmt::format("there is no command \"{}\".{}", words[0],
                                 DidYouMean(words[0], CommandNames())));
  }
  program += " " + words[0];
  Command command(program, std::string(entry->summary), {words.begin() + 1, words.end()});
  return entry->run(command);
}

}  // namespace

std::vector<std::string> CommandNames() {
  std::vector<std::string> names;
  for (const Entry& entry : kCommands) names.emplace_back(entry.name);
  for (const Entry& entry : kGraphDbTools) names.emplace_back(entry.name);
  return names;
}

int RunCommand(const std::vector<std::string>& words) {
  std::string program = "ingot";
  return Dispatch(words, program);
}

int Main(std::string_view called_as, std::vector<std::string> words) {
  if (const Entry* tool = Find(kGraphDbTools, BaseName(called_as))) {
    words.emplace(words.begin(), tool->name);
  }
  std::string program = "ingot";
  return RunProgram(program, [&] { return Dispatch(words, program); });
}

}  // namespace ingot
