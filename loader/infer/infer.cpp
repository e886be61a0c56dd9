#include "loader/infer/infer.h"

#include <fmt/core.h>

#include <algorithm>

#include "format/image/cached_rows.h"
#include "format/image/inference_settings.h"
#include "format/rdf/vocabulary.h"
#include "loader/build/merge_runs.h"
#include "loader/infer/closure.h"
#include "loader/infer/consistency.h"
#include "loader/infer/levels.h"
#include "loader/infer/new_nodes.h"
#include "loader/rewrite/prune.h"
#include "loader/rewrite/translate.h"
#include "runtime/ops/parallel_scan.h"
#include "sortmerge/row_spiller.h"

namespace ingot {
namespace infer {
namespace {

// What the engine needs to know of the dictionary.
struct Vocabulary {
  std::vector<Id> constants;
  Id first_iri = 0;
  Id first_blank_node = 0;
  Id first_after_nodes = 0;

  static auto Fields(auto& self) {
    return std::tie(self.constants, self.first_iri, self.first_blank_node, self.first_after_nodes);
  }
};

Vocabulary LookUp(Workspace& workspace, const std::string& name, std::span<const std::string> terms,
                  const Table& dictionary) {
  return workspace.stages().Memoize<Vocabulary>(name, [&] {
    const TableReader reader(workspace.files(), dictionary);
    StringCursor cursor(reader, 0);
    const auto seek = [&](std::string_view key) {
      cursor.Seek(key);
      return cursor.ordinal() + 1;
    };
    // Triple terms start with "<<", and an IRI with a letter.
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
    TermRunWriter writer(task.new_file());
    for (const std::string& term : terms) writer.Add(term);
    return std::move(writer).Finish();
  })[0];
}

// Gives `dictionary` those that it lacks, and `stated` its new ids.
void AddConcludedTerms(Workspace& workspace, const Rules& rules, Table& dictionary, Level& stated) {
  const std::vector<std::string> terms = rules.ConcludedTerms();
  const Vocabulary known = LookUp(workspace, "infer/concluded", terms, dictionary);
  if (std::ranges::count(known.constants, kNoTerm) == 0) return;
  const MergedTerms merged =
      MergeTerms(workspace, {dictionary, WriteTerms(workspace, "infer/concluded/run", terms)}, {},
                 kDictionaryCoding, "infer/concluded/terms");
  const IdChange change{.old_terms = dictionary.items(),
                        .new_terms = merged.dictionary.items(),
                        .read = ReadIdsOfRuns(workspace.job(), merged.ids, 0, 1)};
  const auto runs =
      TranslateIndexes(workspace, "infer/concluded/ids", {stated.pso, stated.pos}, change);
  workspace.stages().ReleaseFiles(merged.ids.paths());
  dictionary = merged.dictionary;
  stated = {runs[kPso][0], runs[kPos][0]};
}

// RDFS has axioms for each of rdf:_1, rdf:_2 and so on, which no file can list. So with
// `each_member`, those for the first hold for all that the dictionary has.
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
  AddLevel(workspace, "infer/axioms/new",
           workspace.stages().Run<std::vector<Table>>({"infer/axioms", kInferPhase, "", 1}, write)[0],
           facts);
}

Level MergeExplicit(Workspace& workspace, ExplicitStatements& statements) {
  constexpr const char* kPhase = "merge statements";
  Level level{MergeDistinct(workspace, "explicit/pso", kPhase, std::move(statements.pso))};
  if (!statements.pos) {
    const ParallelScan stretches(workspace, level.pso, {.name = "explicit/sort", .phase = "sort"});
    statements.pos = stretches.MakeRuns([](const ScanRange& stretch, Task& task) {
      RowSpiller spiller(task.new_file(), stretch.spare_memory);
      stretch.ForEachRows([&](RowSpan rows) {
        for (size_t i = 0; i < rows.size; ++i) spiller.Add(Swapped(rows[i]));
      });
      return std::move(spiller).Finish();
    });
  }
  level.pos = MergeDistinct(workspace, "explicit/pos", kPhase, std::move(*statements.pos));
  return level;
}

// Makes rows of an index of the facts that are statements of RDF, and gives each alias an
// owl:sameAs statement with its representative. Not thread-safe.
class Publisher {
 public:
  Publisher(const Vocabulary& vocabulary, uint64_t terms, const TableReader& nodes,
            uint64_t cache_bytes)
      : vocabulary_(vocabulary), terms_(terms), nodes_(nodes, cache_bytes), cursor_(nodes_) {}

  void Sift(Order order, RowSpan facts, Rows& kept, FactSorter& others) {
    constexpr auto kInferred = static_cast<uint64_t>(Status::kInferred);
    const Id first_iri = vocabulary_.first_iri;
    for (size_t i = 0; i < facts.size; ++i) {
      const Row fact = facts[i];
      if (fact[0] >= first_iri && fact[0] < vocabulary_.first_blank_node) {
        if (fact[order == kPso ? 1 : 2] < first_iri) continue;
        kept.Add({fact[0], FinalId(fact[1]), FinalId(fact[2]), kInferred});
      } else if (fact[0] == kAliasKey && order == kPso) {
        others.Add(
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

// The runs of pso and of pos.
std::vector<std::vector<Table>> RunsToPublish(Workspace& workspace, const Vocabulary& vocabulary,
                                              const Level& stated, const Facts& facts,
                                              uint64_t terms, const Table& nodes) {
  Job& job = workspace.job();
  const TableReader reader(job.files(), nodes);
  const uint64_t caches = nodes.items() > 0 ? job.memory() / 2 : 0;
  const std::span<const Level> inferred = std::span(facts.levels).subspan(1);
  Sifted sifted = SiftLevels(workspace, "infer/publish", inferred, caches, [&]() -> Sieve {
    const auto publisher =
        std::make_shared<Publisher>(vocabulary, terms, reader, caches / job.threads().count());
    return [publisher](Order order, RowSpan rows, Rows& kept, FactSorter& others) {
      publisher->Sift(order, rows, kept, others);
    };
  });
  ReleaseLevels(workspace, facts.aliases > 0 ? facts.levels : inferred);
  Facts published{std::move(sifted.levels)};
  published.levels.push_back(stated);
  AddLevel(workspace, "infer/publish/aliases", std::move(sifted.others), published);
  std::vector<std::vector<Table>> runs(2);
  for (const Level& level : published.levels) {
    if (level.pso.items() == 0) continue;
    for (const Order order : {kPso, kPos}) runs[order].push_back(level.in(order));
  }
  return runs;
}

InferenceReport ReportOf(const Rules& rules, bool checked, Tally tally) {
  InferenceReport report{tally.rounds};
  const auto add = [&](size_t source) {
    report.rules.push_back({rules.names[source], tally[source].facts, tally[source].nanoseconds});
  };
  add(Rules::kAxioms);
  if (tally[Rules::kEquality].facts > 0) add(Rules::kEquality);
  for (size_t i = 0; i < rules.rules.size(); ++i) {
    if (i == 0 || rules.rules[i].source != rules.rules[i - 1].source) add(rules.rules[i].source);
  }
  for (size_t i = 0; checked && i < rules.checks.size(); ++i) add(rules.checks[i].source);
  return report;
}

}  // namespace
}  // namespace infer

Table TermsOfRules(Workspace& workspace, const RuleSet& rule_set) {
  std::vector<std::string> terms = rule_set.Read().ConcludedTerms();
  // The blank nodes of the inputs may yet move past these, as they get their final scopes.
  std::erase_if(terms, [](const std::string& term) { return term.starts_with("_:"); });
  return infer::WriteTerms(workspace, "infer/terms", terms);
}

InferenceReport Infer(Workspace& workspace, const Inference& inference,
                      ExplicitStatements statements, Manifest& manifest) {
  using namespace infer;  // NOLINT(google-build-using-namespace): this is its one way in.
  const RuleSet& rule_set = inference.rule_set;
  Rules rules = rule_set.Read();
  LineariseTransitiveRules(rules);
  Table& dictionary = statements.dictionary;
  Level stated = MergeExplicit(workspace, statements);
  AddConcludedTerms(workspace, rules, dictionary, stated);
  const Vocabulary vocabulary = LookUp(workspace, "infer/vocabulary", rules.terms, dictionary);
  Facts facts{.levels = {stated},
              .constants = vocabulary.constants,
              .first_iri = vocabulary.first_iri,
              .first_after_nodes = vocabulary.first_after_nodes,
              .explicit_statements = stated.pso.items(),
              .same_as = rule_set.same_as};
  AddAxioms(workspace, rules, rule_set.name != RuleSet::kCustom, dictionary, facts);
  Close(workspace, rules, facts);
  if (const auto endless = FindEndlessRule(facts))
    throw Refusal(DescribeEndlessRule(rules, *endless));
  if (inference.check_consistency) {
    const std::string clashes = FindInconsistencies(workspace, rules, facts, dictionary);
    if (!clashes.empty()) throw Refusal(clashes);
  }

  const auto makes_nodes = [](const Rule& rule) { return !rule.FreeVariables().empty(); };
  const Table nodes =
      std::ranges::any_of(rules.rules, makes_nodes) ? ListNewNodes(workspace, facts) : Table();
  std::vector<std::vector<Table>> runs =
      RunsToPublish(workspace, vocabulary, stated, facts, dictionary.items(), nodes);
  if (nodes.items() > 0) AddNodesToDictionary(workspace, facts, nodes, dictionary, runs);
  AddTable(workspace, std::string(kDictionaryTable), dictionary, manifest);
  MergeIndex(workspace, "pso", std::move(runs[kPso]), manifest);
  MergeIndex(workspace, "pos", std::move(runs[kPos]), manifest);
  if (rule_set.same_as) manifest.settings[kAliasesSetting] = std::to_string(facts.aliases);
  return ReportOf(rules, inference.check_consistency, std::move(facts.tally));
}

StoredImage WithoutInference(Workspace& workspace, const std::string& name,
                             const StoredImage& image) {
  if (!HasRuleSet(image.manifest.settings)) return image;
  const auto sieve = [](infer::Order, RowSpan rows, Rows& kept, infer::FactSorter&) {
    for (size_t i = 0; i < rows.size; ++i) {
      if (StatusOf(rows.column[3][i]) != Status::kInferred) kept.Add(rows[i]);
    }
  };
  const infer::Level all[] = {{image.Locate("pso")}};
  const Table pso = infer::SiftLevels(workspace, name, all, 0, [&] { return sieve; }).levels[0].pso;
  Pruned pruned =
      PruneTerms(workspace, name + "/used", image.Locate(kDictionaryTable), pso, kDictionaryCoding);
  StoredImage plain{.path = image.path, .manifest = image.manifest, .has_whole_paths = true};
  plain.manifest.inferred = 0;
  plain.manifest.tables = {{std::string(kDictionaryTable), {std::move(pruned.dictionary)}},
                           {"pso", {std::move(pruned.pso)}}};
  return plain;
}

}  // namespace ingot
