#include "tools/compat/repository.h"

#include <fmt/core.h>

#include "base/path.h"
#include "loader/build/publish.h"
#include "tools/common/output_file.h"
#include "tools/compat/apply_config.h"

namespace ingot::graphdb {
namespace {

constexpr std::string_view kConfigName = "config.ttl";
constexpr std::string_view kRejectsName = "rejects.txt";

std::string RepositoriesDirectory(const RepositoryLoadRequest& request, Progress& progress) {
  std::string home;
  std::string data;
  std::vector<std::string> ignored;
  for (const auto& [name, value] : request.properties) {
    if (name == "graphdb.home") {
      home = value;
    } else if (name == "graphdb.home.data") {
      data = value;
    } else {
      ignored.push_back(name);
    }
  }
  ReportIgnored("properties", ignored, progress);
  if (data.empty()) data = home.empty() ? "data" : JoinPath(home, "data");
  return JoinPath(data, "repositories");
}

RepositoryConfig FindConfig(FileSystem& files, const RepositoryLoadRequest& request,
                            const std::string& repositories) {
  if (!request.config_file.empty()) {
    RepositoryConfig config = ReadConfig(files, request.config_file);
    if (request.id.empty() || request.id == config.id) return config;
    throw UsageError(fmt::format(
        R"(-i specifies the repository "{}", but {} specifies "{}". Use only one of -i and -c.)",
        request.id, config.path, config.id));
  }
  if (request.id.empty()) throw UsageError("specify the repository with -c FILE or -i ID");
  if (!IsRepositoryId(request.id)) {
    throw UsageError(fmt::format("-i must be a repository id, not \"{}\"", request.id));
  }
  const std::string path = JoinPath(JoinPath(repositories, request.id), kConfigName);
  if (!files.Stat(path)) {
    throw Error(fmt::format("{}: there is no repository \"{}\". Create it with -c FILE.",
                            repositories, request.id));
  }
  RepositoryConfig config = ReadConfig(files, path);
  config.id = request.id;
  return config;
}

// A configuration is untrusted, so it may not place the image outside its repository's directory.
const std::string& StorageFolder(const RepositoryConfig& config) {
  const std::string& name = config.storage_folder;
  if (IsRepositoryId(name) && name != kConfigName && name != kRejectsName) return name;
  throw Error(fmt::format(
      "{}: storage-folder must be a plain directory name, not \"{}\". To create an image "
      "elsewhere, use: ingot load --config FILE -o IMAGE",
      config.path, name));
}

std::vector<Input> FindDataFiles(const RepositoryLoadRequest& request, Job& job,
                                 uint64_t& ignored_files) {
  if (request.recursive) return FindLoadInputs(job.files(), request.inputs, ignored_files);
  std::vector<Input> inputs;
  for (const std::string& argument : request.inputs) {
    std::vector<Input> found = FindLoadInputs(job.files(), {argument}, ignored_files);
    const size_t nested_files = std::erase_if(found, [&](const Input& input) {
      const std::string& path = input.file.path;
      return path != argument && path != JoinPath(argument, BaseName(path));
    });
    if (nested_files > 0) {
      job.progress().Log(
          fmt::format("ingot: warning: without -r, the subdirectories of {} are not read ({})",
                      argument, FormatCountOf(nested_files, "file")));
    }
    std::ranges::move(found, std::back_inserter(inputs));
  }
  return inputs;
}

void SaveConfig(FileSystem& files, const RepositoryConfig& config, const std::string& path) {
  if (files.Stat(path) && ReadFile(files, path) == config.text) return;
  OutputFile file(files, path);
  file.Append(config.text);
  file.Close();
  file.Commit();
}

}  // namespace

RepositoryReport LoadRepository(const RepositoryLoadRequest& request, LoadPlan& plan, Job& job) {
  FileSystem& files = job.files();
  const std::string repositories = RepositoriesDirectory(request, job.progress());
  RepositoryConfig config = FindConfig(files, request, repositories);
  if (std::string& ruleset = config.inference.ruleset;
      !request.run_inference && ruleset != "empty") {
    config.ignored.push_back(fmt::format("ruleset ({}; preload never infers)", ruleset));
    ruleset = "empty";
  }
  const std::string directory = JoinPath(repositories, config.id);
  plan.image = JoinPath(directory, StorageFolder(config));
  uint64_t ignored_files = 0;
  plan.inputs = FindDataFiles(request, job, ignored_files);
  RepositoryReport report{.unfetched = ApplyConfig(config, job, plan)};
  const std::string rejects = JoinPath(directory, kRejectsName);
  if (plan.rejects.empty() && plan.parse.on_error != OnError::kStop) plan.rejects = rejects;

  // A new repository's configuration is saved before the load, so that an image always has one. An
  // existing configuration is overwritten only after its image has been replaced.
  MakeDirectories(files, directory);
  CheckDestination(files, plan.image, true);
  const std::string saved = JoinPath(directory, kConfigName);
  if (!files.Stat(saved)) SaveConfig(files, config, saved);
  report.load = Load(plan, job);
  SaveConfig(files, config, saved);

  ParseSummary& summary = report.load.summary;
  summary.ignored_files += ignored_files;
  if (summary.rejected + summary.skipped_files == 0) files.Remove(rejects);
  return report;
}

}  // namespace ingot::graphdb
