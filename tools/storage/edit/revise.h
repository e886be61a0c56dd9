#pragma once

// The frame that the changes of edit.h share.

#include <functional>
#include <string>
#include <vector>

#include "base/error.h"
#include "loader/rewrite/revision.h"
#include "tools/storage/edit/edit.h"

namespace ingot {

// The change can't be made to this image, so its work is discarded.
class Refusal : public Error {
 public:
  using Error::Error;
};

struct Change {
  std::string command;
  Identity arguments;
  const std::vector<Input>* inputs = nullptr;  // If it parses any.
  // Makes the tables of the new image in `report.edit.after`, which starts with the old prefixes
  // and settings, and may count in the rest of `report`. If there are no inputs, the workspace's
  // files have been checked.
  std::function<void(Workspace&, const StoredImage&, RemoveReport& report)> make;
};

// Replaces `plan.image` by what `change` makes of it.
RemoveReport Revise(const EditPlan& plan, const Change& change, Job& job);

// Adds pso from its runs, and then the other indexes that `old` has.
// Requires: AddTable gave `manifest` its dictionary.
void AddIndexesLike(Workspace& workspace, const Manifest& old, std::vector<Table> pso_runs,
                    Manifest& manifest);

}  // namespace ingot
