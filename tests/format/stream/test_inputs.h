#pragma once

// Helpers that build compressed files, archives and pipes, and read them back.

#include <string>
#include <vector>

#include "format/stream/compress.h"
#include "format/stream/documents.h"

namespace ingot {

inline constexpr uint64_t kAmpleMemory = uint64_t{256} << 20;

// Returns at least `bytes` of seeded random N-Triples.
std::string RandomTriples(size_t bytes, unsigned seed = 1);

// These functions write one member for every `member_bytes` of `text`.
std::string CompressText(Compression compression, std::string_view text,
                         size_t member_bytes = SIZE_MAX);
std::string CompressBgzf(std::string_view text, size_t member_bytes);

struct NamedContent {
  std::string name;
  std::string content;
  bool operator==(const NamedContent&) const = default;
};
// `format` is "zip" or "pax". A name that ends in a slash is a directory.
std::string MakeArchive(const char* format, const std::vector<NamedContent>& entries);

// Reads in steps of `step` bytes.
std::string ReadAll(ByteSource& source, size_t step = 100'000);

// Returns the text of the input's only document. options.threads - 1 other threads call Help.
std::string ReadOnlyDocument(const std::string& path, const DocumentOpenOptions& options,
                             size_t step = 100'000);

// Returns the message of the Error that reading all of `path` throws, or "" if there is none.
std::string ReadErrorOf(const std::string& path, const DocumentOpenOptions& options);

// An unnamed pipe that holds `content`. Requires: `content` fits in the pipe's buffer.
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
