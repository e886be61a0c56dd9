#pragma once

// Opens an input as a sequence of documents: the file itself, or the members of an archive. This is
// the only place that detects compression, archives, character encodings and RDF syntaxes.

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "base/byte_stream.h"
#include "base/error.h"
#include "base/file_system.h"
#include "format/rdf/syntax.h"

namespace ingot {

struct DocumentOpenOptions {
  std::optional<Syntax> syntax;  // --format
  std::string encoding;          // --encoding, or empty.
  // The number of threads that may call ReadAheadStep. This and `memory_bytes` size read-ahead.
  size_t threads = 1;
  // The limit for all buffers and decompressors of this input.
  uint64_t memory_bytes = 0;
};

// A decompressor's window exceeds DocumentOpenOptions::memory_bytes. The loader converts this to an
// error that names the required --memory. DocumentIterator::Next throws it, and so does Read on a
// document's text when it reaches a later member of a compressed file.
class WindowTooLargeError : public Error {
 public:
  explicit WindowTooLargeError(uint64_t required_bytes);

  // A value of DocumentOpenOptions::memory_bytes that is sufficient.
  uint64_t required_bytes() const { return required_bytes_; }

 private:
  uint64_t required_bytes_;
};

// One RDF file, after decompression and transcoding.
struct InputDocument {
  std::string name;  // For messages: "dump.zip/part/1.nt".
  std::string iri;   // Empty for standard input and pipes without a name.
  Syntax syntax = Syntax::kNQuads;

  // If the document is not RDF that Ingot can read, this message says what it appears to be, such
  // as an HTML page. Such a document has no `text`, and --on-error skip-file skips it.
  std::string not_rdf_reason;
  // Whether the content looks like RDF, regardless of the file name.
  bool looks_like_rdf = false;

  // The content as UTF-8 without a byte order mark, even if an XML declaration in it names another
  // encoding. BinaryRDF is not converted. Bytes that are invalid in the source encoding become
  // 0xFF, so that the parser reports their position. If the input is truncated or damaged, Read
  // throws an Error that names it, at the latest before it would report the end.
  std::shared_ptr<ByteSource> text;

  // Set if `text` is exactly the bytes of this file from `text_offset` on. Several threads can then
  // read different ranges at once.
  std::shared_ptr<const File> plain_file;
  uint64_t text_offset = 0;
};

// Iterates over the documents of one input. Only ReadAheadStep and bytes_read are thread-safe.
class DocumentIterator {
 public:
  virtual ~DocumentIterator() = default;

  // Returns the next document, or nullopt at the end. The first call opens the input. Each call
  // invalidates the previous document's `text`, but not its `plain_file`, and reads the rest of a
  // compressed document to detect damage. Throws Error, including WindowTooLargeError.
  virtual std::optional<InputDocument> Next() = 0;

  // Returns whether the input can have more than one document. Requires: Next was called.
  virtual bool IsArchive() const = 0;
  // The number of archive members that were ignored so far because they are hidden or not RDF.
  virtual uint64_t ignored_members() const = 0;

  // Like ByteSource::ReadAheadStep, but for all layers of the input.
  virtual bool ReadAheadStep() = 0;
  // The read position in the input file, for progress reports.
  virtual uint64_t bytes_read() const = 0;
};

// `path` is a file, a pipe or "-".
std::unique_ptr<DocumentIterator> OpenDocuments(FileSystem& files, const std::string& path,
                                                const DocumentOpenOptions& options);

// Throws UsageError unless `name` is an encoding that can be read.
void CheckEncoding(const std::string& name);

}  // namespace ingot
