// Builds and drops indexes, and changes the rule set (edit.h).

#include <fmt/core.h>

#include <algorithm>

#include "format/image/index_names.h"
#include "loader/rewrite/add_index.h"
#include "tools/storage/edit/run_edit.h"

namespace ingot {
namespace {

bool IsListed(const std::vector<std::string>& names, std::string_view name) {
  return std::ranges::count(names, name) > 0;
}

void CheckChanges(const IndexChanges& changes) {
  for (const std::string& name : changes.drop) {
    if (IsRequiredIndex(name)) {
      throw UsageError(fmt::format("{} cannot be dropped: every image has pso and pos", name));
    }
    if (IsListed(changes.build, name)) {
      throw UsageError(fmt::format("{} cannot be both built and dropped", name));
    }
  }
  if (!changes.from.empty() && FindIndexOrder(changes.from) == nullptr) {
    throw UsageError(fmt::format("--from needs a statement index, such as pso or pos, not \"{}\"",
                                 changes.from));
  }
}

std::string_view ChooseOrder(const StoredImage& image, const IndexChanges& changes) {
  const auto has = [&](std::string_view name) { return image.manifest.tables.contains(name); };
  if (changes.from.empty()) {
    for (const IndexOrder& order : kIndexOrders) {
      if (has(order.name) && !IsListed(changes.build, order.name)) return order.name;
    }
    return "pso";
  }
  if (has(changes.from)) return changes.from;
  throw Error(fmt::format("{}: this image has no index {}; it has {}", image.path, changes.from,
                          JoinIndexes(image.manifest.indexes())));
}

std::vector<std::string> IndexesToBuild(const StoredImage& old, const IndexChanges& changes) {
  return changes.build.empty() && changes.drop.empty() ? old.manifest.indexes() : changes.build;
}

void ChangeIndexes(Workspace& workspace, const StoredImage& old, IndexChanges changes,
                   Manifest& manifest) {
  changes.build = IndexesToBuild(old, changes);
  const std::string_view order = ChooseOrder(old, changes);
  const IndexSource source{old.Locate(kDictionaryTable), FindIndexOrder(order), old.Locate(order)};
  manifest = old.manifest;
  for (const std::string& name : changes.drop) manifest.tables.erase(name);
  for (const std::string& name : changes.build) AddIndex(workspace, name, source, manifest);
}

void RecomputeInference(Workspace& workspace, const StoredImage& old, const IndexChanges& changes,
                        const InferenceConfig& inference, EditReport& report) {
  std::vector<std::string> indexes = old.manifest.indexes();
  indexes.insert(indexes.end(), changes.build.begin(), changes.build.end());
  std::erase_if(indexes, [&](const std::string& name) { return IsListed(changes.drop, name); });
  inference.rule_set.WriteTo(report.after.settings);
  const StoredImage explicit_only = StripInferredStatements(workspace, "explicit only", old);
  BuildTables(workspace, explicit_only.Locate(kDictionaryTable), {explicit_only.Locate("pso")},
              indexes, report, inference.check_consistency);
}

}  // namespace

EditReport Rebuild(const EditPlan& plan, const IndexChanges& changes, Job& job) {
  const IndexChanges sorted{SortIndexes(changes.build), SortIndexes(changes.drop), changes.from};
  CheckChanges(sorted);
  const InferenceOptions& options = changes.inference;
  const bool infer =
      !options.ruleset.empty() || options.disable_same_as || options.check_consistency;
  if (infer && !changes.from.empty()) {
    throw UsageError(
        "--from cannot be combined with inference, which reads pso. Rebuild pso first");
  }
  const std::optional<RuleSet> requested = RuleSet::FromOptions(job.files(), options);
  EditSpec spec{.command = "rebuild",
                .arguments = {{"--indexes", JoinIndexes(sorted.build)},
                              {"--drop", JoinIndexes(sorted.drop)},
                              {"--from", sorted.from}}};
  spec.arguments.merge(InferenceFingerprint(requested, options));
  spec.reads_dictionary = [&](const StoredImage& old) {
    return infer || IsListed(IndexesToBuild(old, sorted), kLiteralsTable);
  };
  spec.build = [&](Workspace& workspace, const StoredImage& old, RemoveReport& report) {
    if (!infer) return ChangeIndexes(workspace, old, sorted, report.edit.after);
    RecomputeInference(workspace, old, sorted,
                       InferenceConfig::Resolve(requested, options, {&old.manifest.settings, 1}),
                       report.edit);
  };
  return RunEdit(plan, spec, job).edit;
}

}  // namespace ingot
