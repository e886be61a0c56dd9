#include "format/image/manifest.h"

#include <fmt/core.h>

#include "base/error.h"
#include "base/hash.h"
#include "base/record.h"
#include "format/image/index_order.h"
#include "format/image/parity.h"

namespace ingot {
namespace {

// This is far above the block of the largest allowed term, but small enough to allocate.
constexpr uint64_t kMaxBlockBytes = uint64_t{1} << 30;

template <class T, class Plain>
concept MaybeConst = std::is_same_v<std::remove_const_t<T>, Plain>;

// The fields that format version 1 stores. The journal stores the same structs by their own Fields,
// which may change from release to release without changing images.
struct StoredFields {
  static auto Fields(MaybeConst<Manifest> auto& manifest) {
    return std::tie(manifest.statements, manifest.read_only, manifest.inferred, manifest.graphs,
                    manifest.prefixes, manifest.settings, manifest.tables);
  }
  static auto Fields(MaybeConst<ImageTable> auto& entry) {
    auto& table = entry.table;
    return std::tie(table.parts, table.block_bytes, table.plain_bytes, table.largest_block,
                    entry.parity_checksums);
  }
  static auto Fields(MaybeConst<Part> auto& part) {
    return std::tie(part.path, part.items, part.first_key, part.depth, part.root.offset,
                    part.root.bytes, part.root.checksum);
  }
};

void ValidateManifest(const Manifest& manifest) {
  ByteReader::Require(manifest.tables.contains(kDictionaryTable) &&
                      manifest.tables.contains(kCountsTable));
  for (const auto& [name, entry] : manifest.tables) {
    ByteReader::Require(entry.parity_checksums.size() == entry.table.parts.size() &&
                        entry.table.largest_block <= kMaxBlockBytes);
    for (const Part& part : entry.table.parts) {
      ByteReader::Require(IsContentAddressedName(part.path) && part.items > 0 &&
                          part.root.bytes > 0 &&
                          (part.items | part.root.offset | part.root.bytes) >> 56 == 0);
    }
  }
}

}  // namespace

uint64_t Manifest::terms() const { return tables.find(kDictionaryTable)->second.table.items(); }

std::vector<std::string> Manifest::indexes() const {
  std::vector<std::string> names;
  for (const IndexOrder& order : kIndexOrders) {
    if (tables.contains(order.name)) names.emplace_back(order.name);
  }
  for (const auto& [name, table] : tables) {
    if (name != kDictionaryTable && name != kCountsTable && FindIndexOrder(name) == nullptr) {
      names.push_back(name);
    }
  }
  return names;
}

std::string EncodeManifest(const Manifest& manifest) {
  std::string bytes(kManifestMagic);
  AppendFixed(bytes, kFormatVersion);
  AppendRecord<StoredFields>(bytes, manifest);
  AppendFixed(bytes, Checksum(bytes));
  return bytes;
}

Manifest DecodeManifest(std::string_view bytes, const std::string& path) {
  constexpr size_t kChecksumBytes = sizeof(uint64_t);
  if (bytes.size() < kManifestMagic.size() + sizeof kFormatVersion + kChecksumBytes ||
      !bytes.starts_with(kManifestMagic)) {
    throw DamageError(path, 0, "the manifest header is invalid");
  }
  const std::string_view covered = bytes.substr(0, bytes.size() - kChecksumBytes);
  if (Checksum(covered) != LoadAs<uint64_t>(covered.data() + covered.size())) {
    throw DamageError(path, 0, "the manifest does not match its checksum");
  }
  ByteReader reader(covered.substr(kManifestMagic.size()));
  if (const auto version = reader.Fixed<uint32_t>(); version != kFormatVersion) {
    throw Error(fmt::format(
        "{}: the image has format version {}, and this Ingot reads version {}; {}", path, version,
        kFormatVersion,
        version > kFormatVersion ? "use a newer Ingot" : "no release has written that version"));
  }
  try {
    auto manifest = FromRecord<Manifest, StoredFields>(reader.rest());
    ValidateManifest(manifest);
    return manifest;
  } catch (const DecodeError& error) {
    throw DamageError(path, 0, error.what());
  }
}

std::string PartName(std::string_view table, const Part& part) {
  return fmt::format("{}-{:016x}.part", table, part.root.checksum);
}

std::string ParityName(std::string_view part_name) {
  return fmt::format("{}.parity", part_name.substr(0, part_name.rfind('.')));
}

std::string ManifestCopyName(std::string_view encoded_manifest) {
  const char* const checksum = encoded_manifest.data() + encoded_manifest.size() - sizeof(uint64_t);
  return fmt::format("{}-{:016x}.copy", kManifestName, LoadAs<uint64_t>(checksum));
}

bool IsContentAddressedName(std::string_view name) {
  constexpr size_t kDigits = 16;
  const size_t dot = name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-");
  if (dot == std::string_view::npos || dot < kDigits + 2) return false;
  const std::string_view extension = name.substr(dot);
  return (extension == ".part" || extension == ".parity" || extension == ".copy") &&
         name.find_last_not_of("0123456789abcdef", dot - 1) == dot - kDigits - 1 &&
         name[dot - kDigits - 1] == '-';
}

std::map<std::string, uint64_t> ImageFiles(const Manifest& manifest) {
  const std::string encoded = EncodeManifest(manifest);
  std::map<std::string, uint64_t> files{{std::string(kManifestName), encoded.size()},
                                        {ManifestCopyName(encoded), encoded.size()}};
  for (const auto& [name, entry] : manifest.tables) {
    for (const Part& part : entry.table.parts) {
      files[part.path] = part.bytes();
      files[ParityName(part.path)] = ParityLayout(part.bytes()).parity_bytes();
    }
  }
  return files;
}

uint64_t ImageBytes(const Manifest& manifest) {
  uint64_t total = 0;
  for (const auto& [name, bytes] : ImageFiles(manifest)) total += bytes;
  return total;
}

}  // namespace ingot
