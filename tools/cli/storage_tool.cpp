#include "tools/compat/storage_tool.h"

#include <fmt/core.h>

#include "tools/cli/commands.h"
#include "tools/cli/framework/console.h"
#include "tools/compat/apply_config.h"

namespace ingot::cli {
namespace {

void DeclareStorageToolOptions(Command& command, graphdb::StorageToolOptions& options) {
  command.AddString("COMMAND", "", options.command,
                    "scan, rebuild, replace, repair, export or epool");
  command.AddString("--command", "NAME", options.command,
                    "Same as COMMAND. The options of GraphDB 8 may also be written with one dash");
  command.AddString("-s,--storage", "IMAGE", options.storage,
                    "Storage directory of the repository");
  command.AddString("-r,--srcIndex,--src-index", "NAME", options.source_index, "Index to read");
  command.AddString("-d,--destIndex,--dest-index", "NAME", options.destination_index,
                    "Index to build, or predicates for the statistics. If it equals the source "
                    "index, the image is compacted");
  command.AddString("-o,--origURI,--origin-uri", "IRI", options.old_iri, "IRI to replace");
  command.AddString("-n,--replURI,--repl-uri", "IRI", options.new_iri, "Replacement IRI");
  command.AddString("-f,--destFile,--dest-file", "FILE", options.destination_file,
                    "Output file for export");
}

// Declares Ingot's own options, which are forwarded unchanged to the native command.
void DeclareForwardedOptions(Command& command, std::vector<std::string>& words) {
  command.BeginGroup("Forwarded to the equivalent ingot command");
  for (const char* name : {"--threads", "--memory", "--temp", "--graph"}) {
    command.AddOption(name, "VALUE", "", [name, &words](const std::string& text) {
      words.insert(words.end(), {name, text});
    });
  }
}

void DeclareIgnoredOptions(Command& command, std::vector<std::string>& ignored) {
  command.BeginGroup("Accepted but ignored");
  for (const std::string_view names :
       {"--esize", "-i,--statusPrintInterval,--status-print-interval",
        "-p,--pageCacheSize,--page-cache-size", "-b,--sortBufferSize,--sort-buffer-size"}) {
    const std::string name(names.substr(names.rfind(',') + 1));
    command.AddOption(std::string(names), "N", "", [name, &ignored](const std::string& text) {
      if (!ParseCount(text)) {
        throw UsageError(fmt::format("{} must be a non-negative integer, not \"{}\"", name, text));
      }
      ignored.push_back(name);
    });
  }
  command.AddOption(
      "-v,--positiveFilterStatus,--positive-filter-status", "-1",
      "Only -1 (no filter) is supported", [](const std::string& text) {
        if (text == "-1") return;
        throw UsageError("filtering by status is not supported; see ingot export --inferred");
      });
}

void PrintInvalidIris(const std::string& path) {
  Console console({});
  FileSystem& files = console.job().files();
  const uint64_t invalid =
      graphdb::ListInvalidIris(console.job(), Image::Open(files, path), *files.Create("-"));
  console.EndProgress();
  console.job().progress().Log(
      fmt::format("Found {} by RFC 3987.{}", FormatCountOf(invalid, "invalid IRI"),
                  invalid > 0 ? " Use ingot replace to rename each one." : ""));
}

}  // namespace

int RunStorageTool(Command& command) {
  graphdb::StorageToolOptions options;
  std::vector<std::string> forwarded;
  std::vector<std::string> ignored;
  std::map<std::string, bool> flags;
  bool statistics = false;
  bool fix = false;
  DeclareStorageToolOptions(command, options);
  command.AddFlag("-c,--check-pred-statistics", statistics,
                  "No effect; scan always checks the predicate statistics");
  command.AddFlag("-x,--fix", fix, "Not supported; rename invalid IRIs with ingot replace");
  DeclareForwardedOptions(command, forwarded);
  for (const char* name : {"--json", "--quiet", "--restart", "--merge-graphs"}) {
    command.AddFlag(name, flags[name], "");
  }
  DeclareIgnoredOptions(command, ignored);
  graphdb::NormalizeLegacyOptions(command.arguments());
  command.Parse(
      "ingot storage-tool scan --storage data/repositories/books/storage\n"
      "ingot storage-tool -command=rebuild -storage=books -srcIndex=pso -destIndex=pos\n"
      "ingot storage-tool export -s books -r pos -f books.trig");
  if (fix) throw UsageError("--fix is not supported; rename each IRI with ingot replace");
  const bool epool = options.command == "epool";
  if (epool && flags["--json"]) throw UsageError("epool does not support --json; use scan instead");

  std::vector<std::string> words = graphdb::TranslateStorageCommand(options);
  words.insert(words.end(), forwarded.begin(), forwarded.end());
  for (const auto& [name, given] : flags) {
    if (given) words.push_back(name);
  }
  if (words[0] == "scan" && !options.source_index.empty()) ignored.emplace_back("--src-index");
  Progress notes([](const std::string& message) { fmt::print(stderr, "{}\n", message); });
  graphdb::ReportIgnored("options", ignored, notes);
  const int status = RunCommand(words);
  if (epool && status == kExitSuccess) PrintInvalidIris(options.storage);
  return status;
}

}  // namespace ingot::cli
