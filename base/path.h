#pragma once

// Functions on file paths.

#include <string>
#include <string_view>

namespace ingot {

std::string JoinPath(std::string_view directory, std::string_view name);
// Returns "." for a name without a directory.
std::string ParentPath(std::string_view path);
std::string_view BaseName(std::string_view path);
// Returns an absolute path without ".", ".." or a trailing slash. Symbolic links are not resolved.
std::string AbsolutePath(std::string_view path);
// Returns an absolute path, with symbolic links resolved in the part of `path` that exists.
std::string RealPath(std::string_view path);
// Returns $TMPDIR, or /tmp if that is not set.
std::string SystemTempDirectory();

}  // namespace ingot
