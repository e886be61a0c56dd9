#include "tests/format/stream/test_inputs.h"

#include <archive.h>
#include <archive_entry.h>
#include <fmt/core.h>
#include <unistd.h>

#include <atomic>
#include <clocale>
#include <list>
#include <random>

#include "base/error.h"
#include "base/thread.h"

namespace ingot {
namespace {

// Threads that call Help until this object is destroyed.
class HelperThreads {
 public:
  HelperThreads(DocumentIterator& documents, size_t count) {
    while (threads_.size() < count) {
      threads_.emplace_back([this, &documents] {
        while (!stop_) {
          if (!documents.ReadAheadStep()) usleep(50);
        }
      });
    }
  }
  ~HelperThreads() { stop_ = true; }

 private:
  std::atomic<bool> stop_ = false;
  std::list<Thread> threads_;
};

}  // namespace

std::string RandomTriples(size_t bytes, unsigned seed) {
  std::minstd_rand random(seed);
  std::string text;
  while (text.size() < bytes) {
    const uint64_t number = random();
    text += fmt::format("<urn:s{}> <urn:p{}> \"{}{:{}}\" .\n", number % 1000, number % 7, number,
                        "", number % 97 == 0 ? 300 : number % 7);
  }
  return text;
}

std::string CompressText(Compression compression, std::string_view text, size_t member_bytes) {
  Compressor compressor(compression);
  std::string compressed;
  do {
    compressed += compressor.Compress(text.substr(0, member_bytes));
    text.remove_prefix(std::min(text.size(), member_bytes));
  } while (!text.empty());
  return compressed;
}

std::string CompressBgzf(std::string_view text, size_t member_bytes) {
  std::string compressed;
  for (bool last = false; !last; text.remove_prefix(std::min(text.size(), member_bytes))) {
    last = text.empty();
    std::string member = CompressText(Compression::kGzip, text.substr(0, member_bytes));
    const size_t size = member.size() + 8 - 1;
    member[3] = 4;
    member.insert(10,
                  {6, 0, 'B', 'C', 2, 0, static_cast<char>(size), static_cast<char>(size >> 8)});
    compressed += member;
  }
  return compressed;
}

std::string MakeArchive(const char* format, const std::vector<NamedContent>& entries) {
  const locale_t utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
  const locale_t previous = uselocale(utf8);
  std::string compressed;
  archive* writer = archive_write_new();
  archive_write_set_format_by_name(writer, format);
  archive_write_set_bytes_in_last_block(writer, 1);
  const auto append = [](archive*, void* to, const void* bytes, size_t size) {
    static_cast<std::string*>(to)->append(static_cast<const char*>(bytes), size);
    return static_cast<la_ssize_t>(size);
  };
  CHECK(archive_write_open(writer, &compressed, nullptr, append, nullptr) == ARCHIVE_OK);
  for (const NamedContent& entry : entries) {
    archive_entry* header = archive_entry_new();
    archive_entry_set_pathname(header, entry.name.c_str());
    archive_entry_set_filetype(header, entry.name.ends_with('/') ? AE_IFDIR : AE_IFREG);
    archive_entry_set_size(header, std::ssize(entry.content));
    CHECK(archive_write_header(writer, header) == ARCHIVE_OK);
    archive_write_data(writer, entry.content.data(), entry.content.size());
    archive_entry_free(header);
  }
  archive_write_free(writer);
  uselocale(previous);
  freelocale(utf8);
  return compressed;
}

std::string ReadAll(ByteSource& source, size_t step) {
  std::string text;
  std::string buffer(step, '\0');
  for (size_t size = step; size == step;) {
    size = source.Read(buffer);
    text.append(buffer, 0, size);
  }
  return text;
}

std::string ReadOnlyDocument(const std::string& path, const DocumentOpenOptions& options,
                             size_t step) {
  const auto documents = OpenDocuments(LocalFileSystem(), path, options);
  const HelperThreads helpers(*documents, options.threads - 1);
  const InputDocument document =
      documents->Next().value_or(InputDocument{.not_rdf_reason = "no document"});
  const std::string text = document.text ? ReadAll(*document.text, step) : document.not_rdf_reason;
  return documents->Next() ? "more than one document" : text;
}

std::string ReadErrorOf(const std::string& path, const DocumentOpenOptions& options) {
  try {
    // The documents are not read, as when they are skipped after a syntax error.
    const auto documents = OpenDocuments(LocalFileSystem(), path, options);
    while (documents->Next()) {
    }
    return "";
  } catch (const WindowTooLargeError&) {
    throw;  // Lack of memory must not be mistaken for the damage that a test expects.
  } catch (const Error& error) {
    return error.what();
  }
}

FilledPipe::FilledPipe(std::string_view content) {
  int ends[2];
  CHECK(pipe(ends) == 0);
  CHECK(write(ends[1], content.data(), content.size()) == std::ssize(content));
  close(ends[1]);
  descriptor_ = ends[0];
}

FilledPipe::~FilledPipe() { close(descriptor_); }

}  // namespace ingot
