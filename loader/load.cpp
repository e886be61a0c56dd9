#include "loader/load.h"

#include <algorithm>
#include <cerrno>

#include "base/path.h"
#include "format/image/index_names.h"
#include "loader/build/merge_runs.h"
#include "loader/build/merge_terms.h"
#include "loader/build/publish.h"
#include "loader/build/sort_chunks.h"
#include "loader/infer/infer.h"
#include "loader/parse/parse_inputs.h"
#include "loader/rewrite/add_index.h"
#include "loader/rewrite/unite.h"

namespace ingot {
namespace {

// A disk that damages this many files in one load will not get better.
constexpr int kMaxReparses = 1000;

// What the report says of work that only an earlier attempt may have seen.
struct Outcome {
  ParseSummary summary;
  uint64_t duplicates = 0;
  uint64_t runs = 0;
  InferenceReport inference;

  static auto Fields(auto& self) {
    return std::tie(self.summary, self.duplicates, self.runs, self.inference);
  }
};

RecoveryOptions RecoveryOf(const LoadPlan& plan, const std::optional<RuleSet>& rule_set) {
  RecoveryOptions recovery = plan.recovery;
  recovery.option_fingerprint.merge(IdentityOf(plan.parse));
  recovery.option_fingerprint.merge(IdentityOf(rule_set, plan.inference));
  recovery.option_fingerprint["the command"] = plan.images.empty() ? "load" : "merge";
  recovery.option_fingerprint["--append"] = plan.append ? "set" : "";
  recovery.option_fingerprint["--indexes"] = JoinIndexes(WithRequiredIndexes(plan.indexes));
  for (const auto& [name, value] : plan.settings) recovery.option_fingerprint["the setting " + name] = value;
  recovery.is_compatible = ParsingStillHolds;
  return recovery;
}

std::vector<std::string> IndexesOf(const LoadPlan& plan, std::span<const StoredImage> images) {
  std::vector<std::string> names = plan.indexes;
  for (const StoredImage& image : images) {
    std::ranges::move(image.manifest.indexes(), std::back_inserter(names));
  }
  return WithRequiredIndexes(std::move(names));
}

// Those of `indexes` that are merged from runs. The others are made from pso afterwards.
std::vector<const IndexOrder*> OrdersOf(const std::vector<std::string>& indexes,
                                        std::span<const StoredImage> images) {
  std::vector<const IndexOrder*> orders;
  for (const std::string& name : indexes) {
    const IndexOrder* const order = FindIndexOrder(name);
    const auto has_it = [&](const StoredImage& image) {
      return image.manifest.tables.contains(name);
    };
    if (order != nullptr && std::ranges::all_of(images, has_it)) orders.push_back(order);
  }
  return orders;
}

Inference InferenceOf(const LoadPlan& plan, const std::optional<RuleSet>& asked,
                      std::span<const StoredImage> images) {
  std::vector<RuleSet::Settings> inherited;
  for (const StoredImage& image : images) inherited.push_back(image.manifest.settings);
  return Inference::Choose(asked, plan.inference, inherited);
}

Manifest RunPhases(const LoadPlan& plan, const Inference& inference,
                   std::span<const StoredImage> sources, const Parsed& parsed, Workspace& workspace,
                   InferenceReport& report) {
  Manifest manifest;
  std::vector<StoredImage> images;
  for (const StoredImage& source : sources) {
    InheritNames(source.manifest, manifest);
    const std::string name = "image/" + std::to_string(images.size()) + "/explicit";
    images.push_back(WithoutInference(workspace, name, source));
  }
  InheritNames({.prefixes = parsed.summary.prefixes, .settings = plan.settings}, manifest);
  inference.rule_set.WriteTo(manifest.settings);
  const bool infers = !inference.rule_set.empty();

  const MergedTerms terms =
      UniteTerms(workspace, images, parsed, plan.parse.shared_blank_nodes,
                 infers ? TermsOfRules(workspace, inference.rule_set) : Table());
  if (!infers) AddTable(workspace, std::string(kDictionaryTable), terms.dictionary, manifest);

  const std::vector<std::string> indexes = IndexesOf(plan, sources);
  const std::vector<const IndexOrder*> orders =
      OrdersOf(infers ? WithRequiredIndexes({}) : indexes, images);
  std::vector<std::vector<Table>> runs = SortChunks(workspace, parsed.chunks, terms.ids, orders);
  AddRunsOfImages(workspace, images, parsed, terms, orders, runs);
  workspace.stages().ReleaseFiles(terms.ids.paths());
  if (infers) {
    ExplicitStatements statements{terms.dictionary, std::move(runs[0])};
    if (runs.size() > 1) statements.pos = std::move(runs[1]);
    report = Infer(workspace, inference, std::move(statements), manifest);
  } else {
    for (size_t i = 0; i < orders.size(); ++i) {
      MergeIndex(workspace, std::string(orders[i]->name), std::move(runs[i]), manifest);
    }
  }
  AddMissingIndexes(workspace, indexes, manifest);
  return manifest;
}

Outcome OutcomeOf(std::span<const StoredImage> images, Parsed parsed, const Manifest& manifest,
                  InferenceReport inference) {
  Outcome outcome{.summary = std::move(parsed.summary), .inference = std::move(inference)};
  for (const StoredImage& image : images) outcome.duplicates += image.manifest.statements;
  for (const Chunk& chunk : parsed.chunks) {
    outcome.duplicates += chunk.statements.items();
    outcome.runs += chunk.statements.parts.size();
  }
  outcome.duplicates -= manifest.statements;
  return outcome;
}

void CheckRejectsPath(const LoadPlan& plan, FileSystem& files) {
  if (plan.rejects.empty() || plan.rejects == "-") return;
  if (!files.Stat(ParentPath(plan.rejects))) throw FileError("create", plan.rejects, ENOENT);
  const std::optional<FileInfo> rejects = files.Stat(plan.rejects);
  if (!rejects || rejects->kind != FileInfo::Kind::kFile) return;
  for (const auto& [file, extras] : plan.inputs) {
    const auto input = file.bytes == rejects->bytes ? files.Stat(file.path) : std::nullopt;
    if (input && input->device == rejects->device && input->inode == rejects->inode) {
      throw UsageError("--rejects would overwrite the input " + file.path);
    }
  }
}

}  // namespace

std::vector<Input> InputsOf(FileSystem& files, const std::vector<std::string>& arguments,
                            uint64_t& passed_over, ThreadPool* threads) {
  std::vector<InputFile> found = FindInputs(files, arguments, passed_over, threads);
  std::vector<Input> inputs;
  inputs.reserve(found.size());
  for (InputFile& file : found) inputs.push_back({std::move(file)});
  return inputs;
}

LoadReport Load(const LoadPlan& plan, Job& job) {
  CheckDestination(job.files(), plan.image, true);
  CheckRejectsPath(plan, job.files());
  const std::optional<RuleSet> rule_set = RuleSet::Asked(job.files(), plan.inference);
  SetAsideFor(plan.inputs, job);
  Revision revision(job, plan.image, plan.images, plan.inputs, RecoveryOf(plan, rule_set),
                    plan.tuning, plan.append);
  Workspace& workspace = revision.workspace();
  CheckDestination(job.files(), plan.image,
                   plan.replace || plan.append || workspace.checkpointer().previous_attempt_published());

  LoadReport report{.resumed = workspace.checkpointer().previous_attempt().has_value()};
  Outcome outcome;
  report.manifest = revision.Publish(outcome, [&] {
    RequireMemoryForTerms(job, revision.sources());
    const Inference inference = InferenceOf(plan, rule_set, revision.sources());
    for (int reparses = 0;; ++reparses) {
      try {
        Parsed parsed = ParseInputs(workspace, plan.inputs, plan.parse);
        report.parsed_bytes += parsed.bytes;
        if (!plan.rejects.empty()) {
          workspace.cluster().RunOnRoot("rejects",
                         [&] { WriteRejects(job.files(), parsed.summary, plan.rejects); });
        }
        InferenceReport inferred;
        Manifest manifest =
            RunPhases(plan, inference, revision.sources(), parsed, workspace, inferred);
        outcome = OutcomeOf(revision.sources(), std::move(parsed), manifest, std::move(inferred));
        return manifest;
      } catch (const DamageError& damage) {
        if (reparses == kMaxReparses || !ReparseAfter(damage, workspace, plan.inputs)) throw;
      }
    }
  });
  std::tie(report.summary, report.duplicates, report.runs, report.inference) =
      Outcome::Fields(outcome);
  report.peak_temp_bytes = workspace.scratch().peak_bytes();
  return report;
}

}  // namespace ingot
