#include "loader/mapping/sql/url.h"

#include <algorithm>
#include <utility>

#include "base/error.h"
#include "format/rdf/characters.h"

namespace ingot::mapping {
namespace {

// Newer versions of libpq also take oauth_client_secret and scram_client_key. An escape may hide
// any name.
bool MayHoldPassword(std::string_view parameter) {
  std::string name(parameter.substr(0, parameter.find('=')));
  std::ranges::transform(name, name.begin(), AsciiLower);
  constexpr std::string_view kSigns[] = {"password", "secret", "_key", "%"};
  return std::ranges::any_of(
      kSigns, [&](std::string_view sign) { return name.find(sign) != std::string::npos; });
}

[[noreturn]] void RefuseUnclearUrl() {
  throw UsageError(
      "the database's URL is ambiguous. In a name or a password, write @ as %40, / as %2F, ? as "
      "%3F and & as %26, or put the password in PGPASSWORD.");
}

}  // namespace

bool IsPostgresqlUrl(std::string_view text) {
  return text.starts_with("postgresql://") || text.starts_with("postgres://");
}

std::string WithoutPassword(std::string_view word) {
  const size_t scheme = std::min(word.find("postgresql://"), word.find("postgres://"));
  if (scheme == std::string_view::npos) return std::string(word);
  std::string shown(word.substr(0, word.find("//", scheme) + 2));
  std::string_view rest = word.substr(shown.size());

  // libpq would take a part of such a password for the host or the port, and repeat it in an error.
  if (const size_t sign = rest.rfind('@'); sign != std::string_view::npos) {
    const std::string_view user = rest.substr(0, std::min(rest.find(':'), sign));
    if (rest.find_first_of("@/") != sign || rest.find('?') < sign) RefuseUnclearUrl();
    shown.append(user).append("@");
    rest.remove_prefix(sign + 1);
  }
  size_t end = std::min(rest.find('?'), rest.size());
  shown += rest.substr(0, end);
  for (char separator = '?'; end + 1 < rest.size();) {
    rest.remove_prefix(end + 1);
    end = std::min(rest.find('&'), rest.size());
    if (rest.find('=') >= end) RefuseUnclearUrl();
    if (MayHoldPassword(rest)) continue;
    shown.append(1, std::exchange(separator, '&')).append(rest.substr(0, end));
  }
  return shown;
}

}  // namespace ingot::mapping
