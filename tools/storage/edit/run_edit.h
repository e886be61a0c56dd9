#pragma once

// The steps that the commands of edit.h share: locking, resuming, building tables and publishing.

#include <functional>
#include <string>
#include <vector>

#include "loader/build/image_transaction.h"
#include "loader/infer/infer.h"
#include "tools/storage/edit/edit.h"

namespace ingot {

struct EditSpec {
  std::string command;
  OptionFingerprint arguments;
  // Returns whether the command reads the dictionary of the given image. If unset, it does.
  std::function<bool(const StoredImage&)> reads_dictionary;
  // Adds the tables of the new image to `report.edit.after`, which starts with the old prefixes and
  // settings, and may fill in the rest of `report`. If there are no inputs, the workspace's files
  // have already been verified.
  std::function<void(Workspace&, const StoredImage&, RemoveReport& report)> build;
};

// Replaces `plan.image` with the image that `spec.build` produces from it. `inputs` are the
// files that the command parses.
RemoveReport RunEdit(const EditPlan& plan, const EditSpec& spec, Job& job,
                     const std::vector<Input>& inputs = {});

// Adds the dictionary and `indexes` to `report.after`. They hold the explicit statements of
// `pso_runs`, and the statements that the image's rule set infers from them.
void BuildTables(Workspace& workspace, const Table& dictionary, std::vector<Table> pso_runs,
                 const std::vector<std::string>& indexes, EditReport& report,
                 bool check_consistency = false);

}  // namespace ingot
