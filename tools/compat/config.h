#pragma once

// A repository configuration of GraphDB 8.x to 10.x (docs/graphdb.md, "Settings").

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "base/file_system.h"
#include "base/units.h"
#include "loader/infer/options.h"

namespace ingot::graphdb {

inline constexpr uint64_t kMaxConfigBytes = kMiB;

struct Import {
  std::string location;  // A path or a URL.
  std::string base;      // An absolute IRI, or empty.
};

// What the file leaves out has GraphDB's default.
struct Config {
  std::string path;
  std::string text;  // The file as it is.

  std::string id;
  std::string title;
  InferenceOptions inference;
  std::string base;  // An absolute IRI, or empty.
  std::vector<Import> imports;
  std::string storage_folder;
  std::vector<std::string> indexes;
  std::map<std::string, std::string> query_limits;  // By the setting's name. Only those that limit.
  std::vector<std::string> ignored;                 // The names of all other settings, sorted.
};

// Throws LocatedError for bad Turtle, and Error, naming the setting, for a bad value.
Config ReadConfig(FileSystem& files, const std::string& path);

// Whether `id` is safe as the name of a folder and in a URL.
bool IsRepositoryId(std::string_view id);

}  // namespace ingot::graphdb
