// Writes BinaryRDF version 2. Three fixed value ids refer to the current subject, predicate and
// graph, so a range of statements depends only on the statement before it.

#include "format/rdf/term.h"
#include "format/syntax/binary/markers.h"
#include "format/syntax/write/prefix_table.h"
#include "format/syntax/write/writers.h"

namespace ingot {
namespace {

using brf::Record;
using brf::Value;

enum class Id : char { kSubject, kPredicate, kGraph };

template <typename... Markers>
void Put(std::string& out, Markers... markers) {
  (out.push_back(static_cast<char>(markers)), ...);
}

void PutString(std::string& out, std::string_view text) {
  size_t size = text.size();
  for (; size >= 0x80; size >>= 7) Put(out, size | 0x80);
  Put(out, size);
  out += text;
}

void PutResource(std::string& out, std::string_view term) {
  const bool iri = KindOf(term) == TermKind::kIri;
  Put(out, iri ? Value::kIri : Value::kBlankNode);
  PutString(out, iri ? IriOf(term) : term.substr(2));
}

void PutObject(std::string& out, std::string_view term, std::string& scratch) {
  while (KindOf(term) == TermKind::kTripleTerm) {
    const Statement inner = SplitTripleTerm(term);
    Put(out, Value::kTriple);
    PutResource(out, inner.subject);
    PutResource(out, inner.predicate);
    term = inner.object;
  }
  if (KindOf(term) != TermKind::kLiteral) return PutResource(out, term);

  const LiteralParts parts = SplitLiteral(term);
  if (!parts.direction.empty()) ThrowUnrepresentable(Syntax::kBinaryRdf, "a base direction", term);
  Put(out, !parts.language.empty()   ? Value::kLanguageLiteral
           : !parts.datatype.empty() ? Value::kTypedLiteral
                                     : Value::kPlainLiteral);
  scratch.clear();
  AppendUnescaped(scratch, parts.escaped);
  PutString(out, scratch);
  if (!parts.language.empty()) PutString(out, parts.language);
  if (!parts.datatype.empty()) PutString(out, IriOf(parts.datatype));
}

void DeclareIfNew(std::string& out, Id id, std::string_view term, std::string_view before) {
  if (term == before || term.empty()) return;
  Put(out, Record::kDeclaration, id);
  PutResource(out, term);
}

class BinaryWriter final : public RdfWriter {
 public:
  explicit BinaryWriter(const std::vector<Prefix>& prefixes)
      : prefixes_(prefixes, [](const Prefix&) { return true; }) {}

  void WriteHeader(std::string& out) const override {
    out += brf::kMagic;
    Put(out, 0, 0, 0, 2);
    PutString(out, "UTF-8");
    for (const Prefix& prefix : prefixes_.declared()) {
      Put(out, Record::kNamespace);
      PutString(out, prefix.name);
      PutString(out, prefix.iri);
    }
  }

  void WriteStatements(const Statement* before, std::span<const Statement> statements,
                       std::string& out) const override {
    Statement previous = before == nullptr ? Statement() : *before;
    std::string scratch;
    for (const Statement& statement : statements) {
      DeclareIfNew(out, Id::kSubject, statement.subject, previous.subject);
      DeclareIfNew(out, Id::kPredicate, statement.predicate, previous.predicate);
      DeclareIfNew(out, Id::kGraph, statement.graph, previous.graph);
      Put(out, Record::kStatement, Value::kReference, Id::kSubject, Value::kReference,
          Id::kPredicate);
      PutObject(out, statement.object, scratch);
      if (statement.graph.empty()) {
        Put(out, Value::kNone);
      } else {
        Put(out, Value::kReference, Id::kGraph);
      }
      previous = statement;
    }
  }

  void WriteFooter(const Statement*, std::string& out) const override { Put(out, Record::kEnd); }

 private:
  PrefixTable prefixes_;
};

}  // namespace

std::unique_ptr<RdfWriter> MakeBinaryWriter(const std::vector<Prefix>& prefixes) {
  return std::make_unique<BinaryWriter>(prefixes);
}

}  // namespace ingot
