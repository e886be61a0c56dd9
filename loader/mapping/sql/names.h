#pragma once

// Names and texts on their way from a mapping into SQL. Every one is quoted.

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace ingot::mapping {

std::string SqlIdentifier(std::string_view name);
std::string SqlString(std::string_view text);
// Whether they differ at most in the case of ASCII letters.
bool SameButForCase(std::string_view one, std::string_view other);

// The SQL for an rr:tableName: up to three identifiers, with dots between them. Those without
// double quotes are put in lower case, as PostgreSQL does and SQLite doesn't mind.
std::string QualifiedName(std::string_view written);

// How far the case of a name in a mapping may differ from that of a column.
enum class NameCase {
  kFolded,         // Without double quotes, it means itself in all lower or all upper case.
  kFoldedOrExact,  // Or itself as it is, which mappings rely on for the columns of their views.
  kIgnored,
};

// The place of the column that a mapping calls `written`.
std::optional<size_t> FindColumn(const std::vector<std::string>& columns, std::string_view written,
                                 NameCase rule);

// `query` without the semicolons at its end, so that it can stand in brackets.
std::string_view WithoutClosingSemicolon(std::string_view query);

// For a message: the first of `names`, as identifiers.
std::string ListOfNames(const std::vector<std::string>& names);

}  // namespace ingot::mapping
