// The Turtle family. The first three bytes choose the syntax, the options and the split.
// Run it with -dict=tests/fuzz/text.dict.

#include "tests/fuzz/expect.h"
#include "tests/support/syntax/reading.h"

namespace ingot {
namespace {

void Fuzz(uint8_t syntax, uint8_t flags, uint8_t step, std::string_view text) {
  ReadOptions options = OptionsFor(static_cast<Syntax>(syntax % 5));
  options.keep_going = (flags & 3) != 0;
  options.lenient = (flags & 4) != 0;
  options.verify = (flags & 24) == 24;
  const ReadResult whole = ReadText(text, options);
  const std::string content = whole.Content();

  const std::string fault = CheckCanonicalNQuads(whole);
  Expect(fault.empty(), "what is read is canonical N-Quads", fault, content);

  if (options.lenient && whole.diagnostics.empty() && whole.fixes.empty()) {
    ReadOptions strict = options;
    strict.lenient = false;
    const std::string unmended = ReadText(text, strict).Content();
    Expect(unmended == content, "each mending is counted", unmended, content);
  }

  if ((flags & 32) != 0) options.batch_bytes = 1;
  // More than a few dozen pieces would only make the run slow.
  const size_t bytes = 1 + step % 64 + text.size() / 32;
  const FragmentPlan split{(flags & 64) != 0 ? PredictedBoundaries(bytes, text, options.syntax)
                                             : BoundariesEvery(bytes, text),
                           static_cast<size_t>(step / 64), (flags & 128) != 0};
  const std::string in_pieces = ReadText(text, options, split).Content();
  Expect(in_pieces == content, "the split changes nothing", in_pieces, content);
}

}  // namespace
}  // namespace ingot

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  if (size >= 3) {
    ingot::Fuzz(data[0], data[1], data[2], {reinterpret_cast<const char*>(data) + 3, size - 3});
  }
  return 0;
}
