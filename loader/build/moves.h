#pragma once

#include <map>
#include <string>

namespace ingot {

// Where each file of the new image lies until it is published, by its name in the image.
using Moves = std::map<std::string, std::string>;

// The workspace's record of them for one table.
inline std::string MovesKey(const std::string& table) { return "moves/" + table; }

}  // namespace ingot
