// Renames an IRI (edit.h). The terms that hold it move to other places in the dictionary, so the
// statements are sorted anew.

#include <fmt/core.h>

#include <algorithm>

#include "format/rdf/iri.h"
#include "format/rdf/term.h"
#include "format/rdf/utf8.h"
#include "format/rdf/vocabulary.h"
#include "loader/build/merge_terms.h"
#include "loader/rewrite/respell.h"
#include "loader/rewrite/translate.h"
#include "runtime/ops/parallel_scan.h"
#include "sortmerge/row_spiller.h"
#include "tools/storage/edit/run_edit.h"

namespace ingot {
namespace {

constexpr const char* kRenamePhase = "rename";

std::string TermOf(const std::string& iri) {
  if (!IsAbsoluteIri(iri) || FindForbiddenInIri(iri) != std::string::npos || !IsValidUtf8(iri)) {
    throw UsageError(fmt::format("\"{}\" is not an absolute IRI such as http://example.org/", iri));
  }
  std::string term;
  AppendIri(term, iri);
  return term;
}

struct Renaming {
  // Sets `renamed` and returns true if `term` holds the old IRI. Throws Refusal if it holds the
  // new.
  bool Apply(std::string_view term, std::string& renamed) const {
    if (KindOf(term) != TermKind::kTripleTerm && !term.ends_with(from) && !term.ends_with(to)) {
      return false;
    }
    renamed.clear();
    ForEachPiece(term, [&](std::string_view piece) { AppendPiece(piece, renamed); });
    return renamed != term;
  }

  void AppendPiece(std::string_view piece, std::string& out) const {
    const bool literal = piece.starts_with('"');
    const std::string_view iri = literal ? SplitLiteral(piece).datatype : piece;
    if (iri == to) {
      throw Refusal(
          fmt::format("{}: {} is in this image already, and renaming never joins two "
                      "resources. Nothing was changed.",
                      image, to));
    }
    if (iri != from) {
      out += piece;
    } else if (!literal) {
      out += to;
    } else if (to == xsd::kString || NeedsLanguage(to)) {
      // Strings have these types without naming them.
      throw Refusal(
          fmt::format("{}: {} is a datatype here, which can't become {}. Nothing was "
                      "changed.",
                      image, from, to));
    } else {
      out.append(piece.substr(0, piece.size() - from.size())).append(to);
    }
  }

  std::string image;
  std::string from;
  std::string to;
};

// Some terms of the new dictionary.
struct TermRun {
  Table terms;
  Table old_ids;  // Rows (ordinal in `terms`, id).
  bool renamed = false;

  static auto Fields(auto& self) { return std::tie(self.terms, self.old_ids, self.renamed); }
};

class TermRunMaker {
 public:
  explicit TermRunMaker(Task& task) : terms_(task.new_file()), old_ids_(task.new_file()) {}

  void Add(std::string_view term, Id old_id) {
    terms_.Add(term);
    rows_.Add({count_++, old_id, 0, 0});
    if (!rows_.full()) return;
    old_ids_.Add(rows_.span());
    rows_.Resize(0);
  }

  TermRun Finish(bool renamed) && {
    old_ids_.Add(rows_.span());
    return {std::move(terms_).Finish(), std::move(old_ids_).Finish(), renamed};
  }

 private:
  TermRunWriter terms_;
  RowWriter old_ids_;
  Rows rows_{kRowsPerBlock};
  uint64_t count_ = 0;
};

std::vector<TermRun> RenameTerms(const Renaming& renaming, const ScanRange& stretch, Task& task) {
  std::vector<TermRun> runs;
  std::vector<std::pair<std::string, Id>> moved;
  uint64_t moved_bytes = 0;
  const auto spill = [&] {
    std::ranges::sort(moved);
    TermRunMaker maker(task);
    for (const auto& [term, id] : moved) maker.Add(term, id);
    runs.push_back(std::move(maker).Finish(true));
    moved.clear();
    moved_bytes = 0;
  };
  TermRunMaker staying(task);
  std::string renamed;
  stretch.ForEachTerm([&](Id id, std::string_view term) {
    if (!renaming.Apply(term, renamed)) return staying.Add(term, id);
    moved.emplace_back(renamed, id);
    moved_bytes += renamed.size() + 3 * sizeof(moved[0]);
    if (moved_bytes > stretch.spare_memory / 2) spill();
  });
  if (!moved.empty()) spill();
  runs.push_back(std::move(staying).Finish(false));
  return runs;
}

// Rows (old id, new id).
Table PairIds(Workspace& workspace, const std::vector<TermRun>& runs, const TermIds& ids) {
  Job& job = workspace.job();
  const Stage stage{.name = "pair ids",
                    .phase = kRenamePhase,
                    .tasks = runs.size(),
                    .workers = job.WorkersFor(6 * kMiB)};
  std::vector<Table> all;
  for (auto& some : workspace.stages().Run<std::vector<Table>>(stage, [&](size_t run, Task&task) {
         task.ReleaseFiles(runs[run].old_ids.paths());
         const TableReader reader(workspace.files(), runs[run].old_ids);
         RowCursor old_ids(reader);
         old_ids.SeekOrdinal(0);
         RowSpiller pairs(task.new_file(), job.memory() / stage.workers / 2);
         ids.Read(workspace.files(), run, [&](std::span<const Id> new_ids) {
           job.progress().ThrowIfStopRequested();
           for (const Id new_id : new_ids) {
             pairs.Add({old_ids.Peek().column[1][0], new_id, 0, 0});
             old_ids.Skip(1);
           }
         });
         return std::move(pairs).Finish();
       })) {
    std::ranges::move(some, std::back_inserter(all));
  }
  workspace.stages().ReleaseFiles(ids.paths());
  return MergeDistinct(workspace, "pairs", kRenamePhase, std::move(all));
}

std::vector<TermRun> RenameAll(Workspace& workspace, const Table& dictionary,
                               const Renaming& renaming) {
  std::vector<TermRun> runs;
  const ParallelScan stretches(workspace, dictionary, {.name = "rename", .phase = kRenamePhase});
  for (auto& some : stretches.Run<std::vector<TermRun>>([&](const ScanRange&stretch, Task&task) {
         return RenameTerms(renaming, stretch, task);
       })) {
    std::ranges::move(some, std::back_inserter(runs));
  }
  if (std::ranges::none_of(runs, &TermRun::renamed)) {
    throw Refusal(fmt::format("{}: {} is not in this image. Nothing was changed.", renaming.image,
                              renaming.from));
  }
  return runs;
}

void Rename(Workspace& workspace, const StoredImage& old, const Renaming& renaming,
            EditReport& report) {
  const std::vector<TermRun> runs = RenameAll(workspace, old.Locate(kDictionaryTable), renaming);
  std::vector<Table> term_runs;
  term_runs.reserve(runs.size());
  for (const TermRun& run : runs) term_runs.push_back(run.terms);
  const MergedTerms terms = MergeTerms(workspace, std::move(term_runs), {});

  const Table pairs = PairIds(workspace, runs, terms.ids);
  IdChange change{.old_terms = old.manifest.terms(),
                  .new_terms = terms.dictionary.items(),
                  .keeps_order = false};
  change.read = [&](const IdChange::Take& take) {
    ForEachRow(workspace.job(), pairs, [&](const Row& pair) { take(pair[0], pair[1]); });
  };
  std::vector<Table> pso = TranslateIndexes(workspace, "new ids", {old.Locate("pso")}, change)[0];
  workspace.stages().ReleaseFiles(pairs.paths());
  BuildTables(workspace, terms.dictionary, std::move(pso), report.before.indexes(), report);
}

}  // namespace

EditReport Replace(const EditPlan& plan, const std::string& old_iri, const std::string& new_iri,
                   Job& job) {
  const Renaming renaming{plan.image, TermOf(old_iri), TermOf(new_iri)};
  EditSpec change{.command = "replace",
                .arguments = {{"the old IRI", renaming.from}, {"the new IRI", renaming.to}}};
  change.build = [&](Workspace& workspace, const StoredImage& old, RemoveReport& report) {
    Rename(workspace, WithoutInference(workspace, "explicit only", old), renaming, report.edit);
  };
  return RunEdit(plan, change, job).edit;
}

}  // namespace ingot
