#include "tools/compat/apply_config.h"

#include <fmt/core.h>

#include <charconv>

#include "base/path.h"
#include "format/image/index_names.h"
#include "format/rdf/iri.h"

namespace ingot::graphdb {
namespace {

std::string PercentDecoded(std::string_view text) {
  std::string decoded;
  for (size_t i = 0; i < text.size(); ++i) {
    uint8_t byte = 0;
    const char* const digits = text.data() + i + 1;
    const bool escape = text[i] == '%' && i + 2 < text.size() &&
                        std::from_chars(digits, digits + 2, byte, 16).ptr == digits + 2;
    decoded += escape ? static_cast<char>(byte) : text[i];
    if (escape) i += 2;
  }
  return decoded;
}

// Converts a path or a file: URL to a path. Returns an empty string for a remote location.
std::string LocalPath(const std::string& location) {
  if (!IsAbsoluteIri(location)) return location;
  const IriParts parts = SplitIri(location);
  if (parts.scheme != "file:") return parts.authority.empty() ? location : "";
  const bool is_local = parts.authority.size() <= 2 || parts.authority == "//localhost";
  return is_local ? PercentDecoded(parts.path) : "";
}

std::string FindImport(FileSystem& files, const RepositoryConfig& config, const std::string& path) {
  if (files.Stat(path)) return path;
  if (!path.starts_with('/')) {
    std::string next_to_config = JoinPath(ParentPath(config.path), path);
    if (files.Stat(next_to_config)) return next_to_config;
  }
  throw Error(fmt::format("{}: imports lists {}, which does not exist", config.path, path));
}

void ConfigureInference(const RepositoryConfig& config, FileSystem& files,
                        InferenceOptions& options) {
  if (options.ruleset.empty()) {
    options.ruleset = config.inference.ruleset;
    const std::string next_to_config = JoinPath(ParentPath(config.path), options.ruleset);
    if (options.ruleset.ends_with(".pie") && !files.Stat(options.ruleset) &&
        files.Stat(next_to_config)) {
      options.ruleset = next_to_config;
    }
  }
  if (options.ruleset == "empty") return;
  options.disable_same_as |= config.inference.disable_same_as;
  options.check_consistency |= config.inference.check_consistency;
}

}  // namespace

std::vector<std::string> ApplyConfig(const RepositoryConfig& config, Job& job, LoadPlan& plan) {
  std::vector<std::string> urls;
  std::vector<Input> imported;
  std::string identity;
  for (const auto& [location, base] : config.imports) {
    const std::string path = LocalPath(location);
    if (path.empty()) {
      urls.push_back(location);
      continue;
    }
    const auto overrides =
        std::make_shared<InputOverrides>(InputOverrides{Status::kReadOnly, base});
    uint64_t ignored_files = 0;
    for (Input& input :
         FindLoadInputs(job.files(), {FindImport(job.files(), config, path)}, ignored_files)) {
      imported.push_back({std::move(input.file), overrides});
    }
    identity += fmt::format("{}{} <{}>", identity.empty() ? "" : ", ", location, base);
  }
  plan.inputs.insert(plan.inputs.begin(), imported.begin(), imported.end());
  if (!identity.empty()) plan.recovery.option_fingerprint["the setting imports"] = identity;
  if (plan.parse.base.empty()) plan.parse.base = config.base;
  plan.indexes.insert(plan.indexes.end(), config.indexes.begin(), config.indexes.end());
  plan.indexes = SortIndexes(plan.indexes);
  plan.settings = config.query_limits;
  plan.settings["id"] = config.id;
  if (!config.title.empty()) plan.settings["title"] = config.title;
  ConfigureInference(config, job.files(), plan.inference);
  ReportIgnored("settings of " + config.path, config.ignored, job.progress());
  return urls;
}

void WarnAboutRemoteImports(const std::vector<std::string>& urls, Progress& progress) {
  for (const std::string& url : urls) {
    progress.Log(fmt::format("ingot: warning: the import {} was not loaded", url));
  }
  if (urls.empty()) return;
  progress.Log(
      "Ingot does not download imports. Download each file, and list its path in the imports "
      "setting.");
}

void ReportIgnored(const std::string& what, const std::vector<std::string>& names,
                   Progress& progress) {
  std::string list;
  for (const std::string& name : names) list += (list.empty() ? "" : ", ") + name;
  if (!list.empty()) progress.Log(fmt::format("ingot: note: ignored {}: {}", what, list));
}

}  // namespace ingot::graphdb
