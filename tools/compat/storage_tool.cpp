#include "tools/compat/storage_tool.h"

#include <fmt/core.h>

#include <algorithm>

#include "format/rdf/term.h"
#include "format/rdf/verify.h"

namespace ingot::graphdb {
namespace {

constexpr std::string_view kOldOptions[] = {"-command",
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

const std::string& Needed(const StorageCall& call, const std::string& value,
                          std::string_view option) {
  if (value.empty()) throw UsageError(fmt::format("{} needs {}", call.command, option));
  return value;
}

// So that no path is taken for an option.
std::string AsArgument(const std::string& path) { return path[0] == '-' ? "./" + path : path; }

std::string Unbracketed(const std::string& iri) {
  return iri.starts_with('<') && iri.ends_with('>') ? std::string(IriOf(iri)) : iri;
}

// Version 8.0 has two context indexes where later ones have cpso.
std::string IndexNamed(const std::string& name) {
  return name == "pcso" || name == "pcos" ? "cpso" : name;
}

std::vector<std::string> Rebuild(const StorageCall& call, const std::string& image) {
  const std::string& destination = Needed(call, call.destination_index, "--dest-index");
  if (call.source_index == destination) return {"compact", image};
  // The statistics of predicates are counted as pso is built.
  const std::string index = destination == "predicates" ? "pso" : IndexNamed(destination);
  std::vector<std::string> words{"rebuild", image, "--indexes", index};
  if (!call.source_index.empty()) {
    words.insert(words.end(), {"--from", IndexNamed(call.source_index)});
  }
  return words;
}

}  // namespace

void RespellOldOptions(std::vector<std::string>& arguments) {
  for (std::string& argument : arguments) {
    const std::string_view name = std::string_view(argument).substr(0, argument.find('='));
    if (std::ranges::count(kOldOptions, name) > 0) argument.insert(argument.begin(), '-');
  }
}

std::vector<std::string> NativeCommand(const StorageCall& call) {
  constexpr std::string_view kCommands = "scan, rebuild, replace, repair, export or epool";
  if (call.command.empty()) throw UsageError(fmt::format("give a command: {}", kCommands));
  const auto image = [&] { return AsArgument(Needed(call, call.storage, "--storage")); };
  if (call.command == "scan" || call.command == "epool") return {"scan", image()};
  if (call.command == "repair" || call.command == "mergeindex") return {"repair", image()};
  if (call.command == "rebuild") return Rebuild(call, image());
  if (call.command == "replace") {
    return {"replace", image(), Unbracketed(Needed(call, call.old_iri, "--origin-uri")),
            Unbracketed(Needed(call, call.new_iri, "--repl-uri"))};
  }
  if (call.command != "export") {
    throw UsageError(fmt::format("the command is {}, not \"{}\"", kCommands, call.command));
  }
  std::vector<std::string> words{"export", image(), "-o",
                                 AsArgument(Needed(call, call.destination_file, "--dest-file"))};
  if (!call.source_index.empty()) {
    words.insert(words.end(), {"--index", IndexNamed(call.source_index)});
  }
  return words;
}

uint64_t ListInvalidIris(Job& job, const Image& image, File& out) {
  job.RequireMemory(StringCursor::PeakBytes(image.dictionary().table()), LargestTermOf(image.path()));
  Dictionary dictionary(image);
  const Id first = dictionary.LowerBound("<=");
  const Id end = dictionary.LowerBound("_");
  constexpr uint64_t kStep = 4096;
  job.progress().BeginPhase("check IRIs", end - first);
  uint64_t invalid = 0;
  for (Id id = first; id < end; ++id) {
    if (const std::string_view term = dictionary.Term(id); VerifyTerm(term)) {
      out.Append(term);
      out.Append("\n");
      ++invalid;
    }
    if (id % kStep != 0) continue;
    job.progress().ThrowIfStopRequested();
    job.progress().Advance(kStep);
  }
  job.progress().EndPhase();
  return invalid;
}

}  // namespace ingot::graphdb
