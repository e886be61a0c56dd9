#include "tools/export/document.h"

#include <fmt/core.h>

#include <condition_variable>

namespace ingot {
namespace {

// A slice's text should stay in the cache. Compression gains more from longer members.
constexpr uint64_t kSliceRows = 4096;
constexpr uint64_t kCompressedSliceRows = 16384;
// The writer is given this many statements at a time, or as many as have this many bytes of terms.
constexpr size_t kStepStatements = 256;
constexpr size_t kStepBytes = 64 * kKiB;
// A worker holds about this much text, and as much again that is compressed, before it must wait.
constexpr size_t kBufferBytes = kMiB;
// Unless there is memory for more, a statement may be this many times the size of the largest term.
constexpr uint64_t kUsualLargeTerms = 2;

// At most how many bytes a writer holds for one byte of a term: "&" is "&amp;" in XML.
uint64_t Expansion(Syntax syntax) {
  if (syntax == Syntax::kRdfXml || syntax == Syntax::kTriX) return 6;
  return IsTurtleFamily(syntax) ? 1 : 2;
}

uint64_t TermBytes(const Statement& statement) {
  return statement.subject.size() + statement.predicate.size() + statement.object.size() +
         statement.graph.size();
}

// Lets numbered slices take their turns at the file. Thread-safe.
class Turns {
 public:
  // False if an earlier slice failed.
  bool WaitFor(size_t slice) {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return next_ == slice || failed_; });
    return !failed_;
  }

  void End(bool failed) {
    const std::lock_guard lock(mutex_);
    ++next_;
    failed_ = failed_ || failed;
    changed_.notify_all();
  }

 private:
  std::mutex mutex_;
  std::condition_variable changed_;
  size_t next_ = 0;
  bool failed_ = false;
};

// Spells and compresses one slice after another. Not thread-safe.
class alignas(64) SliceWriter {
 public:
  using Emit = std::function<void(std::string_view)>;

  // `check_step` is given the size of the terms that are about to be written, and may throw.
  SliceWriter(const Writer& writer, const Selection& selection, const DocumentOptions& options,
              std::function<void(uint64_t)> check_step)
      : writer_(writer),
        selection_(selection),
        options_(options),
        check_step_(std::move(check_step)),
        cursor_(*selection.table),
        compressor_(options.compression) {}

  // Calls `emit` as seldom as memory allows. Returns the number of statements.
  uint64_t Write(uint64_t from, uint64_t to, const TermStore& terms, const Emit& emit) {
    std::optional<Statement> before;
    if (from > selection_.begin && WritesGroups(options_.syntax)) {
      before = Spell(from - 1, from, terms).front();
    }
    uint64_t count = 0;
    for (uint64_t at = from; at < to; at += kStepStatements) {
      std::span<const Statement> rest = Spell(at, std::min(at + kStepStatements, to), terms);
      count += rest.size();
      if (options_.with_digest) {
        for (const Statement& statement : rest) digest_.Add(statement);
      } else {
        digest_.statements += rest.size();
      }
      while (!rest.empty()) {
        const size_t taken = Step(before ? &*before : nullptr, rest);
        before = rest[taken - 1];
        rest = rest.subspan(taken);
        if (text_.size() >= kBufferBytes) Pack(emit);
      }
    }
    if (to == selection_.end) writer_.Footer(before ? &*before : nullptr, text_);
    Finish(emit);
    return count;
  }

  void WriteHeader(const Emit& emit) {
    writer_.Header(text_);
    if (selection_.rows() == 0) writer_.Footer(nullptr, text_);
    Finish(emit);
  }

  // Of all its slices.
  const Digest& digest() const { return digest_; }

 private:
  std::span<const Statement> Spell(uint64_t from, uint64_t to, const TermStore& terms) {
    size_t count = 0;
    selection_.ForEach(cursor_, from, to, [&](const IdStatement& ids, Status) {
      ids_[count] = ids;
      if (options_.without_graphs) ids_[count][kGraph] = kDefaultGraph;
      ++count;
    });
    terms.Spell({ids_.data(), count}, statements_.data());
    return {statements_.data(), count};
  }

  // Writes the first few of `statements`, and returns their number.
  size_t Step(const Statement* before, std::span<const Statement> statements) {
    size_t count = 0;
    uint64_t bytes = 0;
    while (count < statements.size() && bytes < kStepBytes) bytes += TermBytes(statements[count++]);
    check_step_(bytes);
    // Room that is never written costs nothing, while growing would hold the text twice.
    text_.reserve(2 * kBufferBytes +
                  (bytes > 2 * kStepBytes ? bytes * Expansion(options_.syntax) : 0));
    writer_.Slice(before, statements.first(count), text_);
    return count;
  }

  void Pack(const Emit& emit) {
    if (options_.compression == Compression::kNone) {
      emit(text_);
    } else {
      constexpr size_t kMemberBytes = kBufferBytes + 2 * kStepBytes;
      for (size_t at = 0; at < text_.size(); at += kMemberBytes) {
        const std::string_view member =
            compressor_.Compress(std::string_view(text_).substr(at, kMemberBytes));
        if (packed_.size() + member.size() <= kBufferBytes) {
          packed_ += member;
          continue;
        }
        emit(packed_);
        emit(member);
        packed_.clear();
      }
    }
    text_.clear();
    if (text_.capacity() > 2 * kBufferBytes) text_.shrink_to_fit();
  }

  void Finish(const Emit& emit) {
    Pack(emit);
    emit(packed_);
    packed_.clear();
  }

  const Writer& writer_;
  const Selection& selection_;
  const DocumentOptions& options_;
  std::function<void(uint64_t)> check_step_;
  RowCursor cursor_;
  Compressor compressor_;
  std::array<IdStatement, kStepStatements> ids_{};
  std::array<Statement, kStepStatements> statements_;
  Digest digest_;
  std::string text_;
  std::string packed_;
};

struct RowBatch {
  uint64_t from;
  uint64_t to;
  uint64_t slice_rows;
};

void WriteBatch(Job& job, const RowBatch& batch, const TermStore& terms,
                std::span<SliceWriter> writers, OutputFile& file) {
  Turns turns;
  const size_t slices = (batch.to - batch.from + batch.slice_rows - 1) / batch.slice_rows;
  job.threads().ForEach(slices, writers.size(), [&](size_t slice, size_t worker) {
    const auto emit = [&](std::string_view bytes) {
      job.progress().ThrowIfStopRequested();
      if (turns.WaitFor(slice)) file.Append(bytes);
    };
    const uint64_t from = batch.from + slice * batch.slice_rows;
    const uint64_t to = std::min(from + batch.slice_rows, batch.to);
    try {
      job.progress().Advance(to - from, writers[worker].Write(from, to, terms, emit));
    } catch (...) {
      // Waiting first makes the error that of the earliest slice, at any number of threads.
      const bool first = turns.WaitFor(slice);
      turns.End(true);
      if (first) throw;
      return;
    }
    turns.End(false);
  });
}

// For statements with up to `large_terms` terms of the largest size.
uint64_t WorkerBytes(const Image& image, const DocumentOptions& options, uint64_t large_terms) {
  const uint64_t statement = large_terms * image.dictionary().table().largest_block;
  // Reading an export back holds a statement twice. With fewer large terms, the memory of the
  // resolver covers that.
  const uint64_t copies = options.with_digest && large_terms == kColumns ? 2 : 1;
  const uint64_t text = 2 * kBufferBytes + statement * std::max(Expansion(options.syntax), copies);
  if (options.compression == Compression::kNone) return text;
  return text + 5 * kBufferBytes / 2 + Compressor::MemoryBytes(options.compression);
}

// Enough to write any statement of the image.
uint64_t MostBytes(const Image& image, const DocumentOptions& options) {
  return WorkerBytes(image, options, kColumns) + MostResolveBytes(image);
}

std::vector<Prefix> PrefixesOf(const Image& image) {
  std::vector<Prefix> prefixes;
  for (const auto& [name, iri] : image.manifest().prefixes) prefixes.push_back({name, iri});
  return prefixes;
}

}  // namespace

void RequireMemoryToWrite(Job& job, const Image& image, const DocumentOptions& options) {
  job.ExpectMemoryNeed(MostBytes(image, options));
  job.RequireMemory(WorkerBytes(image, options, kUsualLargeTerms) + LeastResolveBytes(image),
              LargestTermOf(image.path()));
}

Digest WriteSelection(Job& job, const Image& image, const Selection& selection,
                      const DocumentOptions& options, OutputFile& file) {
  RequireMemoryToWrite(job, image, options);
  const bool ample = job.memory() >= MostBytes(image, options);
  const uint64_t large_terms = ample ? kColumns : kUsualLargeTerms;
  const uint64_t worker_bytes = WorkerBytes(image, options, large_terms);
  const uint64_t spare = job.memory() - (ample ? MostResolveBytes : LeastResolveBytes)(image);
  const uint64_t max_step_bytes =
      kStepBytes + large_terms * image.dictionary().table().largest_block;
  const auto check_step = [&](uint64_t bytes) {
    if (ample || bytes <= max_step_bytes) return;
    job.ThrowInsufficientMemory(MostBytes(image, options), image.path() + ": its largest statement");
  };
  const size_t workers = std::clamp<uint64_t>(std::min(spare, job.memory() * 2 / 3) / worker_bytes,
                                              1, job.threads().count());
  ResolveOptions resolve = options.resolve;
  resolve.memory_bytes = job.memory() - workers * worker_bytes;

  const std::unique_ptr<Writer> writer = MakeWriter(options.syntax, PrefixesOf(image));
  std::vector<SliceWriter> slices;
  slices.reserve(workers);
  while (slices.size() < workers) slices.emplace_back(*writer, selection, options, check_step);
  slices[0].WriteHeader([&](std::string_view bytes) { file.Append(bytes); });

  const uint64_t slice_rows =
      options.compression == Compression::kNone ? kSliceRows : kCompressedSliceRows;
  const auto write = [&](uint64_t from, uint64_t to, const TermStore& terms) {
    if (from == selection.begin) job.progress().BeginPhase("write", selection.rows());
    WriteBatch(job, {from, to, slice_rows}, terms, slices, file);
  };
  ResolveTerms(job, image, selection, resolve, write);
  if (file.bytes() == 0) file.Append(Compressor(options.compression).Compress(""));
  Digest digest;
  for (const SliceWriter& slice : slices) digest += slice.digest();
  return digest;
}

}  // namespace ingot
