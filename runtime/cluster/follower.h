#pragma once

#include <deque>
#include <map>

#include "runtime/cluster/errands.h"
#include "runtime/cluster/post.h"

namespace ingot {

// The executor of every rank but 0. Once rank 0 has ended the job or is lost, its steps throw
// Interrupted.
class Follower final : public Executor {
 public:
  Follower(Network& network, FileSystem& files, double patience_seconds);

  Seat seat() const override { return network_.seat(); }
  std::string Share(const std::string& step, const std::function<std::string()>& make) override;
  void Together(const std::string& step, const SharedWork& work, Progress& progress) override;
  void Sync(const std::vector<std::string>& paths) override;
  void Remove(const std::vector<std::string>& paths) override;
  double shared_seconds() const override { return 0; }

  // Tells rank 0 of the `error` that ended the job here, if any, and waits to be dismissed. Leaves
  // `number` with it. Throws Error if rank 0 is lost.
  void Finish(const std::exception_ptr& error, int number);

 private:
  // Waits for what rank 0 says next about that step.
  Message Arrive(const std::string& step, const std::exception_ptr& error = nullptr);
  std::string AskLeader(const std::string& request);
  // Adds this rank's progress, and its name to an error.
  void Send(Message message);
  void Receive(Message message);
  void End(std::string why_lost);

  Network& network_;

  std::mutex mutex_;
  std::condition_variable changed_;
  Progress* progress_ = nullptr;
  std::deque<Message> announcements_;
  uint64_t requests_ = 0;
  std::map<uint64_t, Message> answers_;
  bool ended_ = false;
  std::string why_lost_;

  // Their threads use all of the above.
  Errands errands_;
  Post post_;
};

}  // namespace ingot
