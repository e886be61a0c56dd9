#pragma once

// Makes inputs as people have them, and reads them back.

#include <string>
#include <vector>

#include "format/stream/compress.h"
#include "format/stream/documents.h"

namespace ingot {

inline constexpr uint64_t kAmpleMemory = uint64_t{256} << 20;

// Seeded N-Triples of at least `bytes`.
std::string SomeTriples(size_t bytes, unsigned seed = 1);

// One member for every `member_bytes` of `text`.
std::string Pack(Compression compression, std::string_view text, size_t member_bytes = SIZE_MAX);
std::string PackBgzf(std::string_view text, size_t member_bytes);

struct Entry {
  std::string name;
  std::string content;
  bool operator==(const Entry&) const = default;
};
// `format` is "zip" or "pax". A name that ends in a slash is a directory.
std::string PackArchive(const char* format, const std::vector<Entry>& entries);

// Reads in steps of `step` bytes.
std::string ReadAll(ByteSource& source, size_t step = 100'000);

// The one document of this input, while options.threads - 1 threads help.
std::string ReadOnlyDocument(const std::string& path, const OpenOptions& options,
                             size_t step = 100'000);

// The message of the Error that reading all of `path` throws, or nothing.
std::string FaultOf(const std::string& path, const OpenOptions& options);

// A pipe without a name that holds `content`, which must fit in its buffer.
class FilledPipe {
 public:
  explicit FilledPipe(std::string_view content);
  FilledPipe(const FilledPipe&) = delete;
  FilledPipe& operator=(const FilledPipe&) = delete;
  ~FilledPipe();

  std::string path() const { return "/dev/fd/" + std::to_string(descriptor_); }

 private:
  int descriptor_;
};

}  // namespace ingot
