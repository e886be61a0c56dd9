#pragma once

#include <memory>
#include <optional>
#include <string>

#include "base/file_system.h"
#include "format/stream/decompress.h"
#include "format/stream/lookahead.h"

namespace ingot {

enum class ArchiveKind : uint8_t { kZip, kTar };

// What the first bytes say.
std::optional<ArchiveKind> ArchiveOfContent(Lookahead& input);

// Reads the members of an archive in their order. Everything is verified, whether it is read or
// not, and a fault throws an Error that names the archive. Not thread-safe.
class Archive : public ByteSource {
 public:
  struct Member {
    std::string path;  // Without a leading "/" or "./".
    bool is_file;      // Otherwise a link or a device.
  };

  // The next member that is no directory. Read then gives its bytes.
  virtual std::optional<Member> Next() = 0;
};

// The memory that reading the file at `path`, of `size` bytes, takes beside its InputResources if
// it is a zip: libarchive holds a record for each member. Zero for any other file.
uint64_t ZipDirectoryBytes(FileSystem& files, const std::string& path, uint64_t size);

// `file` is null, or the seekable file whose bytes `input` gives: a zip is then read by its
// central directory.
std::unique_ptr<Archive> OpenArchive(ArchiveKind kind, std::unique_ptr<Lookahead> input,
                                     std::shared_ptr<const File> file, std::string name,
                                     InputResources& resources);

}  // namespace ingot
