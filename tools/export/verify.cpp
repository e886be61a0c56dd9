#include "tools/export/verify.h"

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
// Serd retains some memory for every quad, so N-Quads get a new reader after this many bytes.
constexpr size_t kBytesPerReader = 256 * kKiB;

uint64_t HashTerm(std::string_view term, uint64_t seed) {
  // In Turtle, Serd renames "_:b1" to "_:B1", because it generates labels of the first form itself.
  const bool renamed = term.starts_with("_:b") || term.starts_with("_:B");
  return renamed && term.size() > 3 && IsAsciiDigit(term[3]) ? Checksum(term.substr(3), ~seed)
                                                             : Checksum(term, seed);
}

std::string_view TextOf(const SerdNode* node) {
  if (node == nullptr || node->buf == nullptr) return {};
  return {reinterpret_cast<const char*>(node->buf), node->n_bytes};
}

// Computes the digest of the statements that Serd reads. Serd is a C library, so the callbacks must
// not let exceptions escape.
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
      reader_bytes_ = 0;
      paused_ = false;
      const SerdStatus status = serd_reader_read_source(
          reader.get(), OnRead, [](void*) { return 0; }, this, nullptr, kPageBytes);
      if (exception_) std::rethrow_exception(exception_);
      if (status_ <= SERD_FAILURE) status_ = status;
      if (!by_lines_) break;
    }
  }

  const StatementDigest& digest() const { return digest_; }
  SerdStatus status() const { return status_; }
  const std::string& error_message() const { return error_message_; }

 private:
  template <class Action>
  static SerdStatus CatchExceptions(void* handle, Action action) {
    auto& self = *static_cast<SerdDigest*>(handle);
    try {
      if (!self.exception_) action(self);
    } catch (...) {
      self.exception_ = std::current_exception();
    }
    return self.exception_ ? SERD_ERR_UNKNOWN : SERD_SUCCESS;
  }

  static size_t OnRead(void* into, size_t, size_t size, void* handle) {
    size_t copied = 0;
    CatchExceptions(handle, [&](SerdDigest& self) {
      copied = self.CopyInput({static_cast<char*>(into), size});
    });
    return copied;
  }

  static SerdStatus OnPrefix(void* handle, const SerdNode* name, const SerdNode* iri) {
    return CatchExceptions(
        handle, [&](SerdDigest& self) { self.prefixes_[std::string(TextOf(name))] = TextOf(iri); });
  }

  static SerdStatus OnStatement(void* handle, SerdStatementFlags, const SerdNode* graph,
                                const SerdNode* subject, const SerdNode* predicate,
                                const SerdNode* object, const SerdNode* datatype,
                                const SerdNode* language) {
    return CatchExceptions(handle, [&](SerdDigest& self) {
      self.digest_.Add(
          {self.ResourceTerm(subject, self.terms_[0]), self.ResourceTerm(predicate, self.terms_[1]),
           self.ObjectTerm(object, datatype, language), self.ResourceTerm(graph, self.terms_[3])});
    });
  }

  static SerdStatus OnError(void* handle, const SerdError* error) {
    return CatchExceptions(handle, [&](SerdDigest& self) {
      if (self.status_ > SERD_FAILURE) return;
      char message[200];
      // NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized): Serd started the list.
      std::vsnprintf(message, sizeof message, error->fmt, *error->args);
      self.status_ = error->status;
      self.error_message_ = message;
    });
  }

  void Refill() {
    if (!rest_.empty()) return;
    progress_.ThrowIfStopRequested();
    progress_.Advance(digest_.statements - reported_, digest_.statements - reported_);
    reported_ = digest_.statements;
    rest_ = {page_.data(), text_.Read(page_)};
  }

  // Fills `into`, and returns the number of bytes. It stops early at the end of the text, or at the
  // first line end after kBytesPerReader.
  size_t CopyInput(std::span<char> into) {
    size_t copied = 0;
    while (copied < into.size() && !paused_ && (Refill(), !rest_.empty())) {
      std::string_view text = rest_.substr(0, into.size() - copied);
      const size_t line_end = text.find('\n');
      paused_ = by_lines_ && reader_bytes_ >= kBytesPerReader && line_end != std::string_view::npos;
      if (paused_) text = text.substr(0, line_end + 1);
      copied += text.copy(&into[copied], text.size());
      reader_bytes_ += text.size();
      rest_.remove_prefix(text.size());
    }
    return copied;
  }

  std::string_view ResourceTerm(const SerdNode* node, std::string& term) const {
    const std::string_view text = TextOf(node);
    if (text.empty()) return {};
    if (node->type == SERD_BLANK) return term.assign("_:").append(text);
    if (node->type == SERD_URI) return term.assign("<").append(text).append(">");
    const size_t colon = text.find(':');
    const auto prefix = prefixes_.find(text.substr(0, colon));
    // An undefined prefix yields an invalid term, so the digests will differ.
    if (prefix == prefixes_.end()) return text;
    return term.assign("<").append(prefix->second).append(text.substr(colon + 1)).append(">");
  }

  std::string_view ObjectTerm(const SerdNode* node, const SerdNode* datatype,
                              const SerdNode* language) {
    std::string& term = terms_[2];
    if (node->type != SERD_LITERAL) return ResourceTerm(node, term);
    term.clear();
    AppendLiteral(term, TextOf(node));
    if (!TextOf(language).empty()) term.append("@").append(TextOf(language));
    if (!TextOf(datatype).empty()) term.append("^^").append(ResourceTerm(datatype, datatype_));
    return term;
  }

  Progress& progress_;
  ByteSource& text_;
  std::string page_ = std::string(kPageBytes, '\0');
  std::string_view rest_;
  bool by_lines_ = false;
  bool paused_ = false;
  uint64_t reader_bytes_ = 0;

  std::map<std::string, std::string, std::less<>> prefixes_;
  std::array<std::string, 4> terms_;
  std::string datatype_;
  StatementDigest digest_;
  uint64_t reported_ = 0;
  SerdStatus status_ = SERD_SUCCESS;
  std::string error_message_;
  std::exception_ptr exception_;
};

}  // namespace

void StatementDigest::Add(const Statement& statement) {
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

StatementDigest& StatementDigest::operator+=(const StatementDigest& other) {
  statements += other.statements;
  sum += other.sum;
  has_rdf12 = has_rdf12 || other.has_rdf12;
  return *this;
}

std::string VerifyWithSerd(Job& job, const std::string& path, Syntax syntax,
                           const StatementDigest& written) {
  if (!IsTurtleFamily(syntax)) return std::string(SyntaxTitle(syntax));
  if (written.has_rdf12) return "the triple terms and base directions of RDF 1.2";
  ReturnFreedMemory();
  job.progress().BeginPhase("verify", written.statements);
  const std::unique_ptr<DocumentIterator> documents =
      OpenDocuments(job.files(), path, {.syntax = syntax, .memory_bytes = job.memory() / 2});
  const std::optional<InputDocument> document = documents->Next();
  if (!document || !document->text) throw Error("the export cannot be read back as a document");
  SerdDigest serd(job.progress(), *document->text);
  serd.Read(syntax);
  if (serd.status() == SERD_ERR_ID_CLASH) return "blank nodes like _:b1 and _:B1 in one document";
  if (serd.status() > SERD_FAILURE) {
    throw Error(fmt::format("Serd rejected the export after {}: {}",
                            FormatCountOf(serd.digest().statements, "statement"),
                            serd.error_message()));
  }
  if (serd.digest().statements != written.statements || serd.digest().sum != written.sum) {
    throw Error(fmt::format(
        "Serd read {} from the export, which differ from the {} that were written",
        FormatCountOf(serd.digest().statements, "statement"), FormatCount(written.statements)));
  }
  return "";
}

void WarnNotVerified(Job& job, std::string_view unsupported) {
  job.progress().Log(fmt::format(
      "ingot: warning: the export was not verified, because Serd does not read {}", unsupported));
}

}  // namespace ingot
