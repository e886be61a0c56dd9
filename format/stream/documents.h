#pragma once

// Opens an input as the documents it holds: one, or an archive's members. Compression, archive,
// encoding and syntax are recognised here and nowhere else.

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "base/byte_stream.h"
#include "base/file_system.h"
#include "format/rdf/syntax.h"

namespace ingot {

struct OpenOptions {
  std::optional<Syntax> syntax;  // --format
  std::string encoding;          // --encoding, or empty.
  // How many threads may call Help. Read-ahead is sized by this and by the memory.
  size_t threads = 1;
  // For this input's buffers and decompressors together.
  uint64_t memory_bytes = 0;
};

// A decompressor's window does not fit in OpenOptions::memory_bytes. The loader turns this into an
// error that names the --memory needed. Thrown by Next, and by Read for a later member.
struct WindowTooLarge {
  uint64_t memory_bytes;  // What would do.
};

struct Document {
  std::string name;  // For messages: "dump.zip/part/1.nt".
  std::string iri;   // Empty for standard input and pipes without a name.
  Syntax syntax = Syntax::kNQuads;

  // Not empty if this is no RDF that Ingot reads: says what it is instead, such as an HTML page.
  // It is a bad file, which the user may choose to skip, and has no `text`.
  std::string refusal;
  // Whether its content looks like RDF, whatever its name says.
  bool evident = false;

  // UTF-8 without a byte order mark; BinaryRDF as it is. Whatever an XML declaration in it says,
  // it is UTF-8 by now. Read throws Error, naming the input, for a truncated or damaged archive, at
  // the latest before it reports the end. Bytes that the encoding does not allow come out as 0xFF,
  // so that the parser locates them.
  std::shared_ptr<ByteSource> text;

  // Set if `text` is just the bytes of this file from `plain_offset` on, so that threads can read
  // its parts at once.
  std::shared_ptr<const File> plain;
  uint64_t plain_offset = 0;
};

// One thread at a time, but for the last two methods.
class Documents {
 public:
  virtual ~Documents() = default;

  // Ends the use of the previous document's `text`, however much of it was read, though not of its
  // `plain`; what is left of a compressed one is read, so that damage in it is still found. The
  // first call opens the input. Throws Error and WindowTooLarge.
  virtual std::optional<Document> Next() = 0;

  // Whether more than one document may come. Requires: Next was called.
  virtual bool IsArchive() const = 0;
  // Archive members passed over so far: hidden ones, and those with some other extension.
  virtual uint64_t passed_over() const = 0;

  // As ByteSource::Help, for the whole input. Thread-safe.
  virtual bool ReadAheadStep() = 0;
  // How far reading has come in the input file, for progress. Thread-safe.
  virtual uint64_t bytes_read() const = 0;
};

// `path` is a file, a pipe or "-".
std::unique_ptr<Documents> OpenDocuments(FileSystem& files, const std::string& path,
                                         const OpenOptions& options);

// Throws UsageError unless `name` is an encoding that can be read.
void CheckEncoding(const std::string& name);

}  // namespace ingot
