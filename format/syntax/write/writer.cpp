#include "format/syntax/writer.h"

#include <fmt/core.h>

#include "base/error.h"
#include "format/syntax/quote.h"
#include "format/syntax/write/writers.h"

namespace ingot {

void CannotHold(Syntax syntax, std::string_view what, std::string_view term) {
  throw Error(fmt::format("{} can't hold {}: {}\n  N-Quads (.nq) and TriG (.trig) hold everything.",
                          SyntaxTitle(syntax), what, Shortened(term)));
}

std::unique_ptr<Writer> MakeWriter(Syntax syntax, const std::vector<Prefix>& prefixes) {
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
  const std::unique_ptr<Writer> writer = MakeWriter(syntax, prefixes);
  std::string out;
  writer->Header(out);
  writer->Slice(nullptr, statements, out);
  writer->Footer(statements.empty() ? nullptr : &statements.back(), out);
  return out;
}

}  // namespace ingot
