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
