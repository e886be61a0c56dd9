#include "tools/compat/storage_tool.h"

#include <fmt/core.h>

#include <algorithm>

#include "format/rdf/term.h"
#include "format/rdf/verify.h"

namespace ingot::graphdb {
namespace {

constexpr std::string_view kLegacyOptions[] = {"-command",
                                               "-storage",
                                               "-esize",
                                               "-statusPrintInterval",
                                               "-pageCacheSize",
                                               "-srcIndex",
                                               "-destIndex",
                                               "-origURI",
                                               "-sortBufferSize",
                                               "-positiveFilterStatus",
                                               "-replURI",
                                               "-destFile",
                                               "-fix",
                                               "-help"};

const std::string& RequiredOption(const StorageToolOptions& options, const std::string& value,
                                  std::string_view option) {
  if (value.empty()) throw UsageError(fmt::format("{} requires {}", options.command, option));
  return value;
}

// Prefixes "./" to a path that would otherwise be parsed as an option.
std::string PathArgument(const std::string& path) { return path[0] == '-' ? "./" + path : path; }

std::string StripAngleBrackets(const std::string& iri) {
  return iri.starts_with('<') && iri.ends_with('>') ? std::string(IriOf(iri)) : iri;
}

// GraphDB 8.0 has two context indexes, pcso and pcos, where later versions have cpso.
std::string NativeIndexName(const std::string& name) {
  return name == "pcso" || name == "pcos" ? "cpso" : name;
}

std::vector<std::string> TranslateRebuild(const StorageToolOptions& options,
                                          const std::string& image) {
  const std::string& destination =
      RequiredOption(options, options.destination_index, "--dest-index");
  if (options.source_index == destination) return {"compact", image};
  // The predicate statistics are recomputed whenever pso is built.
  const std::string index = destination == "predicates" ? "pso" : NativeIndexName(destination);
  std::vector<std::string> words{"rebuild", image, "--indexes", index};
  if (!options.source_index.empty()) {
    words.insert(words.end(), {"--from", NativeIndexName(options.source_index)});
  }
  return words;
}

}  // namespace

void NormalizeLegacyOptions(std::vector<std::string>& arguments) {
  for (std::string& argument : arguments) {
    const std::string_view name = std::string_view(argument).substr(0, argument.find('='));
    if (std::ranges::count(kLegacyOptions, name) > 0) argument.insert(argument.begin(), '-');
  }
}

std::vector<std::string> TranslateStorageCommand(const StorageToolOptions& options) {
  constexpr std::string_view kCommands = "scan, rebuild, replace, repair, export or epool";
  if (options.command.empty()) throw UsageError(fmt::format("specify a command: {}", kCommands));
  const auto image = [&] {
    return PathArgument(RequiredOption(options, options.storage, "--storage"));
  };
  if (options.command == "scan" || options.command == "epool") return {"scan", image()};
  if (options.command == "repair" || options.command == "mergeindex") return {"repair", image()};
  if (options.command == "rebuild") return TranslateRebuild(options, image());
  if (options.command == "replace") {
    return {"replace", image(),
            StripAngleBrackets(RequiredOption(options, options.old_iri, "--origin-uri")),
            StripAngleBrackets(RequiredOption(options, options.new_iri, "--repl-uri"))};
  }
  if (options.command != "export") {
    throw UsageError(fmt::format("the command must be {}, not \"{}\"", kCommands, options.command));
  }
  std::vector<std::string> words{
      "export", image(), "-o",
      PathArgument(RequiredOption(options, options.destination_file, "--dest-file"))};
  if (!options.source_index.empty()) {
    words.insert(words.end(), {"--index", NativeIndexName(options.source_index)});
  }
  return words;
}

uint64_t ListInvalidIris(Job& job, const Image& image, File& out) {
  job.RequireMemory(StringCursor::PeakBytes(image.dictionary().table()),
                    DescribeLargestTerm(image.path()));
  Dictionary dictionary(image);
  const Id first = dictionary.LowerBound("<=");
  const Id end = dictionary.LowerBound("_");
  constexpr uint64_t kProgressStep = 4096;
  job.progress().BeginPhase("check IRIs", end - first);
  uint64_t invalid = 0;
  for (Id id = first; id < end; ++id) {
    if (const std::string_view term = dictionary.Term(id); VerifyTerm(term)) {
      out.Append(term);
      out.Append("\n");
      ++invalid;
    }
    if (id % kProgressStep != 0) continue;
    job.progress().ThrowIfStopRequested();
    job.progress().Advance(kProgressStep);
  }
  job.progress().EndPhase();
  return invalid;
}

}  // namespace ingot::graphdb
