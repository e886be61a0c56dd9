// Compression, archives, encodings and recognition. What is decompressed in pieces must equal what
// the libraries give as a stream. Seed it with small compressed files and archives.

#include "base/error.h"
#include "base/units.h"
#include "format/stream/documents.h"
#include "tests/support/folders.h"

namespace ingot {
namespace {

constexpr size_t kMostTextBytes = kMiB;

// Empty if the input is refused, or holds too much.
std::optional<std::string> ReadTexts(const std::string& path, const DocumentOpenOptions& options) {
  std::string texts;
  try {
    const auto documents = OpenDocuments(LocalFileSystem(), path, options);
    while (const std::optional<InputDocument> document = documents->Next()) {
      if (!document->text) continue;
      char buffer[10'000];
      while (const size_t size = document->text->Read(buffer)) {
        if (texts.append(buffer, size).size() > kMostTextBytes) return std::nullopt;
      }
    }
  } catch (const Error&) {
    return std::nullopt;
  }
  return texts;
}

void Fuzz(std::string_view bytes) {
  static const TestFolder folder;
  const std::string path = folder.Write("input", bytes);
  const auto streamed = ReadTexts(path, {.threads = 1, .memory_bytes = 5 * kMiB});
  const auto in_pieces = ReadTexts(path, {.threads = 2, .memory_bytes = 40 * kMiB});
  CHECK(!streamed || !in_pieces || streamed == in_pieces);
}

}  // namespace
}  // namespace ingot

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  ingot::Fuzz({reinterpret_cast<const char*>(data), size});
  return 0;
}
