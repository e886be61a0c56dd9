#pragma once

#include <atomic>
#include <map>
#include <set>

#include "runtime/cluster/errands.h"
#include "runtime/cluster/post.h"

namespace ingot {

// The executor of rank 0.
class Leader final : public Executor {
 public:
  Leader(Network& network, FileSystem& files, double patience_seconds);

  Seat seat() const override { return network_.seat(); }
  std::string Share(const std::string& step, const std::function<std::string()>& make) override;
  void Together(const std::string& step, const SharedWork& work, Progress& progress) override;
  void Sync(const std::vector<std::string>& paths) override;
  void Remove(const std::vector<std::string>& paths) override;
  double shared_seconds() const override;

  // Dismisses the others, wherever they are in the job. Returns the highest number that one of them
  // gave to its Finish, or nothing if one was lost.
  std::optional<int> Finish();

 private:
  // Waits until all have arrived at `step`. Throws if one never will.
  void Meet(const std::string& step);
  // Tells all how a step ended, and throws if it failed.
  void Conclude(std::string& value);
  // Keeps the first error of a step, though one that says more than "stopped" comes before that.
  void NoteError(std::exception_ptr error);
  std::string Answer(const SharedWork& work, size_t rank, const std::string& request);
  void Tend(const SharedWork& work);

  void Receive(size_t from, Message message);
  void Serve(size_t from, const Message& request);
  void Beat();
  void Lose(size_t rank, const std::string& why);
  std::map<size_t, std::vector<std::string>> ByWriter(const std::vector<std::string>& paths) const;

  Network& network_;
  // For each Share under way, the outermost first: whether the others have been told to join in.
  std::vector<bool> joined_;
  double together_seconds_ = 0;
  std::atomic<uint64_t> own_nanoseconds_ = 0;

  std::mutex serving_mutex_;  // Held while these two are used for another rank.
  const SharedWork* work_ = nullptr;
  Progress* progress_ = nullptr;

  std::mutex sync_mutex_;  // For one Sync at a time.
  std::mutex mutex_;
  std::condition_variable changed_;
  std::map<size_t, Message> arrivals_;
  std::exception_ptr error_;   // Of the step under way.
  std::exception_ptr broken_;  // Why no step can be taken any more.
  bool tending_ = false;
  std::set<size_t> syncing_;
  std::exception_ptr sync_error_;
  std::map<size_t, std::exception_ptr> lost_;
  std::map<size_t, int> goodbyes_;

  // Their threads use all of the above.
  Errands errands_;
  Post post_;
};

}  // namespace ingot
