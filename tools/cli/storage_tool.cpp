#include "tools/compat/storage_tool.h"

#include <fmt/core.h>

#include "tools/cli/commands.h"
#include "tools/cli/frame/console.h"
#include "tools/compat/configure.h"

namespace ingot {
namespace {

void DeclareCall(Command& command, graphdb::StorageCall& call) {
  command.Text("COMMAND", "", call.command, "scan, rebuild, replace, repair, export or epool");
  command.Text("--command", "NAME", call.command,
               "The same. Version 8's options take one dash too");
  command.Text("-s,--storage", "IMAGE", call.storage, "The repository's storage folder");
  command.Text("-r,--srcIndex,--src-index", "NAME", call.source_index, "The index to read");
  command.Text("-d,--destIndex,--dest-index", "NAME", call.destination_index,
               "The index to build, or predicates; the same as the source compacts");
  command.Text("-o,--origURI,--origin-uri", "IRI", call.old_iri, "The IRI to replace");
  command.Text("-n,--replURI,--repl-uri", "IRI", call.new_iri, "The IRI to put in its place");
  command.Text("-f,--destFile,--dest-file", "FILE", call.destination_file, "Where to export to");
}

// Ingot's own options, which go to the native command as they are.
void DeclarePassedOn(Command& command, std::vector<std::string>& words) {
  command.Group("Passed on");
  for (const char* name : {"--threads", "--memory", "--temp", "--graph"}) {
    command.Option(name, "VALUE", "", [name, &words](const std::string& text) {
      words.insert(words.end(), {name, text});
    });
  }
}

void DeclareIgnored(Command& command, std::vector<std::string>& ignored) {
  command.Group("Ignored");
  for (const std::string_view names :
       {"--esize", "-i,--statusPrintInterval,--status-print-interval",
        "-p,--pageCacheSize,--page-cache-size", "-b,--sortBufferSize,--sort-buffer-size"}) {
    const std::string name(names.substr(names.rfind(',') + 1));
    command.Option(std::string(names), "N", "", [name, &ignored](const std::string& text) {
      if (!ParseCount(text)) {
        throw UsageError(fmt::format("{} takes a whole number, not \"{}\"", name, text));
      }
      ignored.push_back(name);
    });
  }
  command.Option("-v,--positiveFilterStatus,--positive-filter-status", "-1", "Only -1, no filter",
                 [](const std::string& text) {
                   if (text == "-1") return;
                   throw UsageError("there is no filter by status; see ingot export --inferred");
                 });
}

void ListInvalidIris(const std::string& path) {
  Console console({});
  FileSystem& files = console.job().files();
  const uint64_t invalid =
      graphdb::ListInvalidIris(console.job(), Image::Open(files, path), *files.Create("-"));
  console.EndProgress();
  console.job().progress().Log(fmt::format("Not valid by RFC 3987: {}.{}", FormatCountOf(invalid, "IRI"),
                                           invalid > 0 ? " ingot replace renames one." : ""));
}

}  // namespace

int RunStorageTool(Command& command) {
  graphdb::StorageCall call;
  std::vector<std::string> passed_on;
  std::vector<std::string> ignored;
  std::map<std::string, bool> flags;
  bool statistics = false;
  bool fix = false;
  DeclareCall(command, call);
  command.Flag("-c,--check-pred-statistics", statistics, "A scan always checks them");
  command.Flag("-x,--fix", fix, "Refused: no IRI is changed by guesswork");
  DeclarePassedOn(command, passed_on);
  for (const char* name : {"--json", "--quiet", "--restart", "--merge-graphs"}) {
    command.Flag(name, flags[name], "");
  }
  DeclareIgnored(command, ignored);
  graphdb::RespellOldOptions(command.arguments());
  command.Parse(
      "ingot storage-tool scan --storage data/repositories/books/storage\n"
      "ingot storage-tool -command=rebuild -storage=books -srcIndex=pso -destIndex=pos\n"
      "ingot storage-tool export -s books -r pos -f books.trig");
  if (fix) throw UsageError("--fix is not supported; rename each IRI with ingot replace");
  const bool epool = call.command == "epool";
  if (epool && flags["--json"]) throw UsageError("epool has no --json; scan has");

  std::vector<std::string> words = graphdb::NativeCommand(call);
  words.insert(words.end(), passed_on.begin(), passed_on.end());
  for (const auto& [name, given] : flags) {
    if (given) words.push_back(name);
  }
  if (words[0] == "scan" && !call.source_index.empty()) ignored.emplace_back("--src-index");
  Progress notes([](const std::string& message) { fmt::print(stderr, "{}\n", message); });
  graphdb::SayIgnored("options", ignored, notes);
  const int status = RunCommand(words);
  if (epool && status == kDone) ListInvalidIris(call.storage);
  return status;
}

}  // namespace ingot
