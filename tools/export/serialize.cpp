#include "tools/export/serialize.h"

#include "base/mutex.h"

namespace ingot {
namespace {

// A task serializes a range of this many rows, whose text should fit in the CPU cache. Compressed
// output uses longer ranges, because longer members compress better.
constexpr uint64_t kRangeRows = 4096;
constexpr uint64_t kCompressedRangeRows = 16384;
// One step passes the writer this many statements, or fewer if their terms reach kStepBytes.
constexpr size_t kStepStatements = 256;
constexpr size_t kStepBytes = 64 * kKiB;
// A worker buffers about this much text, and as much compressed data, before it waits for its turn.
constexpr size_t kBufferBytes = kMiB;
// When memory is short, a statement may be at most this many times the size of the largest term.
constexpr uint64_t kMinLargeTerms = 2;

// Returns the maximum bytes that a writer uses per byte of a term. XML writes "&" as "&amp;".
uint64_t ExpansionFactor(Syntax syntax) {
  if (syntax == Syntax::kRdfXml || syntax == Syntax::kTriX) return 6;
  return IsTurtleFamily(syntax) ? 1 : 2;
}

uint64_t TermBytes(const Statement& statement) {
  return statement.subject.size() + statement.predicate.size() + statement.object.size() +
         statement.graph.size();
}

// Lets tasks write to the output file one at a time, in the order of their numbers. Thread-safe.
class InOrderGate {
 public:
  // Waits until all earlier tasks have finished. Returns false as soon as one of them has failed.
  bool WaitForTurn(size_t task) EXCLUDES(mutex_) {
    const MutexLock lock(mutex_);
    while (next_task_ != task && !failed_) changed_.Wait(mutex_);
    return !failed_;
  }

  // Each task calls this once, after WaitForTurn has returned.
  void EndTurn(bool failed) EXCLUDES(mutex_) {
    const MutexLock lock(mutex_);
    ++next_task_;
    failed_ = failed_ || failed;
    changed_.NotifyAll();
  }

 private:
  Mutex mutex_;
  ConditionVariable changed_;
  size_t next_task_ GUARDED_BY(mutex_) = 0;
  bool failed_ GUARDED_BY(mutex_) = false;
};

// Serializes and compresses ranges of rows for one worker. Not thread-safe.
class alignas(64) RangeSerializer {
 public:
  using Emit = std::function<void(std::string_view)>;

  // `check_step` is called with the size of the terms that are about to be written, and may throw.
  RangeSerializer(const RdfWriter& writer, const Selection& selection,
                  const SerializeOptions& options, std::function<void(uint64_t)> check_step)
      : writer_(writer),
        selection_(selection),
        options_(options),
        check_step_(std::move(check_step)),
        cursor_(*selection.table),
        compressor_(options.compression) {}

  // Serializes the rows [from, to), and returns the number of statements. Calls `emit` at the end,
  // and earlier only if the buffer is full.
  uint64_t Write(uint64_t from, uint64_t to, const TermStore& terms, const Emit& emit) {
    std::optional<Statement> previous;
    if (from > selection_.begin && GroupsStatements(options_.syntax)) {
      previous = Decode(from - 1, from, terms).front();
    }
    uint64_t count = 0;
    for (uint64_t at = from; at < to; at += kStepStatements) {
      std::span<const Statement> rest = Decode(at, std::min(at + kStepStatements, to), terms);
      count += rest.size();
      if (options_.with_digest) {
        for (const Statement& statement : rest) digest_.Add(statement);
      } else {
        digest_.statements += rest.size();
      }
      while (!rest.empty()) {
        const size_t written = SerializeStep(previous ? &*previous : nullptr, rest);
        previous = rest[written - 1];
        rest = rest.subspan(written);
        if (text_.size() >= kBufferBytes) FlushText(emit);
      }
    }
    if (to == selection_.end) writer_.WriteFooter(previous ? &*previous : nullptr, text_);
    Finish(emit);
    return count;
  }

  void WriteHeader(const Emit& emit) {
    writer_.WriteHeader(text_);
    if (selection_.rows() == 0) writer_.WriteFooter(nullptr, text_);
    Finish(emit);
  }

  // Returns the digest of all ranges that this object has written.
  const StatementDigest& digest() const { return digest_; }

 private:
  std::span<const Statement> Decode(uint64_t from, uint64_t to, const TermStore& terms) {
    size_t count = 0;
    selection_.ForEach(cursor_, from, to, [&](const IdStatement& ids, Status) {
      ids_[count] = ids;
      if (options_.without_graphs) ids_[count][kGraph] = kDefaultGraph;
      ++count;
    });
    terms.LookUp({ids_.data(), count}, statements_.data());
    return {statements_.data(), count};
  }

  // Serializes a prefix of `statements`, and returns its length.
  size_t SerializeStep(const Statement* previous, std::span<const Statement> statements) {
    size_t count = 0;
    uint64_t bytes = 0;
    while (count < statements.size() && bytes < kStepBytes) bytes += TermBytes(statements[count++]);
    check_step_(bytes);
    // Reserved pages cost no memory until they are written, whereas growing would copy the text.
    text_.reserve(2 * kBufferBytes +
                  (bytes > 2 * kStepBytes ? bytes * ExpansionFactor(options_.syntax) : 0));
    writer_.WriteStatements(previous, statements.first(count), text_);
    return count;
  }

  void FlushText(const Emit& emit) {
    if (options_.compression == Compression::kNone) {
      emit(text_);
    } else {
      constexpr size_t kMemberBytes = kBufferBytes + 2 * kStepBytes;
      for (size_t at = 0; at < text_.size(); at += kMemberBytes) {
        const std::string_view member =
            compressor_.Compress(std::string_view(text_).substr(at, kMemberBytes));
        if (compressed_.size() + member.size() <= kBufferBytes) {
          compressed_ += member;
          continue;
        }
        emit(compressed_);
        emit(member);
        compressed_.clear();
      }
    }
    text_.clear();
    if (text_.capacity() > 2 * kBufferBytes) text_.shrink_to_fit();
  }

  void Finish(const Emit& emit) {
    FlushText(emit);
    emit(compressed_);
    compressed_.clear();
  }

  const RdfWriter& writer_;
  const Selection& selection_;
  const SerializeOptions& options_;
  std::function<void(uint64_t)> check_step_;
  RowCursor cursor_;
  Compressor compressor_;
  std::array<IdStatement, kStepStatements> ids_{};
  std::array<Statement, kStepStatements> statements_;
  StatementDigest digest_;
  std::string text_;
  std::string compressed_;
};

// Writes the rows [begin, end), with one task for each `range_rows` of them.
void WriteBatch(Job& job, uint64_t begin, uint64_t end, uint64_t range_rows, const TermStore& terms,
                std::span<RangeSerializer> serializers, OutputFile& file) {
  InOrderGate gate;
  const size_t ranges = (end - begin + range_rows - 1) / range_rows;
  job.threads().ForEach(ranges, serializers.size(), [&](size_t range, size_t worker) {
    const auto emit = [&](std::string_view bytes) {
      job.progress().ThrowIfStopRequested();
      if (gate.WaitForTurn(range)) file.Append(bytes);
    };
    const uint64_t from = begin + range * range_rows;
    const uint64_t to = std::min(from + range_rows, end);
    try {
      job.progress().Advance(to - from, serializers[worker].Write(from, to, terms, emit));
    } catch (...) {
      // Waiting first ensures that the earliest error is reported, with any number of threads.
      const bool first = gate.WaitForTurn(range);
      gate.EndTurn(/*failed=*/true);
      if (first) throw;
      return;
    }
    gate.EndTurn(/*failed=*/false);
  });
}

// Returns a worker's memory for statements with up to `large_terms` terms of the largest size.
uint64_t WorkerBytes(const Image& image, const SerializeOptions& options, uint64_t large_terms) {
  const uint64_t statement = large_terms * image.dictionary().table().largest_block;
  // Verification has two copies of a statement. With fewer large terms, the resolver's memory
  // covers the second copy.
  const uint64_t copies = options.with_digest && large_terms == kColumns ? 2 : 1;
  const uint64_t text =
      2 * kBufferBytes + statement * std::max(ExpansionFactor(options.syntax), copies);
  if (options.compression == Compression::kNone) return text;
  return text + 5 * kBufferBytes / 2 + Compressor::MemoryBytes(options.compression);
}

// Returns enough memory to serialize any statement of the image.
uint64_t MaxSerializeBytes(const Image& image, const SerializeOptions& options) {
  return WorkerBytes(image, options, kColumns) + MaxResolveBytes(image);
}

}  // namespace

void RequireMemoryToSerialize(Job& job, const Image& image, const SerializeOptions& options) {
  job.ExpectMemoryNeed(MaxSerializeBytes(image, options));
  job.RequireMemory(WorkerBytes(image, options, kMinLargeTerms) + MinResolveBytes(image),
                    DescribeLargestTerm(image.path()));
}

StatementDigest SerializeSelection(Job& job, const Image& image, const Selection& selection,
                                   const SerializeOptions& options, OutputFile& file) {
  RequireMemoryToSerialize(job, image, options);
  const bool fits_any_statement = job.memory() >= MaxSerializeBytes(image, options);
  const uint64_t large_terms = fits_any_statement ? kColumns : kMinLargeTerms;
  const uint64_t worker_bytes = WorkerBytes(image, options, large_terms);
  const uint64_t spare =
      job.memory() - (fits_any_statement ? MaxResolveBytes : MinResolveBytes)(image);
  const uint64_t max_step_bytes =
      kStepBytes + large_terms * image.dictionary().table().largest_block;
  const auto check_step = [&](uint64_t bytes) {
    if (fits_any_statement || bytes <= max_step_bytes) return;
    job.ThrowInsufficientMemory(MaxSerializeBytes(image, options),
                                image.path() + ": its largest statement");
  };
  const size_t workers = std::clamp<uint64_t>(std::min(spare, job.memory() * 2 / 3) / worker_bytes,
                                              1, job.threads().count());
  ResolveOptions resolve = options.resolve;
  resolve.memory_bytes = job.memory() - workers * worker_bytes;

  std::vector<Prefix> prefixes;
  for (const auto& [name, iri] : image.manifest().prefixes) prefixes.push_back({name, iri});
  const std::unique_ptr<RdfWriter> writer = MakeWriter(options.syntax, prefixes);
  std::vector<RangeSerializer> serializers;
  serializers.reserve(workers);
  while (serializers.size() < workers) {
    serializers.emplace_back(*writer, selection, options, check_step);
  }
  serializers[0].WriteHeader([&](std::string_view bytes) { file.Append(bytes); });

  const uint64_t range_rows =
      options.compression == Compression::kNone ? kRangeRows : kCompressedRangeRows;
  const auto write = [&](uint64_t from, uint64_t to, const TermStore& terms) {
    if (from == selection.begin) job.progress().BeginPhase("write", selection.rows());
    WriteBatch(job, from, to, range_rows, terms, serializers, file);
  };
  ResolveTerms(job, image, selection, resolve, write);
  if (file.bytes() == 0) file.Append(Compressor(options.compression).Compress(""));
  StatementDigest digest;
  for (const RangeSerializer& serializer : serializers) digest += serializer.digest();
  return digest;
}

}  // namespace ingot
