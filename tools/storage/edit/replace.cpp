// Implements `ingot replace`, which renames an IRI (see edit.h). The terms that contain the IRI get
// new positions in the dictionary, so the statements have to be sorted again.

#include <fmt/core.h>

#include <algorithm>

#include "format/rdf/iri.h"
#include "format/rdf/term.h"
#include "format/rdf/utf8.h"
#include "format/rdf/vocabulary.h"
#include "loader/build/merge_terms.h"
#include "loader/rewrite/blank_node_scopes.h"
#include "loader/rewrite/remap_ids.h"
#include "loader/rewrite/term_scan.h"
#include "runtime/ops/external_merge.h"
#include "sortmerge/row_spiller.h"
#include "sortmerge/string_spiller.h"
#include "tools/storage/edit/run_edit.h"

namespace ingot {
namespace {

constexpr const char* kRenamePhase = "rename";

std::string ValidatedIriTerm(const std::string& iri) {
  if (!IsAbsoluteIri(iri) || FindForbiddenInIri(iri) != std::string::npos || !IsValidUtf8(iri)) {
    throw UsageError(fmt::format("\"{}\" is not an absolute IRI such as http://example.org/", iri));
  }
  std::string term;
  AppendIri(term, iri);
  return term;
}

struct Renaming {
  // Sets `renamed` and returns true if `term` contains the old IRI. Throws if it contains the new
  // IRI, or if it has the old IRI as a datatype that cannot be renamed.
  bool Apply(std::string_view term, std::string& renamed) const {
    if (KindOf(term) != TermKind::kTripleTerm && !term.ends_with(from) && !term.ends_with(to)) {
      return false;
    }
    renamed.clear();
    ForEachTermComponent(term, [&](std::string_view token) { AppendRenamed(token, renamed); });
    return renamed != term;
  }

  // `token` is a term other than a triple term, or punctuation inside a triple term.
  void AppendRenamed(std::string_view token, std::string& out) const {
    const bool literal = token.starts_with('"');
    const std::string_view iri = literal ? SplitLiteral(token).datatype : token;
    if (iri == to) {
      throw JobRejectedError(
          fmt::format("{}: {} already occurs in this image, and renaming does not merge two "
                      "resources. Nothing was changed.",
                      image, to));
    }
    if (iri != from) {
      out += token;
    } else if (!literal) {
      out += to;
    } else if (to == xsd::kString || NeedsLanguage(to)) {
      // These datatypes are implicit in the canonical form of a string.
      throw JobRejectedError(
          fmt::format("{}: {} is used as a datatype, so it cannot be renamed to {}. Nothing was "
                      "changed.",
                      image, from, to));
    } else {
      out.append(token.substr(0, token.size() - from.size())).append(to);
    }
  }

  std::string image;
  std::string from;
  std::string to;
};

// A sorted run of terms for the new dictionary, with the ids that they had in the old one.
struct TermRun {
  Table terms;
  Table old_ids;         // Rows of (ordinal in `terms`, old id).
  bool renamed = false;  // Whether these are renamed terms or unchanged ones.

  static auto Fields(auto& self) { return std::tie(self.terms, self.old_ids, self.renamed); }
};

class TermRunBuilder {
 public:
  explicit TermRunBuilder(Task& task) : terms_(task.new_file()), old_ids_(task.new_file()) {}

  void Add(std::string_view term, Id old_id) {
    terms_.Add(term);
    old_ids_.AddRow({count_++, old_id, 0, 0});
  }

  TermRun Finish(bool renamed) && {
    return {std::move(terms_).Finish(), std::move(old_ids_).Finish(), renamed};
  }

 private:
  StringRunWriter terms_;
  RowWriter old_ids_;
  uint64_t count_ = 0;
};

// Returns runs of the renamed terms in `range`, followed by one run of the unchanged terms.
std::vector<TermRun> RenameTerms(const Renaming& renaming, const ScanRange& range, Task& task) {
  // A renamed term is followed by a zero byte and its old id, which does not affect its order.
  constexpr size_t kTrailerBytes = 1 + sizeof(Id);
  // A TermRun has two tables, so the spiller is drained here before it would write a run itself.
  StringSpiller spiller(nullptr, {.memory_bytes = range.spare_memory / 2});
  std::vector<TermRun> runs;
  const auto write_run = [&] {
    TermRunBuilder run(task);
    spiller.Drain([&](std::string_view entry) {
      run.Add(entry.substr(0, entry.size() - kTrailerBytes),
              LoadAs<Id>(&entry[entry.size() - sizeof(Id)]));
      return true;
    });
    runs.push_back(std::move(run).Finish(true));
  };
  TermRunBuilder unchanged(task);
  std::string renamed;
  ForEachTerm(range, [&](Id id, std::string_view term) {
    if (!renaming.Apply(term, renamed)) return unchanged.Add(term, id);
    AppendFixed(renamed += '\0', id);
    if (!spiller.HasRoomFor(renamed)) write_run();
    spiller.Add(renamed);
    // An oversized term must not stay buffered while the next term is read.
    if (spiller.bytes() > range.spare_memory / 2) write_run();
  });
  if (!spiller.empty()) write_run();
  runs.push_back(std::move(unchanged).Finish(false));
  return runs;
}

// Returns a table of rows (old id, new id).
Table PairIds(Workspace& workspace, const std::vector<TermRun>& runs, const TermIds& ids) {
  Job& job = workspace.job();
  const Stage stage{.name = "pair ids",
                    .phase = kRenamePhase,
                    .tasks = runs.size(),
                    .workers = job.WorkersFor(6 * kMiB)};
  const auto pair_ids = [&](size_t run, Task& task) {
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
  };
  std::vector<Table> pair_runs =
      Flatten(workspace.stages().Run<std::vector<Table>>(stage, pair_ids));
  workspace.stages().ReleaseFiles(ids.paths());
  return MergeDistinct(workspace, "pairs", kRenamePhase, std::move(pair_runs));
}

void Rename(Workspace& workspace, const StoredImage& old, const Renaming& renaming,
            EditReport& report) {
  const Table dictionary = old.Locate(kDictionaryTable);
  const ParallelScan scan(workspace, dictionary, {.name = "rename", .phase = kRenamePhase});
  const std::vector<TermRun> runs = Flatten(scan.Run<std::vector<TermRun>>(
      [&](const ScanRange& range, Task& task) { return RenameTerms(renaming, range, task); }));
  if (std::ranges::none_of(runs, &TermRun::renamed)) {
    throw JobRejectedError(fmt::format("{}: {} does not occur in this image. Nothing was changed.",
                                       renaming.image, renaming.from));
  }
  std::vector<Table> term_runs;
  term_runs.reserve(runs.size());
  for (const TermRun& run : runs) term_runs.push_back(run.terms);
  const MergedTerms terms = MergeTerms(workspace, {.tables = std::move(term_runs)});

  const Table pairs = PairIds(workspace, runs, terms.ids);
  IdRemapping remapping{.old_terms = old.manifest.terms(),
                        .new_terms = terms.dictionary.items(),
                        .preserves_order = false};
  remapping.for_each_pair = [&](const IdRemapping::Visitor& visit) {
    ForEachRow(workspace.job(), pairs, [&](const Row& pair) { visit(pair[0], pair[1]); });
  };
  std::vector<Table> pso = RemapIndexes(workspace, "new ids", {old.Locate("pso")}, remapping)[0];
  workspace.stages().ReleaseFiles(pairs.paths());
  BuildTables(workspace, terms.dictionary, std::move(pso), report.before.indexes(), report);
}

}  // namespace

EditReport Replace(const EditPlan& plan, const std::string& old_iri, const std::string& new_iri,
                   Job& job) {
  const Renaming renaming{plan.image, ValidatedIriTerm(old_iri), ValidatedIriTerm(new_iri)};
  EditSpec spec{.command = "replace",
                .arguments = {{"the old IRI", renaming.from}, {"the new IRI", renaming.to}}};
  spec.build = [&](Workspace& workspace, const StoredImage& old, RemoveReport& report) {
    Rename(workspace, StripInferredStatements(workspace, "explicit only", old), renaming,
           report.edit);
  };
  return RunEdit(plan, spec, job).edit;
}

}  // namespace ingot
