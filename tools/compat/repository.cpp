#include "tools/compat/repository.h"

#include <fmt/core.h>

#include "base/path.h"
#include "loader/build/publish.h"
#include "tools/common/output_file.h"
#include "tools/compat/configure.h"

namespace ingot::graphdb {
namespace {

constexpr std::string_view kConfigName = "config.ttl";
constexpr std::string_view kRejectsName = "rejects.txt";

std::string RepositoriesFolder(const RepositoryLoad& request, Progress& progress) {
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
  SayIgnored("properties", ignored, progress);
  if (data.empty()) data = home.empty() ? "data" : JoinPath(home, "data");
  return JoinPath(data, "repositories");
}

Config FindConfig(FileSystem& files, const RepositoryLoad& request,
                  const std::string& repositories) {
  if (!request.config_file.empty()) {
    Config config = ReadConfig(files, request.config_file);
    if (request.id.empty() || request.id == config.id) return config;
    throw UsageError(fmt::format(R"(-i says "{}", but {} says "{}". Give only one of them.)",
                                 request.id, config.path, config.id));
  }
  if (request.id.empty()) throw UsageError("name the repository with -c FILE or -i ID");
  if (!IsRepositoryId(request.id)) {
    throw UsageError(fmt::format("-i takes the id of a repository, not \"{}\"", request.id));
  }
  const std::string path = JoinPath(JoinPath(repositories, request.id), kConfigName);
  if (!files.Stat(path)) {
    throw Error(fmt::format("{}: there is no repository \"{}\". Create it with -c FILE.",
                            repositories, request.id));
  }
  Config config = ReadConfig(files, path);
  config.id = request.id;
  return config;
}

// A configuration may come from anywhere, so it does not get to write outside its repository.
const std::string& StorageFolder(const Config& config) {
  const std::string& name = config.storage_folder;
  if (IsRepositoryId(name) && name != kConfigName && name != kRejectsName) return name;
  throw Error(fmt::format(
      "{}: storage-folder takes the plain name of a folder, not \"{}\". For an image elsewhere, "
      "use: ingot load --config FILE -o IMAGE",
      config.path, name));
}

std::vector<Input> FindData(const RepositoryLoad& request, Job& job, uint64_t& passed_over) {
  if (request.recursive) return FindLoadInputs(job.files(), request.inputs, passed_over);
  std::vector<Input> inputs;
  for (const std::string& argument : request.inputs) {
    std::vector<Input> found = FindLoadInputs(job.files(), {argument}, passed_over);
    const size_t deeper = std::erase_if(found, [&](const Input& input) {
      const std::string& path = input.file.path;
      return path != argument && path != JoinPath(argument, BaseName(path));
    });
    if (deeper > 0) {
      job.progress().Log(
          fmt::format("ingot: warning: without -r, the folders in {} are not read ({})", argument,
                      FormatCountOf(deeper, "file")));
    }
    std::ranges::move(found, std::back_inserter(inputs));
  }
  return inputs;
}

void SaveConfig(FileSystem& files, const Config& config, const std::string& path) {
  if (files.Stat(path) && ReadFile(files, path) == config.text) return;
  OutputFile file(files, path);
  file.Append(config.text);
  file.Close();
  file.Commit();
}

}  // namespace

RepositoryReport LoadRepository(const RepositoryLoad& request, LoadPlan& plan, Job& job) {
  FileSystem& files = job.files();
  const std::string repositories = RepositoriesFolder(request, job.progress());
  Config config = FindConfig(files, request, repositories);
  if (std::string& ruleset = config.inference.ruleset; !request.infers && ruleset != "empty") {
    config.ignored.push_back(fmt::format("ruleset ({}; preload never infers)", ruleset));
    ruleset = "empty";
  }
  const std::string folder = JoinPath(repositories, config.id);
  plan.image = JoinPath(folder, StorageFolder(config));
  uint64_t passed_over = 0;
  plan.inputs = FindData(request, job, passed_over);
  RepositoryReport report{.unfetched = Configure(config, job, plan)};
  const std::string rejects = JoinPath(folder, kRejectsName);
  if (plan.rejects.empty() && plan.parse.on_error != OnError::kStop) plan.rejects = rejects;

  // An image is never without a configuration, and an old one keeps its own until it is replaced.
  MakeDirectories(files, folder);
  CheckDestination(files, plan.image, true);
  const std::string saved = JoinPath(folder, kConfigName);
  if (!files.Stat(saved)) SaveConfig(files, config, saved);
  report.load = Load(plan, job);
  SaveConfig(files, config, saved);

  ParseSummary& summary = report.load.summary;
  summary.ignored_files += passed_over;
  if (summary.rejected + summary.skipped_files == 0) files.Remove(rejects);
  return report;
}

}  // namespace ingot::graphdb
