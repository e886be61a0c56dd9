#include "tools/serve/media_types.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <tuple>

#include "format/syntax/common/quote.h"

namespace ingot::serve {
namespace {

// In each list the default comes first, and a format's standard type precedes its aliases.
constexpr MediaType kSolutionTypes[] = {
    {"application/sparql-results+json", SolutionFormat::kJson, "srj"},
    {"application/sparql-results+xml", SolutionFormat::kXml, "srx"},
    {"text/csv", SolutionFormat::kCsv, "csv"},
    {"text/tab-separated-values", SolutionFormat::kTsv, "tsv"},
    {"text/plain", SolutionFormat::kTable, "txt"},
    {"application/json", SolutionFormat::kJson, "json"},
    {"application/xml", SolutionFormat::kXml, "xml"},
    {"text/xml", SolutionFormat::kXml, "xml"},
};
constexpr MediaType kBooleanMediaType = {kBooleanType, SolutionFormat::kTable, "txt"};
constexpr MediaType kStatementTypes[] = {
    {"text/turtle", Syntax::kTurtle, "ttl"},
    {"application/n-quads", Syntax::kNQuads, "nq"},
    {"application/n-triples", Syntax::kNTriples, "nt"},
    {"application/trig", Syntax::kTriG, "trig"},
    {"application/rdf+xml", Syntax::kRdfXml, "rdf"},
    {"application/ld+json", Syntax::kJsonLd, "jsonld"},
    {"text/n3", Syntax::kN3, "n3"},
    {"application/trix", Syntax::kTriX, "trix"},
    {"application/x-binary-rdf", Syntax::kBinaryRdf, "brf"},
    {"application/x-turtle", Syntax::kTurtle, "ttl"},
    {"application/turtle", Syntax::kTurtle, "ttl"},
    {"text/x-nquads", Syntax::kNQuads, "nq"},
    {"text/nquads", Syntax::kNQuads, "nq"},
    {"text/plain", Syntax::kNTriples, "nt"},
    {"application/x-trig", Syntax::kTriG, "trig"},
    {"application/xml", Syntax::kRdfXml, "rdf"},
    {"text/xml", Syntax::kRdfXml, "rdf"},
    {"application/json", Syntax::kJsonLd, "jsonld"},
    {"text/rdf+n3", Syntax::kN3, "n3"},
};

struct Candidate {
  const MediaType* type;
  bool alias;  // An alias is selected only if the client names it, never through a wildcard.
};

// Returns the media types that can represent `kind`, in the server's order of preference.
std::vector<Candidate> CandidatesFor(ResultKind kind) {
  std::vector<Candidate> candidates;
  const auto add = [&](std::span<const MediaType> types) {
    for (const MediaType& type : types) {
      const auto same_name = [&](const Candidate& candidate) {
        return candidate.type->name == type.name;
      };
      const auto same_format = [&](const Candidate& candidate) {
        return candidate.type->format == type.format;
      };
      if (std::ranges::any_of(candidates, same_name)) continue;
      candidates.push_back({&type, std::ranges::any_of(candidates, same_format)});
    }
  };
  if (kind == ResultKind::kTriples || kind == ResultKind::kQuads) add(kStatementTypes);
  if (kind != ResultKind::kQuads) add(kSolutionTypes);
  if (kind == ResultKind::kBoolean) add({&kBooleanMediaType, 1});
  if (kind == ResultKind::kQuads) {
    std::stable_partition(candidates.begin(), candidates.end(), [](const Candidate& candidate) {
      return HasGraphs(std::get<Syntax>(candidate.type->format));
    });
  }
  return candidates;
}

// One item of an Accept header.
struct MediaRange {
  std::string name;
  double quality = 1;
};

std::vector<MediaRange> ParseAccept(std::string_view header) {
  std::vector<MediaRange> ranges;
  for (const std::string_view item : http::SplitList(header, ',')) {
    const std::vector<std::string_view> parts = http::SplitList(item, ';');
    if (parts.empty()) continue;
    MediaRange& range = ranges.emplace_back(MediaRange{http::LowerCase(parts[0])});
    // Media types contain no spaces, so a space was an unescaped plus sign in a URL.
    std::ranges::replace(range.name, ' ', '+');
    for (const std::string_view part : parts) {
      if (!part.starts_with("q=") && !part.starts_with("Q=")) continue;
      std::from_chars(part.data() + 2, part.data() + part.size(), range.quality);
    }
  }
  if (ranges.empty()) ranges.push_back({"*/*"});
  return ranges;
}

// Returns the quality and the specificity of the most specific range that matches `candidate`.
std::pair<double, int> MatchQuality(const Candidate& candidate,
                                    const std::vector<MediaRange>& ranges) {
  const std::string_view name = candidate.type->name;
  const std::string family = std::string(name.substr(0, name.find('/'))) + "/*";
  std::pair<double, int> match{0, 0};
  for (const MediaRange& range : ranges) {
    const int specificity = range.name == name     ? 3
                            : candidate.alias      ? 0
                            : range.name == family ? 2
                            : range.name == "*/*"  ? 1
                                                   : 0;
    if (specificity > match.second) match = {range.quality, specificity};
  }
  return match;
}

}  // namespace

std::string MediaType::WithCharset() const {
  return fmt::format("{}{}", name, name.starts_with("text/") ? "; charset=utf-8" : "");
}

const MediaType& Negotiate(const http::Request& request, ResultKind kind) {
  constexpr size_t kMaxAcceptBytes = 8192;
  const std::string_view accept =
      request.Parameter("Accept").value_or(request.Header("accept")).substr(0, kMaxAcceptBytes);
  const std::vector<MediaRange> ranges = ParseAccept(accept);
  // Clients send "format" with values meant for other servers, so it is only a preference.
  const std::vector<std::string> preferences = request.Parameters("format");
  const std::vector<Candidate> candidates = CandidatesFor(kind);

  const MediaType* best = nullptr;
  std::tuple<bool, double, int> best_score;
  for (const Candidate& candidate : candidates) {
    const auto [quality, specificity] = MatchQuality(candidate, ranges);
    const bool preferred = std::ranges::any_of(preferences, [&](const std::string& preference) {
      return preference == candidate.type->name ||
             ResultFormatNamed(preference) == candidate.type->format;
    });
    const std::tuple score(preferred, quality, specificity);
    if (quality > 0 && (best == nullptr || score > best_score)) {
      best = candidate.type;
      best_score = score;
    }
  }
  if (best != nullptr) return *best;
  std::string names;
  for (const Candidate& candidate : candidates) {
    if (!candidate.alias) names += fmt::format("\n  {}", candidate.type->name);
  }
  throw http::HttpError(
      http::kNotAcceptable,
      fmt::format("This result is not available as {}. Accept one of:{}", Quoted(accept), names));
}

}  // namespace ingot::serve
