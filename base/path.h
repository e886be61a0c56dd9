#pragma once

#include <string>
#include <string_view>

namespace ingot {

std::string JoinPath(std::string_view directory, std::string_view name);
// "." for a bare name.
std::string ParentPath(std::string_view path);
std::string_view BaseName(std::string_view path);
// From the root, without ".", ".." or a closing slash. Symbolic links stay as they are.
std::string AbsolutePath(std::string_view path);
// From the root, with the symbolic links resolved in the part of `path` that exists.
std::string RealPath(std::string_view path);
// $TMPDIR, or /tmp.
std::string SystemTempDirectory();

}  // namespace ingot
