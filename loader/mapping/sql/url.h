#pragma once

// Keeps the password in a database's URL out of everything but the connection.

#include <string>
#include <string_view>

namespace ingot::mapping {

bool IsPostgresqlUrl(std::string_view text);

// `word` without the passwords of the PostgreSQL URL that it is or ends with, as "--database=URL"
// does. Throws UsageError, which does not repeat the URL, if it is unclear where a password ends.
std::string WithoutPassword(std::string_view word);

}  // namespace ingot::mapping
