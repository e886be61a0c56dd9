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
// These predicates only give a configuration its structure, which varies by edition and version.
constexpr std::string_view kStructuralPredicates[] = {
    "type",     "first",    "rest",     "label",    "repositoryImpl", "repositoryType", "sailImpl",
    "sailType", "delegate", "rep.impl", "rep.type", "sail.impl",      "sail.type"};

std::string_view Trimmed(std::string_view text) {
  constexpr std::string_view kSpace = " \t\r\n";
  text.remove_prefix(std::min(text.find_first_not_of(kSpace), text.size()));
  return text.substr(0, text.find_last_not_of(kSpace) + 1);
}

// The settings in one configuration file. Those that are never read are reported as ignored.
class Settings {
 public:
  explicit Settings(std::string path) : path_(std::move(path)) {}

  void Add(const Statement& statement) {
    const std::string_view predicate = IriOf(statement.predicate);
    const size_t name_start = predicate.find_last_of("#/") + 1;
    const std::string name(predicate.substr(name_start));
    if (std::ranges::count(kIdPredicates, predicate) > 0) {
      values_[std::string(kId)].insert(ValueOf(statement.object));
      repository_ = statement.subject;
    } else if (statement.predicate == kLabel) {
      labels_.emplace(statement.subject, ValueOf(statement.object));
    } else if (std::ranges::count(kNamespaces, predicate.substr(0, name_start)) > 0) {
      values_[name].insert(ValueOf(statement.object));
      unused_.insert(name);
    } else if (std::ranges::count(kStructuralPredicates, name) == 0) {
      // The full IRI is recorded, so that a setting with a mistyped prefix is easy to spot.
      unused_.emplace(statement.predicate);
    }
  }

  std::string Title() { return labels_[repository_]; }

  // An empty value is treated as absent. Throws Error if the setting has several values.
  std::string GetString(const std::string& name, std::string_view default_value = "") {
    unused_.erase(name);
    const std::set<std::string>& values = values_[name];
    if (values.size() > 1) {
      throw Error(fmt::format(R"({}: {} is both "{}" and "{}")", path_, name, *values.begin(),
                              *values.rbegin()));
    }
    return values.empty() || values.begin()->empty() ? std::string(default_value) : *values.begin();
  }

  bool GetBool(const std::string& name, bool default_value) {
    const std::string text = GetString(name, default_value ? "true" : "false");
    if (EqualsIgnoringCase(text, "true")) return true;
    if (!EqualsIgnoringCase(text, "false")) ThrowInvalidValue(name, "true or false", text);
    return false;
  }

  int64_t GetInteger(const std::string& name, int64_t default_value) {
    const std::string text = GetString(name, std::to_string(default_value));
    int64_t number = 0;
    const auto [rest, error] = std::from_chars(text.data(), text.data() + text.size(), number);
    if (error != std::errc() || *rest != 0) ThrowInvalidValue(name, "an integer", text);
    return number;
  }

  // Splits the value at semicolons.
  std::vector<std::string> GetList(const std::string& name) {
    const std::string text = GetString(name);
    std::vector<std::string> items;
    for (size_t start = 0, end = 0; start < text.size(); start = end + 1) {
      end = std::min(text.find(';', start), text.size());
      items.emplace_back(Trimmed(std::string_view(text).substr(start, end - start)));
    }
    return items;
  }

  std::string ValidateIri(const std::string& name, const std::string& text) const {
    if (!text.empty() && (!IsAbsoluteIri(text) || FindForbiddenInIri(text) != std::string::npos)) {
      ThrowInvalidValue(name, "an absolute IRI", text);
    }
    return text;
  }

  // Reports a setting as ignored although it was read for validation.
  void MarkUnused(const std::string& name) {
    if (!values_[name].empty()) unused_.insert(name);
  }
  std::vector<std::string> unused() const { return {unused_.begin(), unused_.end()}; }

  [[noreturn]] void ThrowInvalidValue(std::string_view name, std::string_view expected,
                                      std::string_view text) const {
    throw Error(fmt::format(R"({}: {} must be {}, not "{}")", path_, name, expected, text));
  }

 private:
  static std::string ValueOf(std::string_view term) {
    if (KindOf(term) == TermKind::kIri) return std::string(IriOf(term));
    if (KindOf(term) != TermKind::kLiteral) return "[ ... ]";
    return std::string(Trimmed(Unescape(SplitLiteral(term).escaped)));
  }

  std::string path_;
  std::map<std::string, std::set<std::string>> values_;
  std::set<std::string> unused_;
  std::string repository_;                     // The node that has the id.
  std::map<std::string, std::string> labels_;  // The first rdfs:label of each node.
};

std::string ReadConfigText(FileSystem& files, const std::string& path) {
  std::string text(kMaxConfigBytes + 1, '\0');
  text.resize(files.Open(path)->Read(text));
  if (text.size() <= kMaxConfigBytes) return text;
  throw Error(
      fmt::format("{}: the file is too large for a repository configuration (the limit is {})",
                  path, FormatSize(kMaxConfigBytes)));
}

Settings ParseSettings(const std::string& path, std::string_view text) {
  const std::string iri = InputIri(path);
  Settings settings(path);
  ParseTurtleDocument(text, path, iri.empty() ? "file:///" : iri, [&](const StatementBatch& batch) {
    for (const Statement& statement : batch.statements) settings.Add(statement);
  });
  return settings;
}

std::vector<Import> ReadImports(Settings& settings, const std::string& path) {
  const std::vector<std::string> locations = settings.GetList("imports");
  std::vector<std::string> bases = settings.GetList("defaultNS");
  if (!locations.empty() && !bases.empty() && bases.size() != locations.size()) {
    throw Error(fmt::format(
        "{}: imports lists {}, but defaultNS lists {}. Specify one namespace for each "
        "file, or none.",
        path, FormatCountOf(locations.size(), "file"), FormatCountOf(bases.size(), "namespace")));
  }
  bases.resize(locations.size());
  std::vector<Import> imports;
  for (size_t i = 0; i < locations.size(); ++i) {
    if (locations[i].empty()) continue;
    imports.push_back({locations[i], settings.ValidateIri("defaultNS", bases[i])});
  }
  return imports;
}

std::vector<std::string> ReadIndexes(Settings& settings) {
  std::vector<std::string> indexes;
  if (settings.GetBool("enable-context-index", false)) indexes.emplace_back("cpso");
  if (settings.GetBool("enablePredicateList", false)) indexes.emplace_back(kPredicateListsTable);
  if (settings.GetBool("enable-literal-index", true)) indexes.emplace_back(kLiteralsTable);
  return WithRequiredIndexes(std::move(indexes));
}

// The setting has no effect, because ids are as wide as needed. An invalid value is still an error,
// because it indicates a broken file.
void ValidateEntityIdSize(Settings& settings) {
  if (const int64_t bits = settings.GetInteger("entity-id-size", 32); bits != 32 && bits != 40) {
    settings.ThrowInvalidValue("entity-id-size", "32 or 40", std::to_string(bits));
  }
  settings.MarkUnused("entity-id-size");
}

}  // namespace

RepositoryConfig ReadConfig(FileSystem& files, const std::string& path) {
  RepositoryConfig config{.path = path, .text = ReadConfigText(files, path)};
  Settings settings = ParseSettings(path, config.text);
  config.id = settings.GetString(std::string(kId));
  if (config.id.empty()) {
    throw Error(fmt::format(
        "{}: not a repository configuration: it has no rep:repositoryID or config:rep.id", path));
  }
  if (!IsRepositoryId(config.id)) {
    settings.ThrowInvalidValue(
        kId, R"(made of letters, digits, "-", "_" and ".", without a leading ".")", config.id);
  }
  config.title = settings.Title();
  config.inference = {.ruleset = settings.GetString("ruleset", "rdfsplus-optimized"),
                      .disable_same_as = settings.GetBool("disable-sameAs", false),
                      .check_consistency = settings.GetBool("check-for-inconsistencies", false)};
  config.base = settings.ValidateIri("base-URL", settings.GetString("base-URL"));
  config.imports = ReadImports(settings, path);
  config.storage_folder = settings.GetString("storage-folder", "storage");
  config.indexes = ReadIndexes(settings);
  for (const char* name : {"query-timeout", "query-limit-results"}) {
    const int64_t limit = settings.GetInteger(name, 0);
    if (limit > 0) config.query_limits[name] = std::to_string(limit);
  }
  ValidateEntityIdSize(settings);
  config.ignored = settings.unused();
  return config;
}

bool IsRepositoryId(std::string_view id) {
  constexpr std::string_view kAllowed =
      "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_.";
  return !id.empty() && id[0] != '.' && id.find_first_not_of(kAllowed) == std::string_view::npos;
}

}  // namespace ingot::graphdb
