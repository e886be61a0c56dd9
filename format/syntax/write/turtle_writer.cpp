// Turtle, TriG and N3. What ends a statement depends on the next one, so the next one writes it.

#include <array>

#include "format/rdf/characters.h"
#include "format/rdf/term.h"
#include "format/rdf/utf8.h"
#include "format/rdf/vocabulary.h"
#include "format/syntax/write/namespaces.h"
#include "format/syntax/write/writers.h"

namespace ingot {
namespace {

bool IsUsablePrefix(const Prefix& prefix) {
  const std::string_view name = prefix.name;
  // Serd 0.30 takes the start of "true:a" for a boolean.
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

// Only names that need no backslash, since the whole IRI is easier to read than those.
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

bool TakeOneOf(std::string_view& text, char a, char b) {
  if (text.empty() || (text[0] != a && text[0] != b)) return false;
  text.remove_prefix(1);
  return true;
}

bool TakeDigits(std::string_view& text) {
  const size_t size = text.size();
  while (!text.empty() && IsAsciiDigit(text[0])) text.remove_prefix(1);
  return text.size() < size;
}

// Whether `text` without quotes is read as just this literal. Readers disagree about "1.", ".5" and
// "1.e0", and rdflib drops the start of "+1" and "01".
bool IsBare(std::string_view text, std::string_view datatype) {
  if (text == "true" || text == "false") return datatype == xsd::kBoolean;
  if (text == "-0") return false;
  if (text.starts_with('-')) text.remove_prefix(1);
  if (text.size() > 1 && text[0] == '0' && IsAsciiDigit(text[1])) return false;
  if (!TakeDigits(text)) return false;
  if (text.empty()) return datatype == xsd::kInteger;
  if (TakeOneOf(text, '.', '.') && !TakeDigits(text)) return false;
  if (text.empty()) return datatype == xsd::kDecimal;
  if (!TakeOneOf(text, 'e', 'E')) return false;
  TakeOneOf(text, '+', '-');
  return TakeDigits(text) && text.empty() && datatype == xsd::kDouble;
}

class TurtleWriter final : public Writer {
 public:
  TurtleWriter(Syntax syntax, const std::vector<Prefix>& prefixes)
      : syntax_(syntax), namespaces_(prefixes, IsUsablePrefix) {}

  void Header(std::string& out) const override {
    for (const Prefix& prefix : namespaces_.declared()) {
      out.append("@prefix ").append(prefix.name).append(": <").append(prefix.iri).append("> .\n");
    }
    if (!namespaces_.declared().empty()) out += '\n';
  }

  void Slice(const Statement* before, std::span<const Statement> statements,
             std::string& out) const override {
    for (const Statement& statement : statements) {
      if (before == nullptr || before->graph != statement.graph) {
        Footer(before, out);
        if (before != nullptr) out += '\n';
        OpenGraph(statement, out);
        OpenSubject(statement, out);
      } else if (before->subject != statement.subject) {
        out += " .\n\n";
        OpenSubject(statement, out);
      } else if (before->predicate != statement.predicate) {
        out += statement.graph.empty() ? " ;\n    " : " ;\n        ";
        Predicate(statement.predicate, out);
      } else {
        out += statement.graph.empty() ? " ,\n        " : " ,\n            ";
      }
      Object(statement.object, out);
      before = &statement;
    }
  }

  void Footer(const Statement* last, std::string& out) const override {
    if (last != nullptr) out += last->graph.empty() ? " .\n" : " .\n}\n";
  }

 private:
  void OpenGraph(const Statement& statement, std::string& out) const {
    if (syntax_ != Syntax::kTriG) RequireDefaultGraph(syntax_, statement);
    if (statement.graph.empty()) return;
    Resource(statement.graph, out);
    out += " {\n";
  }

  void OpenSubject(const Statement& statement, std::string& out) const {
    if (!statement.graph.empty()) out += "    ";
    Resource(statement.subject, out);
    out += ' ';
    Predicate(statement.predicate, out);
  }

  void Predicate(std::string_view term, std::string& out) const {
    if (term == rdf::kType) {
      out += 'a';
    } else {
      Resource(term, out);
    }
    out += ' ';
  }

  void Object(std::string_view term, std::string& out) const {
    size_t depth = 0;
    for (; KindOf(term) == TermKind::kTripleTerm; ++depth) {
      if (syntax_ == Syntax::kN3) CannotHold(syntax_, "a triple term", term);
      const Statement inner = SplitTripleTerm(term);
      out += "<<( ";
      OpenSubject(inner, out);
      term = inner.object;
    }
    if (KindOf(term) == TermKind::kLiteral) {
      Literal(term, out);
    } else {
      Resource(term, out);
    }
    for (; depth > 0; --depth) out += " )>>";
  }

  void Literal(std::string_view term, std::string& out) const {
    const LiteralParts parts = SplitLiteral(term);
    if (syntax_ == Syntax::kN3 && !parts.direction.empty()) {
      CannotHold(syntax_, "a base direction", term);
    }
    if (parts.datatype.empty()) {
      out += term;
    } else if (IsBare(parts.escaped, parts.datatype)) {
      out += parts.escaped;
    } else {
      out += term.substr(0, term.size() - parts.datatype.size());
      Resource(parts.datatype, out);
    }
  }

  void Resource(std::string_view term, std::string& out) const {
    const Prefix* prefix = term[0] == '<' ? namespaces_.Find(IriOf(term), IsLocalName) : nullptr;
    if (prefix == nullptr) {
      out += term;
      return;
    }
    out += prefix->name;
    out += ':';
    out += IriOf(term).substr(prefix->iri.size());
  }

  Syntax syntax_;
  Namespaces namespaces_;
};

}  // namespace

std::unique_ptr<Writer> MakeTurtleWriter(Syntax syntax, const std::vector<Prefix>& prefixes) {
  return std::make_unique<TurtleWriter>(syntax, prefixes);
}

}  // namespace ingot
