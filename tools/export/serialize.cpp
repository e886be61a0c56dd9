#include "tools/export/serialize.h"

#include "base/mutex.h"
#include "tools/export/range_serializer.h"

namespace ingot {
namespace {

// A task serializes a range of this many rows, whose text should fit in the CPU cache. Compressed
// output uses longer ranges, because longer members compress better.
constexpr uint64_t kRangeRows = 4096;
constexpr uint64_t kCompressedRangeRows = 16384;
// When memory is short, a statement may be at most this many times the size of the largest term.
constexpr uint64_t kMinLargeTerms = 2;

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

// Divides each document into ranges, and numbers them. An empty document has one empty range.
class RangeGrid {
 public:
  RangeGrid(const std::vector<uint64_t>& starts, uint64_t range_rows)
      : starts_(starts), range_rows_(range_rows) {
    for (size_t i = 0; i + 1 < starts.size(); ++i) {
      const uint64_t ranges = (starts[i + 1] - starts[i] + range_rows - 1) / range_rows;
      first_ranges_.push_back(first_ranges_.back() + std::max<uint64_t>(ranges, 1));
    }
  }

  // Returns the number of the range that contains `row`, or the number of ranges after the last
  // row.
  uint64_t NumberOf(uint64_t row) const {
    const size_t document = LastAtOrBelow(starts_, row);
    return first_ranges_[document] + (row - starts_[document]) / range_rows_;
  }

  RowRange Range(uint64_t number) const {
    const size_t document = LastAtOrBelow(first_ranges_, number);
    const uint64_t from = starts_[document] + (number - first_ranges_[document]) * range_rows_;
    const uint64_t to = std::min(from + range_rows_, starts_[document + 1]);
    return {document, from, to, from == starts_[document], to == starts_[document + 1]};
  }

 private:
  static size_t LastAtOrBelow(const std::vector<uint64_t>& sorted, uint64_t value) {
    return static_cast<size_t>(std::ranges::upper_bound(sorted, value) - sorted.begin()) - 1;
  }

  const std::vector<uint64_t>& starts_;
  uint64_t range_rows_;
  std::vector<uint64_t> first_ranges_{0};
};

// Writes the documents one batch of rows at a time, with one task for each range.
class BatchWriter {
 public:
  BatchWriter(Job& job, const std::vector<uint64_t>& starts, Compression compression,
              std::span<RangeSerializer> serializers, const DocumentSink& sink)
      : job_(job),
        end_(starts.back()),
        grid_(starts, compression == Compression::kNone ? kRangeRows : kCompressedRangeRows),
        empty_member_(Compressor(compression).Compress("")),
        serializers_(serializers),
        sink_(sink),
        digests_(starts.size() - 1) {}

  // Writes the rows [from, to), which must follow those of the previous call.
  void Write(uint64_t from, uint64_t to, const TermStore& terms) {
    const uint64_t first = next_range_;
    next_range_ = grid_.NumberOf(to);
    const bool cuts_last = to < end_ && grid_.Range(next_range_).from < to;
    std::string earlier_text = std::exchange(unfinished_text_, {});
    InOrderGate gate;
    const size_t tasks = next_range_ - first + (cuts_last ? 1 : 0);
    job_.threads().ForEach(tasks, serializers_.size(), [&](size_t task, size_t worker) {
      RowRange range = grid_.Range(first + task);
      if (range.from < from) {
        range.from = from;
        range.starts_document = false;
        range.pending_text_in = &earlier_text;
      }
      if (range.to > to) {
        range.to = to;
        range.ends_document = false;
        range.pending_text_out = &unfinished_text_;
      }
      try {
        WriteRange(range, serializers_[worker], terms, [&] { return gate.WaitForTurn(task); });
      } catch (...) {
        // Waiting first ensures that the earliest error is reported, with any number of threads.
        const bool earliest = gate.WaitForTurn(task);
        gate.EndTurn(/*failed=*/true);
        if (earliest) throw;
        return;
      }
      gate.EndTurn(/*failed=*/false);
    });
  }

  std::vector<StatementDigest> TakeDigests() && { return std::move(digests_); }

 private:
  void WriteRange(const RowRange& range, RangeSerializer& serializer, const TermStore& terms,
                  const std::function<bool()>& wait_for_turn) {
    const StatementDigest digest = serializer.Write(range, terms, [&](std::string_view bytes) {
      job_.progress().ThrowIfStopRequested();
      if (!wait_for_turn() || bytes.empty()) return;
      sink_(range.document, bytes);
      document_is_empty_ = false;
    });
    job_.progress().Advance(range.to - range.from, digest.statements);
    if (!wait_for_turn()) return;
    digests_[range.document] += digest;
    if (range.ends_document && std::exchange(document_is_empty_, true)) {
      sink_(range.document, empty_member_);
    }
  }

  Job& job_;
  uint64_t end_;
  RangeGrid grid_;
  std::string empty_member_;  // A compressed file needs at least one member.
  std::span<RangeSerializer> serializers_;
  const DocumentSink& sink_;
  uint64_t next_range_ = 0;
  std::string unfinished_text_;
  // Only the task whose turn it is uses these two.
  std::vector<StatementDigest> digests_;
  bool document_is_empty_ = true;
};

// Returns a worker's memory for statements with up to `large_terms` terms of the largest size.
uint64_t WorkerBytes(const Image& image, const SerializeOptions& options, uint64_t large_terms) {
  const uint64_t statement = large_terms * image.dictionary().table().largest_block;
  // Verification has two copies of a statement. With fewer large terms, the resolver's memory
  // covers the second copy.
  const uint64_t copies = options.with_digest && large_terms == kColumns ? 2 : 1;
  const uint64_t text = 2 * RangeSerializer::kBufferBytes +
                        statement * std::max(ExpansionFactor(options.syntax), copies);
  if (options.compression == Compression::kNone) return text;
  return text + 7 * RangeSerializer::kBufferBytes / 2 +
         Compressor::MemoryBytes(options.compression);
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

std::vector<StatementDigest> SerializeSelection(Job& job, const Image& image,
                                                const Selection& selection,
                                                const std::vector<uint64_t>& starts,
                                                const SerializeOptions& options,
                                                const DocumentSink& sink) {
  RequireMemoryToSerialize(job, image, options);
  const bool fits_any_statement = job.memory() >= MaxSerializeBytes(image, options);
  const uint64_t large_terms = fits_any_statement ? kColumns : kMinLargeTerms;
  const uint64_t worker_bytes = WorkerBytes(image, options, large_terms);
  const uint64_t spare =
      job.memory() - (fits_any_statement ? MaxResolveBytes : MinResolveBytes)(image);
  const uint64_t max_step_bytes = RangeSerializer::kStepBytes +
                                  large_terms * image.dictionary().table().largest_block +
                                  options.inferred_graph.size();
  const auto check_step = [&](uint64_t bytes) {
    if (fits_any_statement || bytes <= max_step_bytes) return;
    job.ThrowInsufficientMemory(MaxSerializeBytes(image, options),
                                image.path() + ": its largest statement");
  };
  const size_t workers = std::clamp<uint64_t>(std::min(spare, job.memory() * 2 / 3) / worker_bytes,
                                              1, job.threads().count());
  ResolveOptions resolve = options.resolve;
  resolve.memory_bytes = job.memory() - workers * worker_bytes;

  const std::unique_ptr<RdfWriter> writer = MakeWriter(options.syntax, options.prefixes);
  std::vector<RangeSerializer> serializers;
  serializers.reserve(workers);
  while (serializers.size() < workers) {
    serializers.emplace_back(*writer, selection, options, check_step);
  }
  BatchWriter batches(job, starts, options.compression, serializers, sink);
  const auto write = [&](uint64_t from, uint64_t to, const TermStore& terms) {
    if (from == selection.begin) job.progress().BeginPhase("write", selection.rows());
    batches.Write(from, to, terms);
  };
  if (selection.rows() == 0)
    write(selection.begin, selection.end, TermStore(TermStore::kSlabBytes));
  ResolveTerms(job, image, selection, resolve, write);
  return std::move(batches).TakeDigests();
}

}  // namespace ingot
