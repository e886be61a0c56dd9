#include "loader/infer/infer.h"

#include <fmt/core.h>

#include <algorithm>

#include "format/image/cached_rows.h"
#include "format/image/inference_settings.h"
#include "format/rdf/vocabulary.h"
#include "loader/build/add_table.h"
#include "loader/build/image_transaction.h"
#include "loader/infer/closure.h"
#include "loader/infer/consistency.h"
#include "loader/infer/fact_sets.h"
#include "loader/infer/new_nodes.h"
#include "loader/rewrite/prune_terms.h"
#include "loader/rewrite/remap_ids.h"
#include "runtime/ops/external_merge.h"
#include "runtime/ops/parallel_scan.h"
#include "sortmerge/row_spiller.h"

namespace ingot {
namespace infer {
namespace {

// The ids that inference looks up in the dictionary. Facts has fields with the same meaning.
struct Vocabulary {
  std::vector<Id> constants;
  Id first_iri = 0;
  Id first_blank_node = 0;
  Id first_after_nodes = 0;

  static auto Fields(auto& self) {
    return std::tie(self.constants, self.first_iri, self.first_blank_node, self.first_after_nodes);
  }
};

Vocabulary LookUpVocabulary(Workspace& workspace, const std::string& name,
                            std::span<const std::string> terms, const Table& dictionary) {
  return workspace.stages().Memoize<Vocabulary>(name, [&] {
    const TableReader reader(workspace.files(), dictionary);
    StringCursor cursor(reader, 0);
    const auto seek = [&](std::string_view key) {
      cursor.Seek(key);
      return cursor.ordinal() + 1;
    };
    // Triple terms start with "<<" and IRIs with "<" and a letter, so "<=" sorts between them.
    Vocabulary found{.first_iri = seek("<="),
                     .first_blank_node = seek("_"),
                     .first_after_nodes = seek(kNewNodeLabel)};
    for (const std::string& term : terms) {
      const Id id = seek(term);
      found.constants.push_back(!cursor.AtEnd() && cursor.text() == term ? id : kNoTerm);
    }
    return found;
  });
}

Table WriteTerms(Workspace& workspace, const std::string& name,
                 std::span<const std::string> terms) {
  return workspace.stages().Run<Table>({name, "merge terms", "", 1}, [&](size_t, Task& task) {
    StringRunWriter writer(task.new_file());
    for (const std::string& term : terms) writer.Add(term);
    return std::move(writer).Finish();
  })[0];
}

// Adds any missing terms of the rules' conclusions to `dictionary`, and remaps `explicit_facts`.
void AddConcludedTerms(Workspace& workspace, const Rules& rules, Table& dictionary,
                       FactSet& explicit_facts) {
  const std::vector<std::string> terms = rules.ConcludedTerms();
  const Vocabulary known = LookUpVocabulary(workspace, "infer/concluded", terms, dictionary);
  if (std::ranges::count(known.constants, kNoTerm) == 0) return;
  const Table run = WriteTerms(workspace, "infer/concluded/run", terms);
  const MergedTerms merged = MergeTerms(workspace, {.tables = {dictionary, run}}, kDictionaryCoding,
                                        "infer/concluded/terms");
  const IdRemapping remapping{.old_terms = dictionary.items(),
                              .new_terms = merged.dictionary.items(),
                              .for_each_pair = IdPairsOfRuns(workspace.job(), merged.ids, 0, 1)};
  const auto runs = RemapIndexes(workspace, "infer/concluded/ids",
                                 {explicit_facts.pso, explicit_facts.pos}, remapping);
  workspace.stages().ReleaseFiles(merged.ids.paths());
  dictionary = merged.dictionary;
  explicit_facts = {runs[kPso][0], runs[kPos][0]};
}

// RDFS has axioms for each of rdf:_1, rdf:_2 and so on, which no file can list. If `each_member` is
// set, the axioms for rdf:_1 are therefore repeated for every rdf:_n in the dictionary.
void AddAxioms(Workspace& workspace, const Rules& rules, bool each_member, const Table& dictionary,
               Facts& facts) {
  const std::string member = fmt::format("<{}_", rdf::kNamespace);
  const auto write = [&](size_t, Task& task) {
    FactSorter sorter(task.new_file(), workspace.job().memory() / 4);
    const TableReader reader(workspace.files(), dictionary);
    StringCursor cursor(reader);
    for (const auto& [subject, predicate, object] : rules.axioms) {
      const std::vector<Id>& ids = facts.constants;
      Row fact{ids[predicate], ids[subject], ids[object], TagOf(Rules::kAxioms)};
      sorter.Add(fact);
      if (!each_member || rules.terms[subject] != member + "1>") continue;
      for (cursor.Seek(member + "1"); !cursor.AtEnd() && cursor.text().starts_with(member);
           cursor.Next()) {
        fact[1] = cursor.ordinal() + 1;
        const size_t end = cursor.text().find_first_not_of("0123456789", member.size());
        if (end > member.size() && cursor.text()[end] == '>') sorter.Add(fact);
      }
    }
    return std::move(sorter).Finish();
  };
  AddFactSet(
      workspace, "infer/axioms/new",
      workspace.stages().Run<std::vector<Table>>({"infer/axioms", kInferPhase, "", 1}, write)[0],
      facts);
}

// Merges the runs of the explicit statements. Without runs of pos, pos is sorted from pso.
FactSet MergeExplicit(Workspace& workspace, std::vector<IndexRuns> indexes) {
  constexpr const char* kPhase = "merge statements";
  FactSet set{MergeDistinct(workspace, "explicit/pso", kPhase, std::move(indexes[kPso].runs))};
  std::vector<Table> pos_runs;
  if (indexes.size() > kPos) {
    pos_runs = std::move(indexes[kPos].runs);
  } else {
    const ParallelScan scan(workspace, set.pso, {.name = "explicit/sort", .phase = "sort"});
    pos_runs = scan.MakeRuns([](const ScanRange& range, Task& task) {
      RowSpiller spiller(task.new_file(), range.spare_memory);
      range.ForEachRowBatch([&](RowSpan rows) {
        for (size_t i = 0; i < rows.size; ++i) spiller.Add(Swapped(rows[i]));
      });
      return std::move(spiller).Finish();
    });
  }
  set.pos = MergeDistinct(workspace, "explicit/pos", kPhase, std::move(pos_runs));
  return set;
}

// Converts the facts that are valid RDF statements to index rows, and drops the others. Adds the
// statement "alias owl:sameAs representative" for each alias. Not thread-safe.
class IndexRowFilter {
 public:
  IndexRowFilter(const Vocabulary& vocabulary, uint64_t terms, const TableReader& nodes,
                 uint64_t cache_bytes)
      : vocabulary_(vocabulary), terms_(terms), nodes_(nodes, cache_bytes), cursor_(nodes_) {}

  void Filter(Order order, RowSpan facts, Rows& kept, FactSorter& added) {
    constexpr auto kInferred = static_cast<uint64_t>(Status::kInferred);
    const Id first_iri = vocabulary_.first_iri;
    for (size_t i = 0; i < facts.size; ++i) {
      const Row fact = facts[i];
      if (fact[0] >= first_iri && fact[0] < vocabulary_.first_blank_node) {
        if (fact[order == kPso ? 1 : 2] < first_iri) continue;
        kept.Add({fact[0], FinalId(fact[1]), FinalId(fact[2]), kInferred});
      } else if (fact[0] == kAliasKey && order == kPso) {
        added.Add(
            {vocabulary_.constants[Rules::kSameAs], FinalId(fact[1]), FinalId(fact[2]), kInferred});
      }
    }
  }

 private:
  Id FinalId(Id id) {
    if (id < kNewNode) [[likely]]
      return id;
    cursor_.Seek({id});
    return terms_ + 1 + cursor_.ordinal();
  }

  const Vocabulary& vocabulary_;
  uint64_t terms_;
  CachedRows nodes_;
  CachedRows::Cursor cursor_;
};

// Returns the runs of explicit and inferred statements for the image, indexed by Order.
std::vector<std::vector<Table>> MakeOutputRuns(Workspace& workspace, const Vocabulary& vocabulary,
                                               const FactSet& explicit_facts, const Facts& facts,
                                               uint64_t terms, const Table& nodes) {
  Job& job = workspace.job();
  const TableReader reader(job.files(), nodes);
  const uint64_t caches = nodes.items() > 0 ? job.memory() / 2 : 0;
  const std::span<const FactSet> inferred = std::span(facts.sets).subspan(1);
  FilterResult filtered =
      FilterFactSets(workspace, "infer/publish", inferred, caches, [&]() -> FactFilter {
        const auto row_filter = std::make_shared<IndexRowFilter>(vocabulary, terms, reader,
                                                                 caches / job.threads().count());
        return [row_filter](Order order, RowSpan rows, Rows& kept, FactSorter& added) {
          row_filter->Filter(order, rows, kept, added);
        };
      });
  ReleaseFactSets(workspace, facts.aliases > 0 ? facts.sets : inferred);
  Facts output{std::move(filtered.sets)};
  output.sets.push_back(explicit_facts);
  AddFactSet(workspace, "infer/publish/aliases", std::move(filtered.added), output);
  std::vector<std::vector<Table>> runs(2);
  for (const FactSet& set : output.sets) {
    if (set.pso.items() == 0) continue;
    for (const Order order : {kPso, kPos}) runs[order].push_back(set.in(order));
  }
  return runs;
}

InferenceReport MakeReport(const Rules& rules, bool checked, RuleStats stats) {
  InferenceReport report{stats.rounds};
  const auto add = [&](size_t rule_id) {
    report.rules.push_back(
        {rules.names[rule_id], stats[rule_id].facts, stats[rule_id].nanoseconds});
  };
  add(Rules::kAxioms);
  if (stats[Rules::kEquality].facts > 0) add(Rules::kEquality);
  for (size_t i = 0; i < rules.rules.size(); ++i) {
    if (i == 0 || rules.rules[i].rule_id != rules.rules[i - 1].rule_id) add(rules.rules[i].rule_id);
  }
  for (size_t i = 0; checked && i < rules.checks.size(); ++i) add(rules.checks[i].rule_id);
  return report;
}

}  // namespace
}  // namespace infer

Table WriteRuleTerms(Workspace& workspace, const RuleSet& rule_set) {
  std::vector<std::string> terms = rule_set.Parse().ConcludedTerms();
  // Blank nodes are left to Infer: assigning final scopes to the inputs' blank nodes could change
  // their order relative to these.
  std::erase_if(terms, [](const std::string& term) { return term.starts_with("_:"); });
  return infer::WriteTerms(workspace, "infer/terms", terms);
}

InferenceReport Infer(Workspace& workspace, const InferenceConfig& inference, Table dictionary,
                      std::vector<IndexRuns>& indexes, Manifest& manifest) {
  using namespace infer;  // NOLINT(google-build-using-namespace): this is its entry point.
  const RuleSet& rule_set = inference.rule_set;
  Rules rules = rule_set.Parse();
  LinearizeTransitiveRules(rules);
  FactSet explicit_facts = MergeExplicit(workspace, std::move(indexes));
  AddConcludedTerms(workspace, rules, dictionary, explicit_facts);
  const Vocabulary vocabulary =
      LookUpVocabulary(workspace, "infer/vocabulary", rules.terms, dictionary);
  Facts facts{.sets = {explicit_facts},
              .constants = vocabulary.constants,
              .first_iri = vocabulary.first_iri,
              .first_after_nodes = vocabulary.first_after_nodes,
              .explicit_statements = explicit_facts.pso.items(),
              .same_as = rule_set.same_as};
  AddAxioms(workspace, rules, rule_set.name != RuleSet::kCustom, dictionary, facts);
  ComputeClosure(workspace, rules, facts);
  if (const auto rule_id = FindNonterminatingRule(facts))
    throw JobRejectedError(DescribeNonterminatingRule(rules, *rule_id));
  if (inference.check_consistency) {
    const std::string violations = FindInconsistencies(workspace, rules, facts, dictionary);
    if (!violations.empty()) throw JobRejectedError(violations);
  }

  const auto makes_nodes = [](const Rule& rule) { return !rule.FreeVariables().empty(); };
  const Table nodes =
      std::ranges::any_of(rules.rules, makes_nodes) ? ListNewNodes(workspace, facts) : Table();
  std::vector<std::vector<Table>> runs =
      MakeOutputRuns(workspace, vocabulary, explicit_facts, facts, dictionary.items(), nodes);
  if (nodes.items() > 0) AddNodesToDictionary(workspace, facts, nodes, dictionary, runs);
  AddTable(workspace, std::string(kDictionaryTable), dictionary, manifest);
  indexes = {{FindIndexOrder("pso"), std::move(runs[kPso])},
             {FindIndexOrder("pos"), std::move(runs[kPos])}};
  if (rule_set.same_as) manifest.settings[kAliasesSetting] = std::to_string(facts.aliases);
  return MakeReport(rules, inference.check_consistency, std::move(facts.stats));
}

StoredImage StripInferredStatements(Workspace& workspace, const std::string& name,
                                    const StoredImage& image) {
  if (RuleSet::FromSettings(image.manifest.settings).empty()) return image;
  const auto filter = [](infer::Order, RowSpan rows, Rows& kept, infer::FactSorter&) {
    for (size_t i = 0; i < rows.size; ++i) {
      if (StatusOf(rows.column[3][i]) != Status::kInferred) kept.Add(rows[i]);
    }
  };
  const infer::FactSet all[] = {{image.Locate("pso")}};
  const Table pso =
      infer::FilterFactSets(workspace, name, all, 0, [&] { return filter; }).sets[0].pso;
  PrunedTables pruned =
      PruneTerms(workspace, name + "/used", image.Locate(kDictionaryTable), pso, kDictionaryCoding);
  StoredImage stripped{.path = image.path, .manifest = image.manifest, .has_full_paths = true};
  stripped.manifest.inferred = 0;
  stripped.manifest.tables = {{std::string(kDictionaryTable), {std::move(pruned.dictionary)}},
                              {"pso", {std::move(pruned.pso)}}};
  return stripped;
}

}  // namespace ingot
