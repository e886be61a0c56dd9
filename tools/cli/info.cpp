#include <fmt/core.h>

#include "format/image/counts.h"
#include "format/image/image.h"
#include "format/image/inference_settings.h"
#include "format/rdf/term.h"
#include "runtime/resume.h"
#include "tools/cli/commands.h"
#include "tools/cli/framework/console.h"
#include "tools/cli/framework/report_json.h"

namespace ingot::cli {
namespace {

constexpr size_t kTopPredicates = 10;

void DescribeImage(const Image& image, std::string& text, ReportJson& json) {
  const Manifest& manifest = image.manifest();
  const uint64_t bytes = ImageBytes(manifest);
  json.Set("statements", manifest.statements).Set("inferred", manifest.inferred);
  json.Set("read_only", manifest.read_only).Set("terms", manifest.terms());
  json.Set("graphs", manifest.graphs).Set("image_bytes", bytes);
  json.Set("format_version", kFormatVersion).Set("indexes", manifest.indexes());
  json.Set("prefixes", ReportJson::ObjectOf(manifest.prefixes));
  json.Set("settings", ReportJson::ObjectOf(manifest.settings));

  const auto line = [&](std::string_view name, const std::string& value) {
    text += fmt::format("  {:<16}{:>15}\n", name, value);
  };
  text += image.path() + "\n";
  line("statements", FormatCount(manifest.statements));
  if (manifest.read_only > 0) line("  read-only", FormatCount(manifest.read_only));
  line("inferred", FormatCount(manifest.inferred));
  line("terms", FormatCount(manifest.terms()));
  line("named graphs", FormatCount(manifest.graphs));
  line("prefixes", FormatCount(manifest.prefixes.size()));
  for (const auto& [name, value] : manifest.settings) {
    line(name, name == kRulesSetting ? FormatSize(value.size()) : value);
  }

  text += "\nSize\n";
  ReportJson sizes;
  std::vector<std::string> tables = manifest.indexes();
  tables.emplace(tables.begin(), kDictionaryTable);
  for (const std::string& name : tables) {
    const uint64_t size = image.Find(name)->table().bytes();
    line(name, FormatSize(size));
    sizes.Set(name, size);
  }
  line("total", FormatSize(bytes));
  json.Set("sizes", sizes);

  std::vector<ReportJson> top;
  Dictionary dictionary(image);
  for (const TermCount& count : MostFrequentTerms(image, kPredicate, kTopPredicates)) {
    if (top.empty()) text += "\nTop predicates\n";
    const std::string_view term = dictionary.Term(count.id);
    text += fmt::format("  {:>15}  {}\n", FormatCount(count.statements), term);
    top.push_back(ReportJson().Set("predicate", IriOf(term)).Set("statements", count.statements));
  }
  json.Set("top_predicates", top);
}

void DescribeUnfinishedWork(const UnfinishedWork& work, std::string& text, ReportJson& json) {
  ReportJson details;
  details.Set("directory", work.directory).Set("running", work.running);
  if (work.running) {
    text += fmt::format("An Ingot process is writing this image now, in {}.\n", work.directory);
  } else {
    details.Set("bytes", work.bytes);
    text += fmt::format("An unfinished job has {} of files in {}.\n", FormatSize(work.bytes),
                        work.directory);
    if (!work.version_error.empty()) {
      text += work.version_error + "\n";
    } else if (!work.state) {
      text += "It stopped before its first checkpoint, and will start from the beginning.\n";
    }
  }
  if (work.state) {
    details.Set("phase", work.state->phase).Set("percent", work.state->percent);
    details.Set("command", work.state->command);
    if (!work.state->phase.empty()) {
      text += fmt::format("It reached the phase {}, {}% done. ", work.state->phase,
                          work.state->percent);
    }
    text += fmt::format("To resume it, run:\n  {}\n", work.state->command);
  }
  json.Set("unfinished", details);
}

}  // namespace

int RunInfo(Command& command) {
  std::string path;
  bool as_json = false;
  bool quiet = false;
  command.AddArgument("IMAGE", path, "Image to describe");
  command.AddFlag("--json", as_json, "Print the report as JSON");
  command.AddFlag("--quiet", quiet, "No effect; this command shows no progress");
  command.Parse("ingot info books\ningot info books --json");

  FileSystem& files = LocalFileSystem();
  std::string text;
  ReportJson json;
  const std::optional<UnfinishedWork> work = FindUnfinishedWork(files, path);
  if (!work || Image::ExistsAt(files, path)) DescribeImage(Image::Open(files, path), text, json);
  if (work) DescribeUnfinishedWork(*work, text += text.empty() ? "" : "\n", json);
  Print(as_json ? json.text() + "\n" : PrintableText(text));
  return kExitSuccess;
}

}  // namespace ingot::cli
