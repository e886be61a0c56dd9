// Writes canonical N-Triples and N-Quads. Terms are stored in that form, so they are only copied.

#include <cstring>

#include "format/syntax/write/writers.h"

namespace ingot {
namespace {

char* PutWithSpace(char* to, std::string_view term) {
  std::memcpy(to, term.data(), term.size());
  to[term.size()] = ' ';
  return to + term.size() + 1;
}

class LineWriter final : public RdfWriter {
 public:
  explicit LineWriter(Syntax syntax) : syntax_(syntax) {}

  void WriteHeader(std::string&) const override {}
  void WriteFooter(const Statement*, std::string&) const override {}

  void WriteStatements(const Statement*, std::span<const Statement> statements,
                       std::string& out) const override {
    const size_t start = out.size();
    out.resize(start + Measure(statements));
    char* to = out.data() + start;
    for (const Statement& statement : statements) {
      to = PutWithSpace(to, statement.subject);
      to = PutWithSpace(to, statement.predicate);
      to = PutWithSpace(to, statement.object);
      if (!statement.graph.empty()) to = PutWithSpace(to, statement.graph);
      *to++ = '.';
      *to++ = '\n';
    }
  }

 private:
  size_t Measure(std::span<const Statement> statements) const {
    size_t bytes = 0;
    for (const Statement& statement : statements) {
      if (syntax_ == Syntax::kNTriples) RequireDefaultGraph(syntax_, statement);
      bytes += statement.subject.size() + statement.predicate.size() + statement.object.size() + 5;
      if (!statement.graph.empty()) bytes += statement.graph.size() + 1;
    }
    return bytes;
  }

  Syntax syntax_;
};

}  // namespace

std::unique_ptr<RdfWriter> MakeLineWriter(Syntax syntax) {
  return std::make_unique<LineWriter>(syntax);
}

}  // namespace ingot
