#include "tools/analysis/output/text_writer.h"

#include "base/units.h"
#include "format/rdf/term.h"
#include "format/rdf/utf8.h"

namespace ingot::analysis {

void TextWriter::AddRaw(std::string_view text) {
  constexpr size_t kFlushBytes = 64 * kKiB;
  buffer_ += text;
  if (buffer_.size() >= kFlushBytes) Flush();
}

void TextWriter::Flush() {
  sink_(buffer_);
  buffer_.clear();
}

std::string EscapeXml(std::string_view text) {
  const std::string printable = Printable(text);
  std::string escaped;
  for (std::string_view rest = printable; !rest.empty();) {
    const auto [code, size] = DecodeUtf8(rest);
    if (code == '&' || code == '<' || code == '>' || code == '"') {
      escaped += code == '&' ? "&amp;" : code == '<' ? "&lt;" : code == '>' ? "&gt;" : "&quot;";
    } else if (code == 0xFFFE || code == 0xFFFF) {
      escaped += fmt::format("\\u{:04X}", static_cast<uint32_t>(code));
    } else {
      escaped += rest.substr(0, size);
    }
    rest.remove_prefix(size);
  }
  return escaped;
}

std::string QuoteString(std::string_view text) {
  std::string literal;
  AppendLiteral(literal, text);
  return literal;
}

}  // namespace ingot::analysis
