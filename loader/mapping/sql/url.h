#pragma once

// Removes passwords from database URLs, so that they never reach messages, journals or images.

#include <string>
#include <string_view>

namespace ingot::mapping {

bool IsPostgresqlUrl(std::string_view text);

// Returns `argument` without the passwords of the PostgreSQL URL that it is, or that it ends with,
// as in "--database=URL". Throws UsageError, without echoing the URL, if the end of a password is
// ambiguous.
std::string WithoutPassword(std::string_view argument);

}  // namespace ingot::mapping
