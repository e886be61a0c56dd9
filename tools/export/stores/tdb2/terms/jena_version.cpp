#include "tools/export/stores/tdb2/terms/jena_version.h"

#include <fmt/core.h>

#include <charconv>

#include "base/error.h"
#include "format/rdf/utf8.h"
#include "format/rdf/xsd/consume.h"

namespace ingot::tdb2 {
namespace {

bool ConsumeNumber(std::string_view& text, int& number) {
  const std::string_view digits = xsd::ConsumeDigits(text);
  return std::from_chars(digits.data(), digits.data() + digits.size(), number).ec == std::errc();
}

}  // namespace

JenaVersion JenaVersion::Parse(std::string_view text) {
  JenaVersion version;
  if (text.empty()) return version;
  std::string_view rest = text;
  JenaRelease release;
  int patch = 0;
  bool valid = ConsumeNumber(rest, release.major);
  const bool has_minor = xsd::Consume(rest, '.');
  if (has_minor) valid = valid && ConsumeNumber(rest, release.minor);
  if (xsd::Consume(rest, '.')) valid = valid && ConsumeNumber(rest, patch);
  if (!valid || !rest.empty() || release < version.first_ || release > version.last_) {
    throw UsageError(fmt::format(
        "--jena-version must be a release of Jena 4, 5 or 6, such as 6, 5.6 or 4.10.0, not \"{}\"",
        Shortened(text)));
  }
  version.first_ = release;
  version.last_ = {release.major, has_minor ? release.minor : INT_MAX};
  return version;
}

void JenaVersion::ThrowAmbiguous(JenaRelease release, std::string_view term,
                                 std::string_view change) {
  throw UsageError(fmt::format(
      "how {0} is stored depends on the release: Jena {1}.{2} and later {3}, and earlier releases "
      "do not. Name the release that will open the database, as in --jena-version {1}.{2}",
      Shortened(term), release.major, release.minor, change));
}

}  // namespace ingot::tdb2
