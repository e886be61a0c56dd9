#pragma once

// Creates or replaces the folder of a store atomically, with resumption after a failure.

#include <functional>
#include <string>

#include "runtime/run_resumable.h"
#include "tools/export/stores/common/store.h"
#include "tools/export/stores/common/store_folder.h"

namespace ingot {

struct StoreDestination {
  std::string path;
  bool replace = false;  // --force
  RecoveryOptions recovery;
  DataFingerprints fingerprints;  // The transaction sets their `image`.
  Tuning tuning;
};

// One attempt at writing a store. Not thread-safe.
class StoreTransaction {
 public:
  // Locks the destination, and opens the checkpoint of an earlier attempt if there is one. Throws
  // Error if the destination holds anything, unless `replace` is set and it holds only a store of
  // this kind that no process has locked.
  StoreTransaction(Job& job, const StoreKind& kind, const StoreDestination& destination);

  Workspace& workspace() { return workspace_; }
  StoreFolder& folder() { return folder_; }

  // Calls `write`, which fills folder(), and publishes the result. `write` is not called if an
  // earlier attempt had started to publish. After any failure, the destination is either unchanged
  // or the complete new store (see RunResumable).
  StoreReport Publish(const std::function<StoreReport()>& write);

 private:
  void CheckDestination() const;
  // Returns whether an earlier attempt has moved the store into place. Throws Error if the store is
  // intact neither there nor in the work directory.
  bool WasInstalled();
  void Install();

  const StoreKind& kind_;
  std::string name_;  // The destination as the user wrote it.
  std::string path_;
  bool replace_;
  Workspace workspace_;
  StoreFolder folder_;
};

}  // namespace ingot
