#pragma once

// The frame that the changes of edit.h share.

#include <functional>
#include <string>
#include <vector>

#include "loader/infer/infer.h"
#include "loader/build/image_transaction.h"
#include "tools/storage/edit/edit.h"

namespace ingot {

struct Change {
  std::string command;
  Identity arguments;
  const std::vector<Input>* inputs = nullptr;  // If it parses any.
  // Whether it reads the dictionary of the given image. If unset, it does.
  std::function<bool(const StoredImage&)> reads_terms;
  // Makes the tables of the new image in `report.edit.after`, which starts with the old prefixes
  // and settings, and may count in the rest of `report`. If there are no inputs, the workspace's
  // files have been checked.
  std::function<void(Workspace&, const StoredImage&, RemoveReport& report)> make;
};

// Replaces `plan.image` by what `change` makes of it.
RemoveReport Revise(const EditPlan& plan, const Change& change, Job& job);

// Gives `report.after` the explicit statements of `dictionary` and `pso_runs`, and what its rule
// set infers from them, in `indexes`.
void AddStatements(Workspace& workspace, const Table& dictionary, std::vector<Table> pso_runs,
                   const std::vector<std::string>& indexes, EditReport& report,
                   bool check_consistency = false);

}  // namespace ingot
