#include "loader/mapping/sql/url.h"

#include <algorithm>
#include <utility>

#include "base/error.h"
#include "loader/mapping/sql/identifiers.h"

namespace ingot::mapping {
namespace {

// Newer versions of libpq also accept oauth_client_secret and scram_client_key. A percent escape
// could disguise any parameter name.
bool MayContainPassword(std::string_view parameter) {
  const std::string name = ToLowerAscii(std::string(parameter.substr(0, parameter.find('='))));
  constexpr std::string_view kMarkers[] = {"password", "secret", "_key", "%"};
  return std::ranges::any_of(
      kMarkers, [&](std::string_view marker) { return name.find(marker) != std::string::npos; });
}

[[noreturn]] void ThrowAmbiguousUrl() {
  throw UsageError(
      "the database's URL is ambiguous. In a name or a password, write @ as %40, / as %2F, ? as "
      "%3F and & as %26, or put the password in PGPASSWORD.");
}

}  // namespace

bool IsPostgresqlUrl(std::string_view text) {
  return text.starts_with("postgresql://") || text.starts_with("postgres://");
}

std::string WithoutPassword(std::string_view argument) {
  const size_t scheme = std::min(argument.find("postgresql://"), argument.find("postgres://"));
  if (scheme == std::string_view::npos) return std::string(argument);
  std::string redacted(argument.substr(0, argument.find("//", scheme) + 2));
  std::string_view rest = argument.substr(redacted.size());

  // If a password has unescaped delimiters, libpq reads part of it as the host or the port, and
  // echoes that in its error message.
  if (const size_t at_sign = rest.rfind('@'); at_sign != std::string_view::npos) {
    const std::string_view user = rest.substr(0, std::min(rest.find(':'), at_sign));
    if (rest.find_first_of("@/") != at_sign || rest.find('?') < at_sign) ThrowAmbiguousUrl();
    redacted.append(user).append("@");
    rest.remove_prefix(at_sign + 1);
  }
  size_t end = std::min(rest.find('?'), rest.size());
  redacted += rest.substr(0, end);
  for (char separator = '?'; end + 1 < rest.size();) {
    rest.remove_prefix(end + 1);
    end = std::min(rest.find('&'), rest.size());
    if (rest.find('=') >= end) ThrowAmbiguousUrl();
    if (MayContainPassword(rest)) continue;
    redacted.append(1, std::exchange(separator, '&')).append(rest.substr(0, end));
  }
  return redacted;
}

}  // namespace ingot::mapping
