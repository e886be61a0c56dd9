#include "format/syntax/write/writers.h"

#include <fmt/core.h>

#include "base/error.h"
#include "format/rdf/utf8.h"

namespace ingot {

void ThrowUnrepresentable(Syntax syntax, std::string_view what, std::string_view term) {
  throw Error(
      fmt::format("{} cannot represent {}: {}\n  Use N-Quads (.nq) or TriG (.trig), which can "
                  "represent any statement.",
                  SyntaxTitle(syntax), what, Shortened(term)));
}

}  // namespace ingot
