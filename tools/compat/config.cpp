#include "tools/compat/config.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <set>

#include "base/error.h"
#include "base/units.h"
#include "format/image/index_names.h"
#include "format/rdf/characters.h"
#include "format/rdf/iri.h"
#include "format/rdf/term.h"
#include "format/stream/input_names.h"
#include "format/syntax/turtle/parse_document.h"

namespace ingot::graphdb {
namespace {

constexpr std::string_view kId = "repositoryID";
constexpr std::string_view kLabel = "<http://www.w3.org/2000/01/rdf-schema#label>";
constexpr std::string_view kIdPredicates[] = {
    "http://www.openrdf.org/config/repository#repositoryID", "tag:rdf4j.org,2023:config/rep.id"};
constexpr std::string_view kNamespaces[] = {"http://www.ontotext.com/trree/owlim#",
                                            "http://www.ontotext.com/trree/graphdb#",
                                            "http://www.ontotext.com/config/graphdb#"};
// These only hold a configuration together. Their nesting differs by edition and version.
constexpr std::string_view kScaffolding[] = {
    "type",     "first",    "rest",     "label",    "repositoryImpl", "repositoryType", "sailImpl",
    "sailType", "delegate", "rep.impl", "rep.type", "sail.impl",      "sail.type"};

std::string_view Trimmed(std::string_view text) {
  constexpr std::string_view kSpace = " \t\r\n";
  text.remove_prefix(std::min(text.find_first_not_of(kSpace), text.size()));
  return text.substr(0, text.find_last_not_of(kSpace) + 1);
}

// The settings of one file. Those that nobody takes are the ignored ones.
class Settings {
 public:
  explicit Settings(std::string path) : path_(std::move(path)) {}

  void Add(const Statement& statement) {
    const std::string_view predicate = IriOf(statement.predicate);
    const size_t cut = predicate.find_last_of("#/") + 1;
    const std::string name(predicate.substr(cut));
    if (std::ranges::count(kIdPredicates, predicate) > 0) {
      values_[std::string(kId)].insert(ValueOf(statement.object));
      repository_ = statement.subject;
    } else if (statement.predicate == kLabel) {
      labels_.emplace(statement.subject, ValueOf(statement.object));
    } else if (std::ranges::count(kNamespaces, predicate.substr(0, cut)) > 0) {
      values_[name].insert(ValueOf(statement.object));
      untaken_.insert(name);
    } else if (std::ranges::count(kScaffolding, name) == 0) {
      // In full, so that a setting under a mistyped prefix stands out.
      untaken_.emplace(statement.predicate);
    }
  }

  std::string Title() { return labels_[repository_]; }

  // An empty value counts as none.
  std::string Text(const std::string& name, std::string_view otherwise = "") {
    untaken_.erase(name);
    const std::set<std::string>& values = values_[name];
    if (values.size() > 1) {
      throw Error(fmt::format(R"({}: {} is both "{}" and "{}")", path_, name, *values.begin(),
                              *values.rbegin()));
    }
    return values.empty() || values.begin()->empty() ? std::string(otherwise) : *values.begin();
  }

  bool Switch(const std::string& name, bool otherwise) {
    const std::string text = Text(name, otherwise ? "true" : "false");
    if (EqualsIgnoringCase(text, "true")) return true;
    if (!EqualsIgnoringCase(text, "false")) Refuse(name, "true or false", text);
    return false;
  }

  int64_t Number(const std::string& name, int64_t otherwise) {
    const std::string text = Text(name, std::to_string(otherwise));
    int64_t number = 0;
    const auto [rest, error] = std::from_chars(text.data(), text.data() + text.size(), number);
    if (error != std::errc() || *rest != 0) Refuse(name, "a whole number", text);
    return number;
  }

  // Its items stand between semicolons.
  std::vector<std::string> List(const std::string& name) {
    const std::string text = Text(name);
    std::vector<std::string> items;
    for (size_t start = 0, end = 0; start < text.size(); start = end + 1) {
      end = std::min(text.find(';', start), text.size());
      items.emplace_back(Trimmed(std::string_view(text).substr(start, end - start)));
    }
    return items;
  }

  std::string CheckedIri(const std::string& name, const std::string& text) const {
    if (!text.empty() && (!IsAbsoluteIri(text) || FindForbiddenInIri(text) != std::string::npos)) {
      Refuse(name, "an absolute IRI", text);
    }
    return text;
  }

  // For a setting that was taken only to check it.
  void PutBack(const std::string& name) {
    if (!values_[name].empty()) untaken_.insert(name);
  }
  std::vector<std::string> untaken() const { return {untaken_.begin(), untaken_.end()}; }

  [[noreturn]] void Refuse(std::string_view name, std::string_view wanted,
                           std::string_view text) const {
    throw Error(fmt::format(R"({}: {} takes {}, not "{}")", path_, name, wanted, text));
  }

 private:
  static std::string ValueOf(std::string_view term) {
    if (KindOf(term) == TermKind::kIri) return std::string(IriOf(term));
    if (KindOf(term) != TermKind::kLiteral) return "[ ... ]";
    return std::string(Trimmed(Unescape(SplitLiteral(term).escaped)));
  }

  std::string path_;
  std::map<std::string, std::set<std::string>> values_;
  std::set<std::string> untaken_;
  std::string repository_;                     // The node that has the id.
  std::map<std::string, std::string> labels_;  // The first of each node.
};

std::string ReadText(FileSystem& files, const std::string& path) {
  std::string text(kMaxConfigBytes + 1, '\0');
  text.resize(files.Open(path)->Read(text));
  if (text.size() <= kMaxConfigBytes) return text;
  throw Error(fmt::format("{}: this is over {}, too large for a repository configuration", path,
                          FormatSize(kMaxConfigBytes)));
}

Settings ParseSettings(const std::string& path, std::string_view text) {
  const std::string iri = InputIri(path);
  Settings settings(path);
  ParseTurtleDocument(text, path, iri.empty() ? "file:///" : iri, [&](const StatementBatch& batch) {
    for (const Statement& statement : batch.statements) settings.Add(statement);
  });
  return settings;
}

std::vector<Import> TakeImports(Settings& settings, const std::string& path) {
  const std::vector<std::string> locations = settings.List("imports");
  std::vector<std::string> bases = settings.List("defaultNS");
  if (!locations.empty() && !bases.empty() && bases.size() != locations.size()) {
    throw Error(fmt::format("{}: imports names {}, but defaultNS {}. Give one for each, or none.",
                            path, FormatCountOf(locations.size(), "file"),
                            FormatCountOf(bases.size(), "namespace")));
  }
  bases.resize(locations.size());
  std::vector<Import> imports;
  for (size_t i = 0; i < locations.size(); ++i) {
    if (locations[i].empty()) continue;
    imports.push_back({locations[i], settings.CheckedIri("defaultNS", bases[i])});
  }
  return imports;
}

std::vector<std::string> TakeIndexes(Settings& settings) {
  std::vector<std::string> indexes;
  if (settings.Switch("enable-context-index", false)) indexes.emplace_back("cpso");
  if (settings.Switch("enablePredicateList", false)) indexes.emplace_back(kPredicateListsTable);
  if (settings.Switch("enable-literal-index", true)) indexes.emplace_back(kLiteralsTable);
  return WithRequiredIndexes(std::move(indexes));
}

// It changes nothing, as ids take the bits they need. A bad value still tells of a broken file.
void CheckIdleSettings(Settings& settings) {
  if (const int64_t bits = settings.Number("entity-id-size", 32); bits != 32 && bits != 40) {
    settings.Refuse("entity-id-size", "32 or 40", std::to_string(bits));
  }
  settings.PutBack("entity-id-size");
}

}  // namespace

Config ReadConfig(FileSystem& files, const std::string& path) {
  Config config{.path = path, .text = ReadText(files, path)};
  Settings settings = ParseSettings(path, config.text);
  config.id = settings.Text(std::string(kId));
  if (config.id.empty()) {
    throw Error(fmt::format(
        "{}: this is no repository configuration: it has no rep:repositoryID or config:rep.id",
        path));
  }
  if (!IsRepositoryId(config.id)) {
    settings.Refuse(kId, R"(letters, digits, "-", "_" and, but for the start, ".")", config.id);
  }
  config.title = settings.Title();
  config.inference = {.ruleset = settings.Text("ruleset", "rdfsplus-optimized"),
                      .disable_same_as = settings.Switch("disable-sameAs", false),
                      .check_consistency = settings.Switch("check-for-inconsistencies", false)};
  config.base = settings.CheckedIri("base-URL", settings.Text("base-URL"));
  config.imports = TakeImports(settings, path);
  config.storage_folder = settings.Text("storage-folder", "storage");
  config.indexes = TakeIndexes(settings);
  for (const char* name : {"query-timeout", "query-limit-results"}) {
    const int64_t limit = settings.Number(name, 0);
    if (limit > 0) config.query_limits[name] = std::to_string(limit);
  }
  CheckIdleSettings(settings);
  config.ignored = settings.untaken();
  return config;
}

bool IsRepositoryId(std::string_view id) {
  constexpr std::string_view kAllowed =
      "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_.";
  return !id.empty() && id[0] != '.' && id.find_first_not_of(kAllowed) == std::string_view::npos;
}

}  // namespace ingot::graphdb
