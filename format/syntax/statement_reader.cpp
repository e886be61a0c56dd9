#include "format/syntax/statement_reader.h"

#include "base/error.h"
#include "format/syntax/readers.h"

namespace ingot {

bool CollectingReader::Next(Batch& batch) {
  out_.Begin(batch);
  try {
    try {
      return Fill();
    } catch (BadInput& fault) {
      fault.fatal = true;
      out_.Report(std::move(fault), Place());
    }
  } catch (const EndOfReading&) {
  } catch (TooLargeForMemory& too_large) {
    if (too_large.line == 0) too_large.line = Place().position.line;
    const DocumentMemory& memory = out_.memory();
    const uint64_t statement =
        std::max(too_large.bytes, memory.reserved(Held::kStatement) / kCopiesOfReaderStatement);
    const uint64_t held = std::max(too_large.need.held_bytes, memory.bytes_beside_statement());
    too_large.need = EstimateRest();
    too_large.need.held_bytes += held;
    // The other terms of the statement need room too.
    too_large.need.Include({.reader_statement_bytes = statement + statement / 8});
    throw;
  }
  return false;
}

std::unique_ptr<StatementReader> MakeStatementReader(ByteSource& source,
                                                     const ReadOptions& options) {
  if (options.syntax == Syntax::kRdfXml) return MakeRdfXmlReader(source, options);
  if (options.syntax == Syntax::kTriX) return MakeTriXReader(source, options);
  if (options.syntax == Syntax::kBinaryRdf) return MakeBinaryReader(source, options);
  CHECK(options.syntax == Syntax::kJsonLd);
  return MakeJsonLdReader(source, options);
}

}  // namespace ingot
