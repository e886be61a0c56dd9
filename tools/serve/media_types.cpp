#include "tools/serve/media_types.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <tuple>

#include "format/syntax/common/quote.h"

namespace ingot {
namespace {

// In each list, a format's own type comes before its other names, and the default comes first.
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
constexpr MediaType kBareBoolean = {kBooleanType, SolutionFormat::kTable, "txt"};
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

struct Offer {
  const MediaType* type;
  bool alias;  // Given only to a client that names it.
};

// Best first.
std::vector<Offer> OffersFor(Content content) {
  std::vector<Offer> offers;
  const auto add = [&](std::span<const MediaType> types) {
    for (const MediaType& type : types) {
      const auto same_name = [&](const Offer& offer) { return offer.type->name == type.name; };
      const auto same_format = [&](const Offer& offer) {
        return offer.type->format == type.format;
      };
      if (std::ranges::any_of(offers, same_name)) continue;
      offers.push_back({&type, std::ranges::any_of(offers, same_format)});
    }
  };
  if (content == Content::kTriples || content == Content::kQuads) add(kStatementTypes);
  if (content != Content::kQuads) add(kSolutionTypes);
  if (content == Content::kBoolean) add({&kBareBoolean, 1});
  if (content == Content::kQuads) {
    std::stable_partition(offers.begin(), offers.end(), [](const Offer& offer) {
      return HasGraphs(std::get<Syntax>(offer.type->format));
    });
  }
  return offers;
}

// One item of the header Accept.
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
    // No type has a space, so this was a plus sign in a URL.
    std::ranges::replace(range.name, ' ', '+');
    for (const std::string_view part : parts) {
      if (!part.starts_with("q=") && !part.starts_with("Q=")) continue;
      std::from_chars(part.data() + 2, part.data() + part.size(), range.quality);
    }
  }
  if (ranges.empty()) ranges.push_back({"*/*"});
  return ranges;
}

// The quality that the most specific range gives `offer`, and how specific that is.
std::pair<double, int> Rate(const Offer& offer, const std::vector<MediaRange>& ranges) {
  const std::string_view name = offer.type->name;
  const std::string family = std::string(name.substr(0, name.find('/'))) + "/*";
  std::pair<double, int> rating{0, 0};
  for (const MediaRange& range : ranges) {
    const int specificity = range.name == name     ? 3
                            : offer.alias          ? 0
                            : range.name == family ? 2
                            : range.name == "*/*"  ? 1
                                                   : 0;
    if (specificity > rating.second) rating = {range.quality, specificity};
  }
  return rating;
}

}  // namespace

std::string MediaType::WithCharset() const {
  return fmt::format("{}{}", name, name.starts_with("text/") ? "; charset=utf-8" : "");
}

const MediaType& Negotiate(const http::Request& request, Content content) {
  constexpr size_t kMaxAcceptBytes = 8192;
  const std::string_view accept =
      request.Parameter("Accept").value_or(request.Header("accept")).substr(0, kMaxAcceptBytes);
  const std::vector<MediaRange> ranges = ParseAccept(accept);
  // Clients send this for other servers' sake, with names of their own, so it is only a wish.
  const std::vector<std::string> wishes = request.Parameters("format");
  const std::vector<Offer> offers = OffersFor(content);

  const MediaType* best = nullptr;
  std::tuple<bool, double, int> best_rank;
  for (const Offer& offer : offers) {
    const auto [quality, specificity] = Rate(offer, ranges);
    const bool wished = std::ranges::any_of(wishes, [&](const std::string& wish) {
      return wish == offer.type->name || ResultFormatNamed(wish) == offer.type->format;
    });
    const std::tuple rank(wished, quality, specificity);
    if (quality > 0 && (best == nullptr || rank > best_rank)) {
      best = offer.type;
      best_rank = rank;
    }
  }
  if (best != nullptr) return *best;
  std::string names;
  for (const Offer& offer : offers) {
    if (!offer.alias) names += fmt::format("\n  {}", offer.type->name);
  }
  throw http::Refusal(
      http::kNotAcceptable,
      fmt::format("This answer can't be given as {}. Accept one of:{}", Quoted(accept), names));
}

}  // namespace ingot
