// Compares inference with a naive evaluator, on pseudo-random rules and graphs.

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <random>

#include "format/image/inference_settings.h"
#include "format/image/same_as.h"
#include "format/rdf/vocabulary.h"
#include "loader/infer/rules.h"
#include "tests/support/loader/loading.h"

namespace ingot {
namespace {

// A subject, a predicate, an object and a context. A variable is one letter.
using Fact = std::array<std::string, 4>;
using Binding = std::map<std::string, std::string>;
using Inequality = std::pair<std::string, std::string>;
const std::string kSame(owl::kSameAs);

struct ModelRule {
  std::vector<Fact> premises;
  std::vector<Fact> conclusions;
  std::optional<Inequality> inequality;
};

struct Model {
  std::set<Fact> explicit_facts;
  std::vector<ModelRule> rules;
  ModelRule check;
  bool same_as = false;
};

std::string ValueIn(const Binding& binding, const std::string& term) {
  return term.size() == 1 ? binding.at(term) : term;
}

void Match(std::span<const Fact> atoms, const std::set<Fact>& facts, Binding& binding,
           const std::function<void()>& found) {
  if (atoms.empty()) return found();
  const Fact& atom = atoms[0];
  for (const Fact& fact : facts) {
    std::vector<std::string> added;
    size_t i = 0;
    for (; i < atom.size(); ++i) {
      if (atom[i].size() == 1 && binding.try_emplace(atom[i], fact[i]).second)
        added.push_back(atom[i]);
      if (ValueIn(binding, atom[i]) != fact[i]) break;
    }
    if (i == atom.size()) Match(atoms.subspan(1), facts, binding, found);
    for (const std::string& variable : added) binding.erase(variable);
  }
}

void ForEachMatch(const ModelRule& rule, const std::set<Fact>& facts,
                  const std::function<void(Binding&)>& found) {
  Binding binding;
  Match(rule.premises, facts, binding, [&] {
    if (!rule.inequality ||
        ValueIn(binding, rule.inequality->first) != ValueIn(binding, rule.inequality->second)) {
      found(binding);
    }
  });
}

void AddCopies(const std::set<Fact>& facts, std::set<Fact>& next) {
  for (const auto& [a, predicate, b, context] : facts) {
    if (predicate != kSame || !context.empty() || a[0] == '"' || b[0] == '"') continue;
    next.insert({b, kSame, a, ""});
    for (const Fact& fact : facts) {
      for (size_t position = 0; position < 3; ++position) {
        if (fact[position] != a) continue;
        Fact copy = fact;
        copy[position] = b;
        next.insert(copy);
      }
    }
  }
}

// Returns an empty set if the closure grows too large to compute quickly.
std::set<Fact> NaiveClosure(const Model& model) {
  for (std::set<Fact> facts = model.explicit_facts; facts.size() <= 70;) {
    std::set<Fact> next = facts;
    for (const ModelRule& rule : model.rules) {
      ForEachMatch(rule, facts, [&](const Binding& binding) {
        for (Fact fact : rule.conclusions) {
          for (std::string& term : fact) term = ValueIn(binding, term);
          next.insert(fact);
        }
      });
    }
    if (model.same_as) AddCopies(facts, next);
    if (next == facts) return facts;
    facts = std::move(next);
  }
  return {};
}

bool PassesCheck(const ModelRule& check, const std::set<Fact>& facts) {
  bool passes = true;
  ForEachMatch(check, facts, [&](Binding& binding) {
    bool met = false;
    if (!check.conclusions.empty()) Match(check.conclusions, facts, binding, [&] { met = true; });
    passes &= met;
  });
  return passes;
}

class ModelMaker {
 public:
  explicit ModelMaker(uint64_t seed) : random_(seed) { model_.same_as = OneIn(2); }

  Model Make() && {
    for (size_t left = 4 + random_() % 12; left > 0; --left) {
      model_.explicit_facts.insert({Node(), Predicate(), OneIn(8) ? "\"text\"" : Node(), ""});
    }
    for (size_t left = 1 + random_() % 4; left > 0; --left) {
      model_.rules.push_back(OneIn(5) ? Transitive() : Rule(1 + random_() % 2, false));
    }
    if (OneIn(3)) model_.rules.push_back(Functional());
    model_.check = Rule(random_() % 3, true);
    return std::move(model_);
  }

 private:
  bool OneIn(uint64_t n) { return random_() % n == 0; }
  std::string Node() { return OneIn(7) ? Predicate() : fmt::format("<urn:n{}>", random_() % 6); }
  std::string Predicate() {
    if (OneIn(9)) return kSame;
    return OneIn(5) ? std::string(rdf::kType) : fmt::format("<urn:p{}>", random_() % 3);
  }

  Fact Atom(const std::string& variables) {
    const auto variable = [&] { return variables.substr(random_() % variables.size(), 1); };
    return {OneIn(8) ? Node() : variable(), OneIn(4) ? variable() : Predicate(),
            OneIn(6) ? Node() : variable(), OneIn(7) ? "<urn:context>" : ""};
  }

  // With owl:sameAs, the engine's constraints compare representatives, and the model's do not.
  std::optional<Inequality> Constraint(const std::string& variables) {
    if (model_.same_as || OneIn(2)) return std::nullopt;
    const Fact atom = Atom(variables);
    return Inequality(atom[0], atom[2]);
  }

  ModelRule Rule(size_t conclusions, bool is_check) {
    ModelRule rule{
        .premises = {{"x", OneIn(3) ? "p" : Predicate(), "y", OneIn(9) ? "<urn:context>" : ""}}};
    for (size_t left = random_() % 3; left > 0; --left) rule.premises.push_back(Atom("xyzzp"));
    std::shuffle(rule.premises.begin(), rule.premises.end(), random_);
    std::string bound;
    for (const Fact& atom : rule.premises) {
      for (const std::string& term : atom) bound += term.size() == 1 ? term : "";
    }
    while (conclusions-- > 0) rule.conclusions.push_back(Atom(is_check ? bound + "uuv" : bound));
    rule.inequality = Constraint(bound);
    return rule;
  }

  ModelRule Transitive() {
    const std::string p = OneIn(3) ? "p" : Predicate();
    return {{{"x", p, "y", ""}, {"y", p, "z", ""}}, {{"x", p, "z", ""}}, Constraint("xyz")};
  }

  ModelRule Functional() {
    const std::string p = Predicate();
    ModelRule rule{{{"z", p, "x", ""}, {"z", OneIn(2) ? p : Predicate(), "y", ""}},
                   {{"x", kSame, "y", ""}}};
    if (OneIn(2)) return rule;
    for (Fact& premise : rule.premises) std::swap(premise[0], premise[2]);
    return rule;
  }

  std::mt19937_64 random_;
  Model model_;
};

std::string Serialize(const std::string& label, const ModelRule& rule) {
  std::string text = label + " name\n";
  for (const std::vector<Fact>* atoms : {&rule.premises, &rule.conclusions}) {
    for (const auto& [s, p, o, context] : *atoms) {
      text +=
          fmt::format("{} {} {} {}\n", s, p, o, context.empty() ? "" : "[Context " + context + "]");
    }
    if (atoms == &rule.conclusions) break;
    if (rule.inequality)
      text +=
          fmt::format("[Constraint {} != {}]\n", rule.inequality->first, rule.inequality->second);
    text += "-----\n";
  }
  return text;
}

std::string RulesOf(const Model& model) {
  std::string text = "Rules {\n" + Serialize("Consistency:", model.check);
  for (const ModelRule& rule : model.rules) text += Serialize("Id:", rule);
  return text + "}";
}

// Some statements are in two graphs.
std::string QuadsOf(const Model& model) {
  std::string text;
  for (const auto& [s, p, o, context] : model.explicit_facts) {
    if (text.size() % 3 != 0) text += fmt::format("{} {} {} .\n", s, p, o);
    text += fmt::format("{} {} {} <urn:g> .\n", s, p, o);
  }
  return text;
}

// Returns the triples of an image, including the copies that owl:sameAs implies.
std::set<Fact> TriplesOf(const std::string& path) {
  const Image image = Image::Open(LocalFileSystem(), path);
  Dictionary dictionary(image);
  std::optional<SameAsClasses> same_as;
  if (HasAliases(image.manifest().settings)) {
    same_as.emplace(image, SameAsClasses::LookUp(Dictionary(image)), 0);
  }
  const auto names = [&](Id id) {
    std::vector<std::string> all;
    const auto add = [&](Id name) { return !all.emplace_back(dictionary.Term(name)).empty(); };
    same_as ? same_as->ForEachMember(id, add) : add(id);
    return all;
  };
  std::set<Fact> triples;
  RowCursor cursor(*image.Find("pso"));
  for (cursor.SeekOrdinal(0); !cursor.Peek().empty(); cursor.Skip(1)) {
    const IdStatement ids = FindIndexOrder("pso")->ToStatement(cursor.Peek()[0]);
    if (same_as && !same_as->HasOnlyRepresentatives(ids)) continue;
    for (const std::string& s : names(ids[kSubject])) {
      for (const std::string& p : names(ids[kPredicate])) {
        for (const std::string& o : names(ids[kObject])) triples.insert({s, p, o, ""});
      }
    }
  }
  return triples;
}

TestLoad LoadWithRules(const TestFolder& folder, const std::string& image, const std::string& rules,
                       const std::string& quads) {
  TestLoad load(folder / image, {folder.Write("in.nq", quads)});
  load.plan.inference.ruleset = folder.Write("rules.pie", rules);
  return load;
}

TEST(Inference, InMemoryAndParallelRoundsGiveTheNaiveClosureAndTheSameImage) {
  const char* const requested = std::getenv("INGOT_SEEDS");
  const uint64_t seeds = requested != nullptr ? std::stoull(requested) : 60;
  uint64_t inferred = 0;
  std::set<bool> verdicts;
  for (uint64_t seed = 0; seed < seeds; ++seed) {
    const Model model = ModelMaker(seed).Make();
    std::set<Fact> expected = NaiveClosure(model);
    if (expected.empty()) continue;
    SCOPED_TRACE(fmt::format("seed {}\n{}\n{}", seed, RulesOf(model), QuadsOf(model)));
    const bool consistent = PassesCheck(model.check, expected);
    verdicts.insert(consistent);
    std::erase_if(expected, [](const Fact& fact) {
      return fact[0][0] == '"' || fact[1][0] == '"' || !fact[3].empty();
    });

    const TestFolder folder(TestFolder::kInMemory);
    for (const std::string image : {"small", "large"}) {
      TestLoad load = LoadWithRules(folder, image, RulesOf(model), QuadsOf(model));
      load.plan.inference.disable_same_as = !model.same_as;
      if (image == "large") load.plan.tuning = {.max_fan_in = 3, .min_task_items = 1 + seed % 9};
      load.plan.inference.check_consistency = true;
      const std::string failure = load.RunForError();
      ASSERT_EQ(Contains(failure, "inconsistent"), !consistent) << failure;
      load.plan.inference.check_consistency = false;
      if (!consistent) load.Run();
      const std::set<Fact> found = TriplesOf(folder / image);
      ASSERT_EQ(found, expected) << image;
    }
    ASSERT_TRUE(ContentOf(folder / "small") == ContentOf(folder / "large"));
    inferred += expected.size() - model.explicit_facts.size();
  }
  EXPECT_GT(inferred, 3 * seeds);
  EXPECT_EQ(verdicts.size(), 2);
}

constexpr const char* kFamilyRules = R"(Prefices { owl : http://www.w3.org/2002/07/owl# }
Axioms { <urn:0> <urn:name> "root" }
Rules {
  Id: further
    x <urn:next> y
    y <urn:next> z
    ---
    x <urn:next> z
  Id: same
    x <urn:name> n
    y <urn:name> n [Constraint x != y]
    ---
    x <owl:sameAs> y
  Id: node
    x <urn:next> y [Constraint x != y]
    ---
    link <urn:from> x
    link <urn:to> y
})";

std::string Chain(int links) {
  std::string text = "<urn:2> <urn:name> \"root\" .\n_:zz <urn:next> <urn:0> .\n";
  for (int i = 0; i < links; ++i) text += fmt::format("<urn:{}> <urn:next> <urn:{}> .\n", i, i + 1);
  return text;
}

TEST(Inference, NewNodesAndAliasesDependOnNeitherThreadsNorTheSizeOfRounds) {
  for (const bool shared_labels : {false, true}) {
    const TestFolder folder(TestFolder::kInMemory);
    for (const uint64_t task_items : {uint64_t{1} << 17, uint64_t{200}, uint64_t{8}}) {
      TestLoad load = LoadWithRules(folder, std::to_string(task_items), kFamilyRules, Chain(20));
      load.plan.parse.shared_blank_nodes = shared_labels;
      load.plan.tuning.min_task_items = task_items;
      load.resources.threads = task_items == 8 ? 3 : 1;
      load.Run();
      EXPECT_TRUE(ContentOf(load.plan.image) == ContentOf(folder / "131072"));
    }
    size_t from_blank_node = 0;
    for (const auto& [s, p, o, context] : TriplesOf(folder / "8")) {
      EXPECT_EQ(s.starts_with("_:ingot-anon-z-"), p == "<urn:from>" || p == "<urn:to>");
      from_blank_node += p == "<urn:from>" && o.ends_with("zz") ? 1 : 0;
    }
    EXPECT_EQ(from_blank_node, 20);  // It links to 21 terms, of which two are owl:sameAs.
  }
}

TEST(Inference, AFailureAtAnyFileOperationResumesToTheSameImage) {
  const TestFolder folder(TestFolder::kInMemory);
  TestLoad load = LoadWithRules(folder, "", kFamilyRules, Chain(4));
  load.plan.recovery.interval_seconds = 0;
  load.plan.tuning.min_task_items = 24;
  const FaultTrials trials{.run =
                               [&](FileSystem& files, const std::string& image) {
                                 load.plan.image = image;
                                 load.plan.replace = true;
                                 load.Run(files);
                               },
                           .stride = 29};
  EXPECT_EQ(trials.FirstViolation(Fault::kPowerCut), "");
}

TEST(RuleFiles, ASyntaxErrorIsReportedWithItsLocation) {
  const std::pair<std::string, std::string> cases[] = {
      {"", "1:1: error: expected \"Rules\""},
      {"Prefices { a : b }", "1:16: error: expected an absolute IRI"},
      {"Axioms {\n x <urn:a> <urn:b> }", "2:2: error: an axiom can't have a variable"},
      {"Rules { /* é", "1:9: error: unterminated comment"},
      {"Rules {\r\nId:\r\n x p y", "2:4: error: expected the name of the rule"},
      {"Rules {\rId:\r x p y", "2:4: error: expected the name of the rule"},
      {"Rules { Id: a\n é <rdf:type> y", "2:4: error: the prefix \"rdf\" is not declared"},
      {"Rules { Id: a\n x p\n y p z", "2:2: error: expected a subject, a predicate and an object"},
      {"Rules { Id: a\n ?x p y", "2:2: error: expected a variable"},
      {"Rules { Id: a\n x <urn:a b> y", "2:10: error: expected the \">\""},
      {"Rules { Id: a\n x p \"\\uD800\"", "2:7: error: invalid escape sequence"},
      {"Rules { Id: a\n x p \"a\n", "2:6: error: unterminated literal"},
      {"Rules { Id: a\n x p y [Constraint x = y]", "2:22: error: expected \"!=\""},
      {"Rules { Id: a\n x p y [Cat]", "2:9: error: expected Constraint, Context or Cut"},
      {"Rules { Id: a\n x p y\n}", "3:1: error: expected a line of dashes"},
      {"Rules { Id: a\n x p y\n--\n}", "1:9: error: this rule has no conclusion"},
      {"Rules { Id: a\n--\n x p y }", "1:9: error: this rule has no premise"},
      {"Rules { } }", "1:11: error: expected the end of the file"},
  };
  for (const auto& [text, message] : cases) {
    try {
      infer::ReadRules(text, "f");
      ADD_FAILURE() << text;
    } catch (const LocatedError& error) {
      EXPECT_TRUE(std::string(error.what()).starts_with("f:" + message)) << error.what();
    }
  }
}

TEST(RuleFiles, EveryTruncationOfAFileIsRejected) {
  const std::string text =
      "\xEF\xBB\xBFPrefices { x : <http://x/> } Axioms { _:b x:p \"\\u00e9\"@EN--rtl . }"
      "Rules { Id: a // b\n a <x:p> \"1\"^^x:t [Cut] [Context <c:d>] [Constraint a != x:a, a != "
      "b]\n"
      "---\n a a a }";
  const infer::Rules rules = infer::ReadRules(text, "f");
  EXPECT_EQ(rules.ConcludedTerms(),
            (std::vector<std::string>{"\"é\"@en--rtl", "<http://x/p>", "_:ingot-anon-x-b"}));
  EXPECT_EQ(rules.rules.at(0).constraints.size(), 1);
  for (size_t size = 0; size < text.size(); ++size) {
    EXPECT_THROW(infer::ReadRules(text.substr(0, size), "f"), LocatedError) << size;
  }
}

}  // namespace
}  // namespace ingot
