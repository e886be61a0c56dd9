#pragma once

// Reads zip and tar archives as streams, through libarchive.

#include <memory>
#include <optional>
#include <string>

#include "base/file_system.h"
#include "format/stream/decompress.h"
#include "format/stream/peekable_source.h"

namespace ingot::stream {

enum class ArchiveKind : uint8_t { kZip, kTar };

// Identifies an archive by its first bytes, without consuming them.
std::optional<ArchiveKind> DetectArchive(PeekableSource& input);

// Reads the members of an archive in order. Every member is verified, even if the caller skips it.
// Damage throws an Error that names the archive. Not thread-safe.
class Archive : public ByteSource {
 public:
  struct Member {
    std::string path;  // Without a leading "/" or "./".
    bool is_file;      // False for a link or a device.
  };

  // Advances to the next member that is not a directory. Read then returns the member's bytes.
  virtual std::optional<Member> Next() = 0;
};

// Returns the memory that libarchive needs for the central directory of the zip at `path`, which
// has `size` bytes. InputResources does not count this memory. Returns zero for any other format.
uint64_t ZipDirectoryBytes(FileSystem& files, const std::string& path, uint64_t size);

// If `input` reads a seekable file directly, pass that file as `file`, so that a zip can be read
// through its central directory. Otherwise pass null.
std::unique_ptr<Archive> OpenArchive(ArchiveKind kind, std::unique_ptr<PeekableSource> input,
                                     std::shared_ptr<const File> file, std::string name,
                                     InputResources& resources);

}  // namespace ingot::stream
