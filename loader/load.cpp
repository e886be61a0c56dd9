#include "loader/load.h"

#include <fmt/core.h>

#include "loader/merge_runs.h"
#include "loader/merge_terms.h"
#include "loader/parse/parse_inputs.h"
#include "loader/publish.h"
#include "loader/sort_chunks.h"

namespace ingot {
namespace {

// A disk that damages this many files in one load will not get better.
constexpr int kMaxReparses = 1000;

Recovery RecoveryOf(const LoadPlan& plan) {
  Recovery recovery = plan.recovery;
  recovery.identity.merge(IdentityOf(plan.parse));
  recovery.identity["the command"] = "load";
  for (const std::string& index : plan.indexes) {
    std::string& list = recovery.identity["--indexes"];
    list += (list.empty() ? "" : ",") + index;
  }
  for (const auto& [name, value] : plan.settings) recovery.identity["the setting " + name] = value;
  recovery.still_holds = ParsingStillHolds;
  return recovery;
}

std::vector<const IndexOrder*> OrdersOf(const LoadPlan& plan) {
  std::vector<const IndexOrder*> orders;
  for (const std::string& name : plan.indexes) {
    if (const IndexOrder* order = FindIndexOrder(name)) orders.push_back(order);
  }
  return orders;
}

Manifest RunPhases(const LoadPlan& plan, Workspace& workspace, LoadReport& report) {
  Parsed parsed = ParseInputs(workspace, plan.inputs, plan.parse);
  report.parsed_bytes += parsed.bytes;
  if (!plan.rejects.empty()) WriteRejects(workspace.files(), parsed.summary, plan.rejects);
  Manifest manifest{.prefixes = parsed.summary.prefixes, .settings = plan.settings};

  std::vector<Table> term_runs;
  for (const Chunk& chunk : parsed.chunks) term_runs.push_back(chunk.terms);
  const MergedTerms terms =
      MergeTerms(workspace, std::move(term_runs),
                 {parsed.summary.scopes, plan.parse.first_scope, plan.parse.shared_blank_nodes});
  AddTable(workspace, std::string(kDictionaryTable), terms.dictionary, manifest);

  const std::vector<const IndexOrder*> orders = OrdersOf(plan);
  std::vector<std::vector<Table>> runs = SortChunks(workspace, parsed.chunks, terms.ids, orders);
  workspace.Release(terms.ids.paths());
  for (size_t i = 0; i < orders.size(); ++i) {
    MergeIndex(workspace, std::string(orders[i]->name), std::move(runs[i]), manifest);
  }

  for (const Chunk& chunk : parsed.chunks) {
    report.duplicates += chunk.statements.items();
    report.runs += chunk.statements.parts.size();
  }
  report.duplicates -= manifest.statements;
  report.summary = std::move(parsed.summary);
  return manifest;
}

}  // namespace

std::vector<Input> InputsOf(FileSystem& files, const std::vector<std::string>& arguments,
                            uint64_t& passed_over) {
  std::vector<InputFile> found = FindInputs(files, arguments, passed_over);
  std::vector<Input> inputs;
  inputs.reserve(found.size());
  for (InputFile& file : found) inputs.push_back({std::move(file)});
  return inputs;
}

LoadReport Load(const LoadPlan& plan, Job& job) {
  CheckDestination(job.files(), plan.image, true);
  SetAsideFor(plan.inputs, job);
  Workspace workspace(job, plan.image, RecoveryOf(plan), plan.tuning);
  CheckDestination(job.files(), plan.image, plan.replace || WasPublishing(workspace));
  LoadReport report{.resumed = workspace.earlier().has_value()};
  report.manifest = BuildAndPublish(workspace, plan.image, [&] {
    for (int reparses = 0;; ++reparses) {
      try {
        return RunPhases(plan, workspace, report);
      } catch (const DamageError& damage) {
        if (reparses == kMaxReparses || !ReparseAfter(damage, workspace, plan.inputs)) throw;
      }
    }
  });
  report.peak_temp_bytes = workspace.peak_bytes();
  return report;
}

}  // namespace ingot
