// Any text is a query or a LocatedError. Where $INGOT_FUZZ_IMAGE names a small image, each query
// also runs on it, and must give only well-formed terms.

#include <cstdlib>

#include "format/rdf/utf8.h"
#include "tools/query/query.h"

namespace ingot {
namespace {

class CheckingSink final : public ResultSink {
 public:
  bool AddSolution(std::span<const std::string_view> terms) override {
    for (const std::string_view term : terms) {
      CHECK(IsValidUtf8(term) && term.find('\n') == std::string_view::npos);
    }
    return writer_->AddSolution(terms);
  }
  void Begin(const std::vector<std::string>& variables) override { writer_->Begin(variables); }

 private:
  std::unique_ptr<ResultSink> writer_ =
      MakeResultWriter(SolutionFormat::kTable, QueryForm::kSelect, {}, [](std::string_view) {});
};

void Try(std::string_view text) {
  static const char* const path = std::getenv("INGOT_FUZZ_IMAGE");
  try {
    const Query query = Query::Parse(text, {.base = "http://e/", .prefixes = {{"", "http://e/"}}});
    if (path == nullptr) return;
    static const Image image = Image::Open(LocalFileSystem(), path);
    MemoryAccount memory(64 << 20);
    CheckingSink sink;
    RunQuery(image, query, {.timeout_seconds = 0.5, .max_results = 100, .memory = &memory}, sink);
    CHECK(memory.available() == memory.limit());
  } catch (const LocatedError& error) {
    CHECK(IsValidUtf8(error.what()));
  } catch (const QueryTimeout&) {
  } catch (const QueryOutOfMemory&) {
  } catch (const QueryTooComplex&) {
  }
}

}  // namespace
}  // namespace ingot

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  ingot::Try({reinterpret_cast<const char*>(data), size});
  return 0;
}
