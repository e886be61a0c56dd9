#pragma once

// The manifest is the root file of an image. It lists the tables and their files, and has the
// totals, prefixes and settings (docs/format.md, "The manifest").

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "base/table/table.h"

namespace ingot {

inline constexpr uint32_t kFormatVersion = 1;
inline constexpr std::string_view kManifestName = "manifest";
inline constexpr std::string_view kManifestMagic = "INGOTIMG";
inline constexpr std::string_view kDictionaryTable = "dictionary";
// This table has rows (position, id, status, statements) for each predicate and each graph,
// including the default graph.
inline constexpr std::string_view kCountsTable = "counts";

struct ImageTable {
  Table table;                             // The paths of its parts are file names in the image.
  std::vector<uint64_t> parity_checksums;  // One for each part.

  static auto Fields(auto& self) { return std::tie(self.table, self.parity_checksums); }
};

struct Manifest {
  uint64_t statements = 0;  // Counts explicit statements, including the read-only ones.
  uint64_t read_only = 0;
  uint64_t inferred = 0;
  uint64_t graphs = 0;  // Counts named graphs only.
  std::map<std::string, std::string> prefixes;
  std::map<std::string, std::string> settings;
  // The dictionary, the counts, and each index under its name.
  std::map<std::string, ImageTable, std::less<>> tables;

  uint64_t terms() const;
  std::vector<std::string> indexes() const;

  static auto Fields(auto& self) {
    return std::tie(self.statements, self.read_only, self.inferred, self.graphs, self.prefixes,
                    self.settings, self.tables);
  }
};

std::string EncodeManifest(const Manifest& manifest);
// `path` is used in messages. Throws DamageError, or Error for an unsupported format version.
Manifest DecodeManifest(std::string_view bytes, const std::string& path);

// Every file of an image except the manifest has a name that contains a checksum of its content.
std::string PartName(std::string_view table, const Part& part);
std::string ParityName(std::string_view part_name);
std::string ManifestCopyName(std::string_view encoded_manifest);
// Whether `name` has the form that PartName, ParityName or ManifestCopyName returns.
bool IsContentAddressedName(std::string_view name);

// Returns the names and sizes of all files of an image, including the manifest.
std::map<std::string, uint64_t> ImageFiles(const Manifest& manifest);
uint64_t ImageBytes(const Manifest& manifest);

}  // namespace ingot
