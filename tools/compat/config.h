#pragma once

// Reads a repository configuration of GraphDB 8.x to 10.x (docs/graphdb.md, "Settings").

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

// Settings that the file omits have GraphDB's defaults.
struct RepositoryConfig {
  std::string path;
  std::string text;  // The unparsed contents of the file.

  std::string id;
  std::string title;
  InferenceOptions inference;
  std::string base;  // An absolute IRI, or empty.
  std::vector<Import> imports;
  std::string storage_folder;
  std::vector<std::string> indexes;
  std::map<std::string, std::string> query_limits;  // The positive limits, by setting name.
  std::vector<std::string> ignored;  // The sorted names of the settings that have no effect.
};

// Throws LocatedError for invalid Turtle, and an Error that names the setting for an invalid value.
RepositoryConfig ReadConfig(FileSystem& files, const std::string& path);

// Whether `id` is safe to use as a directory name and in a URL.
bool IsRepositoryId(std::string_view id);

}  // namespace ingot::graphdb
