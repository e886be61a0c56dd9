#include "format/syntax/factories.h"

#include "base/error.h"
#include "format/syntax/binary/binary_reader.h"
#include "format/syntax/jsonld/factories.h"
#include "format/syntax/turtle/turtle_estimator.h"
#include "format/syntax/write/writers.h"
#include "format/syntax/xml/factories.h"

namespace ingot {

std::unique_ptr<StatementReader> MakeStatementReader(ByteSource& source,
                                                     const ReadOptions& options) {
  if (options.syntax == Syntax::kRdfXml) return xml::MakeRdfXmlReader(source, options);
  if (options.syntax == Syntax::kTriX) return xml::MakeTriXReader(source, options);
  if (options.syntax == Syntax::kBinaryRdf) return brf::MakeBinaryReader(source, options);
  CHECK(options.syntax == Syntax::kJsonLd);
  return jsonld::MakeJsonLdReader(source, options);
}

std::unique_ptr<MemoryEstimator> MakeMemoryEstimator(Syntax syntax, uint64_t expansion_bytes) {
  if (IsTurtleFamily(syntax)) return turtle::MakeTurtleEstimator(syntax, expansion_bytes);
  if (syntax == Syntax::kJsonLd) return jsonld::MakeJsonEstimator(expansion_bytes);
  return syntax == Syntax::kBinaryRdf ? nullptr : xml::MakeXmlEstimator(expansion_bytes);
}

std::unique_ptr<RdfWriter> MakeWriter(Syntax syntax, const std::vector<Prefix>& prefixes) {
  switch (syntax) {
    case Syntax::kNTriples:
    case Syntax::kNQuads:
      return MakeLineWriter(syntax);
    case Syntax::kTurtle:
    case Syntax::kTriG:
    case Syntax::kN3:
      return MakeTurtleWriter(syntax, prefixes);
    case Syntax::kRdfXml:
      return MakeRdfXmlWriter(prefixes);
    case Syntax::kTriX:
      return MakeTriXWriter();
    case Syntax::kBinaryRdf:
      return MakeBinaryWriter(prefixes);
    case Syntax::kJsonLd:
      break;
  }
  return MakeJsonLdWriter();
}

std::string WriteDocument(Syntax syntax, std::span<const Statement> statements,
                          const std::vector<Prefix>& prefixes) {
  const std::unique_ptr<RdfWriter> writer = MakeWriter(syntax, prefixes);
  std::string out;
  writer->WriteHeader(out);
  writer->WriteStatements(nullptr, statements, out);
  writer->WriteFooter(statements.empty() ? nullptr : &statements.back(), out);
  return out;
}

}  // namespace ingot
