#include "tests/support/loader/test_image.h"

#include <algorithm>

#include "format/rdf/vocabulary.h"
#include "loader/load.h"
#include "tools/query/results/serializers.h"

namespace ingot {
namespace {

constexpr char kPrologue[] =
    "PREFIX : <http://e/> PREFIX xsd: <http://www.w3.org/2001/XMLSchema#> ";

Image Build(const TestFolder& folder, const std::string& trig,
            const std::vector<std::string>& indexes, const std::string& inferred_trig) {
  Progress progress;
  Job job(LocalFileSystem(), progress, {1, kMinMemoryBytes});
  LoadPlan plan{.image = folder / "image", .indexes = indexes};
  plan.parse.shared_blank_nodes = true;
  uint64_t skipped_files = 0;
  plan.inputs = FindLoadInputs(
      job.files(),
      {folder.Write("a.trig", kPrologue + trig), folder.Write("b.trig", kPrologue + inferred_trig)},
      skipped_files);
  plan.inputs[1].overrides = std::make_shared<InputOverrides>(InputOverrides{Status::kInferred});
  Load(plan, job);
  return Image::Open(job.files(), plan.image);
}

std::string Abbreviate(std::string_view term) {
  if (term.empty()) return "-";
  if (const std::string_view bare = sparql::BareLiteral(term); !bare.empty())
    return std::string(bare);
  std::string text(term);
  for (const auto& [start, prefix] : {std::pair<std::string, std::string>{"<http://e/", ":"},
                                      {"<" + std::string(xsd::kNamespace), "xsd:"}}) {
    for (size_t at; (at = text.find(start)) != std::string::npos;) {
      text.erase(text.find('>', at), 1).replace(at, start.size(), prefix);
    }
  }
  return text;
}

struct Collector final : ResultSink {
  bool AddSolution(std::span<const std::string_view> terms) override {
    std::string& line = lines.emplace_back();
    for (const std::string_view term : terms) line += (line.empty() ? "" : " ") + Abbreviate(term);
    return true;
  }
  bool AddStatement(const Statement& statement) override {
    return AddSolution(std::array{statement.subject, statement.predicate, statement.object});
  }
  void SetBoolean(bool answer) override { lines.emplace_back(answer ? "yes" : "no"); }

  std::vector<std::string> lines;
};

std::string JoinLines(const std::vector<std::string>& lines) {
  std::string text;
  for (const std::string& line : lines) text.append(text.empty() ? "" : " | ").append(line);
  return text;
}

}  // namespace

TestImage::TestImage(const std::string& trig, const std::vector<std::string>& indexes,
                     const std::string& inferred_trig)
    : image_(Build(folder_, trig, indexes, inferred_trig)) {}

Query TestImage::Parse(const std::string& query) {
  return Query::Parse(query,
                      {.prefixes = {{"", "http://e/"}, {"xsd", std::string(xsd::kNamespace)}}});
}

std::vector<std::string> TestImage::Run(const std::string& query, const QueryOptions& options,
                                        QueryReport* report) const {
  Collector collector;
  const QueryReport outcome = RunQuery(image_, Parse(query), options, collector);
  if (report != nullptr) *report = outcome;
  return std::move(collector.lines);
}

std::string TestImage::InOrder(const std::string& query, const QueryOptions& options,
                               QueryReport* report) const {
  return JoinLines(Run(query, options, report));
}

std::string TestImage::Sorted(const std::string& query, const QueryOptions& options) const {
  std::vector<std::string> lines = Run(query, options, nullptr);
  std::ranges::sort(lines);
  return JoinLines(lines);
}

std::string TestImage::Written(const std::string& query, std::string_view format) const {
  const Query parsed = Parse(query);
  std::string text;
  RunQuery(image_, parsed, {},
           *MakeResultWriter(*ResultFormatNamed(format), parsed.form(), parsed.prefixes(),
                             [&](std::string_view bytes) { text += bytes; }));
  return text;
}

}  // namespace ingot
