// Serializes solutions in the SPARQL Query Results CSV and TSV formats.

#include <fmt/core.h>

#include <algorithm>

#include "format/rdf/characters.h"
#include "format/rdf/term.h"
#include "format/rdf/vocabulary.h"
#include "tools/query/results/serializers.h"
#include "tools/query/value/number.h"

namespace ingot::sparql {
namespace {

// Whether a spreadsheet would evaluate a cell that contains `text` as a formula.
bool IsFormula(std::string_view text) {
  return !text.empty() && std::string_view("=+-@\t\r").find(text[0]) != std::string_view::npos &&
         text.find_first_not_of("0123456789+-.:TZ", 1) != std::string_view::npos &&
         !ParseNumber(text, NumberType::kDouble);
}

class CsvSerializer final : public SolutionSerializer {
 public:
  void AppendHeader(const std::vector<std::string>& variables, std::string& out) override {
    for (const std::string& name : variables) {
      out.append(&name == variables.data() ? "" : ",") += name;
    }
    out += "\r\n";
  }

  void AppendSolution(std::span<const std::string_view> terms, std::string& out) override {
    for (size_t i = 0; i < terms.size(); ++i) {
      if (i > 0) out += ',';
      if (!terms[i].empty()) AppendCell(terms[i], out);
    }
    out += "\r\n";
  }

 private:
  void AppendCell(std::string_view term, std::string& out) {
    text_.clear();
    if (KindOf(term) == TermKind::kLiteral) {
      AppendUnescaped(text_, SplitLiteral(term).escaped);
      if (IsFormula(text_)) text_.insert(0, 1, '\'');
    } else {
      text_ = KindOf(term) == TermKind::kIri ? IriOf(term) : term;
    }
    if (std::ranges::none_of(
            text_, [](char c) { return c == '"' || c == ',' || c == '\r' || c == '\n'; })) {
      out += text_;
      return;
    }
    out += '"';
    for (const char c : text_) out.append(c == '"' ? 2 : 1, c);
    out += '"';
  }

  std::string text_;
};

class TsvSerializer final : public SolutionSerializer {
 public:
  void AppendHeader(const std::vector<std::string>& variables, std::string& out) override {
    for (const std::string& name : variables) {
      out.append(&name == variables.data() ? "?" : "\t?") += name;
    }
    out += '\n';
  }

  void AppendSolution(std::span<const std::string_view> terms, std::string& out) override {
    for (size_t i = 0; i < terms.size(); ++i) {
      if (i > 0) out += '\t';
      const std::string_view term = terms[i];
      if (const std::string_view bare = BareLiteral(term); !bare.empty()) {
        out += bare;
      } else if (term.starts_with('"') && IsFormula(SplitLiteral(term).escaped)) {
        // A spreadsheet strips the quotes. The escape denotes the same term, but is not a formula.
        out.append(fmt::format("\"\\u{:04X}", int{term[1]})).append(term.substr(2));
      } else {
        out += term;
      }
    }
    out += '\n';
  }
};

}  // namespace

std::string_view BareLiteral(std::string_view term) {
  if (!term.starts_with('"') || !term.ends_with('>')) return {};
  const auto [text, language, direction, datatype] = SplitLiteral(term);
  if (datatype == xsd::kBoolean) return text == "true" || text == "false" ? text : "";
  const bool matches_turtle_grammar =
      datatype == xsd::kInteger ||
      (datatype == xsd::kDecimal && text.find('.') != std::string_view::npos) ||
      (datatype == xsd::kDouble && text.find_first_of("eE") != std::string_view::npos);
  return matches_turtle_grammar && ParseNumericLiteral(text, xsd::LocalName(datatype)) &&
                 IsAsciiDigit(text.back())
             ? text
             : "";
}

std::unique_ptr<SolutionSerializer> MakeCsvSerializer() {
  return std::make_unique<CsvSerializer>();
}
std::unique_ptr<SolutionSerializer> MakeTsvSerializer() {
  return std::make_unique<TsvSerializer>();
}

}  // namespace ingot::sparql
