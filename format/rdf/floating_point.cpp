#include "format/rdf/floating_point.h"

#include <charconv>
#include <clocale>
#include <cstdlib>
#include <string>

namespace ingot {
namespace {

template <class Real>
Real ParseReal(std::string_view text, Real (*parse_in_locale)(const char*, char**, locale_t)) {
  Real value = 0;
  if (std::from_chars(text.data(), text.data() + text.size(), value).ec == std::errc()) {
    return value;
  }
  // from_chars refuses a plus sign and numbers out of range, and before GCC 12 subnormal ones too.
  static auto* const c_locale = newlocale(LC_ALL_MASK, "C", nullptr);
  return parse_in_locale(std::string(text).c_str(), nullptr, c_locale);
}

}  // namespace

double ParseXsdDouble(std::string_view text) { return ParseReal<double>(text, strtod_l); }

float ParseXsdFloat(std::string_view text) { return ParseReal<float>(text, strtof_l); }

}  // namespace ingot
