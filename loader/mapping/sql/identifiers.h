#pragma once

// Resolves the identifiers of a mapping, and quotes every identifier and string that goes into SQL.

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace ingot::mapping {

std::string SqlIdentifier(std::string_view name);
std::string SqlString(std::string_view text);
std::string ToLowerAscii(std::string text);
// Whether the strings are equal apart from the case of ASCII letters.
bool EqualExceptCase(std::string_view one, std::string_view other);

// Returns the SQL for an rr:tableName, which has up to three identifiers separated by dots.
// Unquoted identifiers are folded to lower case, as in PostgreSQL. SQLite ignores the case.
std::string QualifiedName(std::string_view written);

// How the case of a name in a mapping is matched against that of a column.
enum class NameCase {
  kFolded,         // An unquoted name matches its all-lowercase or all-uppercase form.
  kFoldedOrExact,  // It also matches as written, which mappings rely on for the columns of views.
  kIgnored,
};

// Returns the index of the column that the identifier `written` refers to.
std::optional<size_t> FindColumn(const std::vector<std::string>& columns, std::string_view written,
                                 NameCase rule);

// Removes the trailing semicolons, so that `query` can be used as a subquery.
std::string_view TrimTrailingSemicolons(std::string_view query);

// Formats the first few of `names` as identifiers, for a message.
std::string ListOfNames(const std::vector<std::string>& names);

}  // namespace ingot::mapping
