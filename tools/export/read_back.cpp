#include "tools/export/read_back.h"

#include <fmt/core.h>
#include <serd/serd.h>

#include <algorithm>
#include <cstdio>
#include <map>

#include "base/hash.h"
#include "base/machine.h"
#include "format/rdf/characters.h"
#include "format/rdf/term.h"
#include "format/stream/documents.h"

namespace ingot {
namespace {

constexpr size_t kPageBytes = 64 * kKiB;
// Serd keeps some memory for every quad, so N-Quads get a new reader after this much.
constexpr size_t kLinesBytes = 256 * kKiB;

uint64_t HashTerm(std::string_view term, uint64_t seed) {
  // In Turtle, Serd turns "_:b1" into "_:B1", to keep the first for labels of its own.
  const bool renamed = term.starts_with("_:b") || term.starts_with("_:B");
  return renamed && term.size() > 3 && IsAsciiDigit(term[3]) ? Checksum(term.substr(3), ~seed)
                                                             : Checksum(term, seed);
}

std::string_view TextOf(const SerdNode* node) {
  if (node == nullptr || node->buf == nullptr) return {};
  return {reinterpret_cast<const char*>(node->buf), node->n_bytes};
}

// Takes the digest of what Serd reads. No exception may pass through Serd, which is C.
class SerdDigest {
 public:
  SerdDigest(Progress& progress, ByteSource& text) : progress_(progress), text_(text) {}

  void Read(Syntax syntax) {
    by_lines_ = syntax == Syntax::kNQuads;
    const SerdSyntax serd_syntax = by_lines_                     ? SERD_NQUADS
                                   : syntax == Syntax::kNTriples ? SERD_NTRIPLES
                                   : syntax == Syntax::kTriG     ? SERD_TRIG
                                                                 : SERD_TURTLE;
    for (Refill(); !rest_.empty() && status_ <= SERD_FAILURE; Refill()) {
      const std::unique_ptr<SerdReader, decltype(&serd_reader_free)> reader(
          serd_reader_new(serd_syntax, this, nullptr, nullptr, OnPrefix, OnStatement, nullptr),
          serd_reader_free);
      serd_reader_set_strict(reader.get(), true);
      serd_reader_set_error_sink(reader.get(), OnError, this);
      served_ = 0;
      paused_ = false;
      const SerdStatus status = serd_reader_read_source(
          reader.get(), OnRead, [](void*) { return 0; }, this, nullptr, kPageBytes);
      if (failure_) std::rethrow_exception(failure_);
      if (status_ <= SERD_FAILURE) status_ = status;
      if (!by_lines_) break;
    }
  }

  const Digest& digest() const { return digest_; }
  SerdStatus status() const { return status_; }
  const std::string& complaint() const { return complaint_; }

 private:
  template <class Action>
  static SerdStatus Guarded(void* handle, Action action) {
    auto& self = *static_cast<SerdDigest*>(handle);
    try {
      if (!self.failure_) action(self);
    } catch (...) {
      self.failure_ = std::current_exception();
    }
    return self.failure_ ? SERD_ERR_UNKNOWN : SERD_SUCCESS;
  }

  static size_t OnRead(void* into, size_t, size_t size, void* handle) {
    size_t got = 0;
    Guarded(handle, [&](SerdDigest& self) { got = self.Serve({static_cast<char*>(into), size}); });
    return got;
  }

  static SerdStatus OnPrefix(void* handle, const SerdNode* name, const SerdNode* iri) {
    return Guarded(
        handle, [&](SerdDigest& self) { self.prefixes_[std::string(TextOf(name))] = TextOf(iri); });
  }

  static SerdStatus OnStatement(void* handle, SerdStatementFlags, const SerdNode* graph,
                                const SerdNode* subject, const SerdNode* predicate,
                                const SerdNode* object, const SerdNode* datatype,
                                const SerdNode* language) {
    return Guarded(handle, [&](SerdDigest& self) {
      self.digest_.Add(
          {self.Resource(subject, self.terms_[0]), self.Resource(predicate, self.terms_[1]),
           self.Object(object, datatype, language), self.Resource(graph, self.terms_[3])});
    });
  }

  static SerdStatus OnError(void* handle, const SerdError* error) {
    return Guarded(handle, [&](SerdDigest& self) {
      if (self.status_ > SERD_FAILURE) return;
      char message[200];
      // NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized): Serd started the list.
      std::vsnprintf(message, sizeof message, error->fmt, *error->args);
      self.status_ = error->status;
      self.complaint_ = message;
    });
  }

  void Refill() {
    if (!rest_.empty()) return;
    progress_.ThrowIfStopRequested();
    progress_.Advance(digest_.statements - reported_, digest_.statements - reported_);
    reported_ = digest_.statements;
    rest_ = {page_.data(), text_.Read(page_)};
  }

  // Fills `into`, unless the text ends, or this reader has had its share of lines.
  size_t Serve(std::span<char> into) {
    size_t got = 0;
    while (got < into.size() && !paused_ && (Refill(), !rest_.empty())) {
      std::string_view some = rest_.substr(0, into.size() - got);
      const size_t line_end = some.find('\n');
      paused_ = by_lines_ && served_ >= kLinesBytes && line_end != std::string_view::npos;
      if (paused_) some = some.substr(0, line_end + 1);
      got += some.copy(&into[got], some.size());
      served_ += some.size();
      rest_.remove_prefix(some.size());
    }
    return got;
  }

  std::string_view Resource(const SerdNode* node, std::string& term) const {
    const std::string_view text = TextOf(node);
    if (text.empty()) return {};
    if (node->type == SERD_BLANK) return term.assign("_:").append(text);
    if (node->type == SERD_URI) return term.assign("<").append(text).append(">");
    const size_t colon = text.find(':');
    const auto prefix = prefixes_.find(text.substr(0, colon));
    if (prefix == prefixes_.end()) return text;  // Which is no term, so the digests will differ.
    return term.assign("<").append(prefix->second).append(text.substr(colon + 1)).append(">");
  }

  std::string_view Object(const SerdNode* node, const SerdNode* datatype,
                          const SerdNode* language) {
    std::string& term = terms_[2];
    if (node->type != SERD_LITERAL) return Resource(node, term);
    term.clear();
    AppendLiteral(term, TextOf(node));
    if (!TextOf(language).empty()) term.append("@").append(TextOf(language));
    if (!TextOf(datatype).empty()) term.append("^^").append(Resource(datatype, datatype_));
    return term;
  }

  Progress& progress_;
  ByteSource& text_;
  std::string page_ = std::string(kPageBytes, '\0');
  std::string_view rest_;
  bool by_lines_ = false;
  bool paused_ = false;
  uint64_t served_ = 0;

  std::map<std::string, std::string, std::less<>> prefixes_;
  std::array<std::string, 4> terms_;
  std::string datatype_;
  Digest digest_;
  uint64_t reported_ = 0;
  SerdStatus status_ = SERD_SUCCESS;
  std::string complaint_;
  std::exception_ptr failure_;
};

}  // namespace

void Digest::Add(const Statement& statement) {
  uint64_t hash = 0;
  for (const std::string_view term :
       {statement.subject, statement.predicate, statement.object, statement.graph}) {
    hash = HashTerm(term, hash);
  }
  sum += hash;
  ++statements;
  const std::string_view object = statement.object;
  has_rdf12 = has_rdf12 || object.starts_with("<<") ||
              (object.starts_with('"') && (object.ends_with("--ltr") || object.ends_with("--rtl")));
}

Digest& Digest::operator+=(const Digest& other) {
  statements += other.statements;
  sum += other.sum;
  has_rdf12 = has_rdf12 || other.has_rdf12;
  return *this;
}

std::string ReadBack(Job& job, const std::string& path, Syntax syntax, const Digest& written) {
  if (!IsTurtleFamily(syntax)) return std::string(SyntaxTitle(syntax));
  if (written.has_rdf12) return "the triple terms and base directions of RDF 1.2";
  ReturnFreedMemory();
  job.progress().BeginPhase("verify", written.statements);
  const std::unique_ptr<DocumentIterator> documents =
      OpenDocuments(job.files(), path, {.syntax = syntax, .memory_bytes = job.memory() / 2});
  const std::optional<InputDocument> document = documents->Next();
  if (!document || !document->text) throw Error("the export does not read back as a document");
  SerdDigest serd(job.progress(), *document->text);
  serd.Read(syntax);
  if (serd.status() == SERD_ERR_ID_CLASH) return "blank nodes like _:b1 and _:B1 in one document";
  if (serd.status() > SERD_FAILURE) {
    throw Error(fmt::format("Serd refuses the export after {}: {}",
                            FormatCountOf(serd.digest().statements, "statement"), serd.complaint()));
  }
  if (serd.digest().statements != written.statements || serd.digest().sum != written.sum) {
    throw Error(fmt::format("Serd reads {} from the export, which are not the {} that were written",
                            FormatCountOf(serd.digest().statements, "statement"),
                            FormatCount(written.statements)));
  }
  return "";
}

}  // namespace ingot
