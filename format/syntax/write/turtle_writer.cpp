// Writes Turtle, TriG and N3. The punctuation after a statement depends on the next statement, so
// it is written with the next one.

#include <array>

#include "format/rdf/characters.h"
#include "format/rdf/term.h"
#include "format/rdf/utf8.h"
#include "format/rdf/vocabulary.h"
#include "format/syntax/write/prefix_table.h"
#include "format/syntax/write/writers.h"

namespace ingot {
namespace {

bool IsUsablePrefix(const Prefix& prefix) {
  const std::string_view name = prefix.name;
  // Serd 0.30 misreads the start of "true:a" as a boolean.
  for (const std::string_view word : {"true", "false"}) {
    if (name == word || (name.starts_with(word) && !IsAsciiLetter(name[word.size()]))) return false;
  }
  return name.empty() || (IsBlankLabel(name) && IsNameBase(DecodeUtf8(name).code));
}

constexpr std::array<bool, 256> kPlainInName = [] {
  std::array<bool, 256> table{};
  for (char32_t c = 0; c < 0x80; ++c) table[c] = IsNameCharacter(c);
  return table;
}();

// Accepts only names that need no backslash, because the full IRI is more readable than escapes.
bool IsLocalName(std::string_view name) {
  if (name.empty()) return true;
  if (name[0] == '-' || name[0] == '.' || name.back() == '.') return false;
  for (size_t at = 0; at < name.size();) {
    if (kPlainInName[static_cast<uint8_t>(name[at])] || name[at] == '.') {
      ++at;
    } else if (name[at] == '%') {
      if (name.size() - at < 3 || HexDigitValue(name[at + 1]) < 0) return false;
      if (HexDigitValue(name[at + 2]) < 0) return false;
      at += 3;
    } else {
      const auto [code, size] = DecodeUtf8(name.substr(at));
      if (!(at == 0 ? IsLabelStart(code) : IsNameCharacter(code))) return false;
      at += size;
    }
  }
  return true;
}

bool ConsumeOneOf(std::string_view& text, char a, char b) {
  if (text.empty() || (text[0] != a && text[0] != b)) return false;
  text.remove_prefix(1);
  return true;
}

bool ConsumeDigits(std::string_view& text) {
  const size_t size = text.size();
  while (!text.empty() && IsAsciiDigit(text[0])) text.remove_prefix(1);
  return text.size() < size;
}

// Returns whether `text` without quotes is read back as exactly this literal. Parsers disagree
// about "1.", ".5" and "1.e0", and rdflib drops the first character of "+1" and "01".
bool CanOmitQuotes(std::string_view text, std::string_view datatype) {
  if (text == "true" || text == "false") return datatype == xsd::kBoolean;
  if (text == "-0") return false;
  if (text.starts_with('-')) text.remove_prefix(1);
  if (text.size() > 1 && text[0] == '0' && IsAsciiDigit(text[1])) return false;
  if (!ConsumeDigits(text)) return false;
  if (text.empty()) return datatype == xsd::kInteger;
  if (ConsumeOneOf(text, '.', '.') && !ConsumeDigits(text)) return false;
  if (text.empty()) return datatype == xsd::kDecimal;
  if (!ConsumeOneOf(text, 'e', 'E')) return false;
  ConsumeOneOf(text, '+', '-');
  return ConsumeDigits(text) && text.empty() && datatype == xsd::kDouble;
}

class TurtleWriter final : public RdfWriter {
 public:
  TurtleWriter(Syntax syntax, const std::vector<Prefix>& prefixes)
      : syntax_(syntax), prefixes_(prefixes, IsUsablePrefix) {}

  void WriteHeader(std::string& out) const override {
    for (const Prefix& prefix : prefixes_.declared()) {
      out.append("@prefix ").append(prefix.name).append(": <").append(prefix.iri).append("> .\n");
    }
    if (!prefixes_.declared().empty()) out += '\n';
  }

  void WriteStatements(const Statement* before, std::span<const Statement> statements,
                       std::string& out) const override {
    for (const Statement& statement : statements) {
      if (before == nullptr || before->graph != statement.graph) {
        WriteFooter(before, out);
        if (before != nullptr) out += '\n';
        OpenGraph(statement, out);
        OpenSubject(statement, out);
      } else if (before->subject != statement.subject) {
        out += " .\n\n";
        OpenSubject(statement, out);
      } else if (before->predicate != statement.predicate) {
        out += statement.graph.empty() ? " ;\n    " : " ;\n        ";
        WritePredicate(statement.predicate, out);
      } else {
        out += statement.graph.empty() ? " ,\n        " : " ,\n            ";
      }
      WriteObject(statement.object, out);
      before = &statement;
    }
  }

  void WriteFooter(const Statement* last, std::string& out) const override {
    if (last != nullptr) out += last->graph.empty() ? " .\n" : " .\n}\n";
  }

 private:
  void OpenGraph(const Statement& statement, std::string& out) const {
    if (syntax_ != Syntax::kTriG) RequireDefaultGraph(syntax_, statement);
    if (statement.graph.empty()) return;
    WriteResource(statement.graph, out);
    out += " {\n";
  }

  void OpenSubject(const Statement& statement, std::string& out) const {
    if (!statement.graph.empty()) out += "    ";
    WriteResource(statement.subject, out);
    out += ' ';
    WritePredicate(statement.predicate, out);
  }

  void WritePredicate(std::string_view term, std::string& out) const {
    if (term == rdf::kType) {
      out += 'a';
    } else {
      WriteResource(term, out);
    }
    out += ' ';
  }

  void WriteObject(std::string_view term, std::string& out) const {
    size_t depth = 0;
    for (; KindOf(term) == TermKind::kTripleTerm; ++depth) {
      if (syntax_ == Syntax::kN3) ThrowUnrepresentable(syntax_, "a triple term", term);
      const Statement inner = SplitTripleTerm(term);
      out += "<<( ";
      OpenSubject(inner, out);
      term = inner.object;
    }
    if (KindOf(term) == TermKind::kLiteral) {
      WriteLiteral(term, out);
    } else {
      WriteResource(term, out);
    }
    for (; depth > 0; --depth) out += " )>>";
  }

  void WriteLiteral(std::string_view term, std::string& out) const {
    const LiteralParts parts = SplitLiteral(term);
    if (syntax_ == Syntax::kN3 && !parts.direction.empty()) {
      ThrowUnrepresentable(syntax_, "a base direction", term);
    }
    if (parts.datatype.empty()) {
      out += term;
    } else if (CanOmitQuotes(parts.escaped, parts.datatype)) {
      out += parts.escaped;
    } else {
      out += term.substr(0, term.size() - parts.datatype.size());
      WriteResource(parts.datatype, out);
    }
  }

  void WriteResource(std::string_view term, std::string& out) const {
    const Prefix* prefix = term[0] == '<' ? prefixes_.Find(IriOf(term), IsLocalName) : nullptr;
    if (prefix == nullptr) {
      out += term;
      return;
    }
    out += prefix->name;
    out += ':';
    out += IriOf(term).substr(prefix->iri.size());
  }

  Syntax syntax_;
  PrefixTable prefixes_;
};

}  // namespace

bool IsTurtlePrefix(const Prefix& prefix) {
  return !PrefixTable({prefix}, IsUsablePrefix).declared().empty();
}

bool IsTurtleLocalName(std::string_view name) { return IsLocalName(name); }

std::unique_ptr<RdfWriter> MakeTurtleWriter(Syntax syntax, const std::vector<Prefix>& prefixes) {
  return std::make_unique<TurtleWriter>(syntax, prefixes);
}

}  // namespace ingot
