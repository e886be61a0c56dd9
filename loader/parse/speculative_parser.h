#pragma once

// Parses one document of the Turtle family on many threads.

#include <atomic>
#include <functional>
#include <memory>
#include <optional>

#include "base/mutex.h"
#include "format/syntax/common/document_memory.h"
#include "format/syntax/factories.h"
#include "loader/parse/fragment_reader.h"

namespace ingot::parse {

// One thread's reusable buffers for parsing fragments.
struct ParseScratch {
  TextBuffer buffer;
  TextBuffer joined;  // Holds an unfinished statement followed by the next fragment.
  TextParser parser;
  StatementBatch batch;
};

// The result equals that of a sequential parse. A thread parses its fragment speculatively, from a
// predicted parser state, and then waits for the fragment's turn. Turns go in document order. In
// its turn, the prediction is validated against the true state, and the fragment is parsed again if
// it was wrong. Only validated batches are delivered, so nothing is ever rolled back. Thread-safe.
class SpeculativeParser {
 public:
  // Receives each batch and the byte offset at which its parse began, which several batches may
  // share. It runs on the thread that called Parse, usually after that thread's turn, so calls can
  // overlap and arrive out of order. If `ends_reading` is set, the batch's last error ends the
  // document.
  using BatchCallback =
      std::function<void(const StatementBatch& batch, uint64_t offset, bool ends_reading)>;

  // Requires: `options` outlives this object.
  SpeculativeParser(const ReadOptions& options, TextState start, size_t fragment_bytes,
                    uint64_t large_text_bytes);

  // Every fragment from FragmentReader::Claim must be passed to Parse or to Fail, or later
  // fragments wait forever. Both wait for the fragment's turn. Parse throws TooLargeForMemoryError
  // and anything that `on_batch` throws.
  void Parse(const Fragment& fragment, ParseScratch& scratch, const BatchCallback& on_batch);
  // Ends the document at a fragment that could not be read. Returns false if it had already ended.
  bool Fail(const Fragment& fragment);

  // Returns whether an error has ended the document.
  bool ended() const { return ended_; }
  // Returns whether a statement that spans fragments has exceeded `large_text_bytes`. The scheduler
  // advances only one such document at a time.
  bool holds_large_text() const { return holds_large_text_; }
  // The size for the next fragment, chosen so that its statements fit in one batch.
  size_t fragment_bytes() const { return fragment_bytes_; }
  // Returns the state after the last validated statement.
  TextState confirmed_state() const;

 private:
  void AwaitTurn(uint64_t number);
  // Sets the confirmed state and passes the turn to the next fragment.
  void EndTurn(const TextState& state);
  // Appends `fragment` to the unfinished statement, which starts at `state`, and sets `joined` to
  // the result. Returns false if that is not yet worth parsing or exceeds the memory limit.
  bool AppendToUnfinished(const Fragment& fragment, const TextState& state, ParseScratch& scratch,
                          TextFragment& joined);
  // Saves the incomplete statement at the end of a fragment. `text` starts at `state`.
  void RetainUnfinished(std::string_view text, const TextState& state);
  // Reserves the memory for `bytes` of one statement's text.
  bool TryReserveText(uint64_t bytes);
  // Parses `text`, unless `speculative` is already its validated result. Returns nullopt if a
  // memory limit is exceeded.
  std::optional<ParsedFragment> ParseWithinMemory(const TextFragment& text, const TextState& state,
                                                  std::optional<ParsedFragment> speculative,
                                                  ParseScratch& scratch,
                                                  const BatchCallback& on_batch);
  // Called when a memory limit is exceeded. From now on, the document is only scanned, to estimate
  // the memory that it requires. `text` starts at `state`.
  void BeginEstimate(TooLargeForMemoryError error, std::string_view text, const TextState& state);
  // Ends the turn of a scanned fragment, or throws `memory_error_` if the estimate is complete.
  void EndEstimatedFragment(const Fragment& fragment);
  // Validates or repeats the parse, and delivers its batches. It runs in the fragment's turn, and
  // ends the turn. If it throws first, Parse calls Fail.
  void Commit(const Fragment& fragment, std::optional<ParsedFragment> speculative,
              ParseScratch& scratch, const BatchCallback& on_batch);

  const ReadOptions& options_;
  const uint64_t large_text_bytes_;
  std::atomic<size_t> fragment_bytes_;
  std::atomic<bool> ended_ = false;
  std::atomic<bool> holds_large_text_ = false;
  // Rises with each misprediction. While it is high, most fragments wait instead of speculating.
  std::atomic<uint64_t> misprediction_score_ = 0;

  mutable Mutex mutex_;
  ConditionVariable turn_changed_;
  std::atomic<uint64_t> turn_ = 0;  // The fragment whose turn it is. It changes under the mutex.
  TextState state_ GUARDED_BY(mutex_);

  // Only the thread whose turn it is may use the remaining members.
  TextBuffer unfinished_;
  uint64_t unfinished_bytes_ = 0;
  uint64_t parse_again_at_ = 0;
  DocumentMemory memory_;
  // BeginEstimate sets both of these members.
  std::optional<TooLargeForMemoryError> memory_error_;
  std::unique_ptr<MemoryEstimator> estimator_;
};

}  // namespace ingot::parse
