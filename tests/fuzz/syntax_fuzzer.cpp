// RDF/XML, TriX, BinaryRDF and JSON-LD, and the writers. The first two bytes choose the syntaxes
// and the options. Run it with -dict=tests/fuzz/syntax.dict.

#include "base/error.h"
#include "format/syntax/factories.h"
#include "tests/fuzz/expect.h"
#include "tests/support/syntax/documents.h"

namespace ingot {
namespace {

void WriteAndReadBack(const ReadResult& reading, Syntax syntax) {
  ReadOptions options = OptionsFor(Syntax::kNQuads);
  const std::string text = reading.AsNQuads() + std::string(kTextPadding, ' ');
  const TextFragment piece{{text.data(), text.size() - kTextPadding}, 0, true};
  StatementBatch batch;
  options.batch_bytes = -1;
  TextParser().Parse(piece, TextState::AtStart(options), options, batch);
  std::string written;
  try {
    written = WriteDocument(syntax, batch.statements, reading.prefixes);
  } catch (const Error&) {
    return;
  }
  const ReadResult again = ReadDocument(written, OptionsFor(syntax));
  Expect(again.diagnostics.empty() && again.fixes.empty() &&
             WithoutLabels(again.statements) == WithoutLabels(reading.statements),
         "what is written is read back", written, again.Content());
}

void Fuzz(uint8_t syntaxes, uint8_t flags, std::string_view bytes) {
  constexpr Syntax kRead[] = {Syntax::kRdfXml, Syntax::kTriX, Syntax::kBinaryRdf, Syntax::kJsonLd};
  ReadOptions options = OptionsFor(kRead[syntaxes % 4]);
  options.keep_going = (flags & 3) != 0;
  options.lenient = (flags & 4) != 0;
  options.verify = (flags & 24) == 24;
  if ((flags & 96) == 96) options.base.clear();
  if ((flags & 128) != 0)
    options.find_context = [&](const std::string&) { return std::string(bytes); };
  const ReadResult whole = ReadDocument(bytes, options);
  const std::string content = whole.Content();
  if (content.size() > kMiB) return;  // The rest would only be slow.

  const std::string fault = CheckCanonicalNQuads(whole);
  Expect(fault.empty(), "what is read is canonical N-Quads", fault, content);

  options.batch_bytes = 1;
  const std::string in_steps = ReadDocument(bytes, options).Content();
  Expect(in_steps == content, "the size of batches changes nothing", in_steps, content);

  if (whole.statements.size() < 50) WriteAndReadBack(whole, static_cast<Syntax>(syntaxes / 4 % 9));
}

}  // namespace
}  // namespace ingot

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  if (size >= 2) ingot::Fuzz(data[0], data[1], {reinterpret_cast<const char*>(data) + 2, size - 2});
  return 0;
}
