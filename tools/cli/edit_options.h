#pragma once

// The options and the report that the commands which change an image share.

#include <string>
#include <vector>

#include "tools/cli/frame/command.h"
#include "tools/cli/frame/console.h"
#include "tools/cli/frame/json.h"
#include "tools/storage/edit/edit.h"

namespace ingot {

// An option that takes a list such as "spo,literals".
void DeclareIndexList(Command& command, const std::string& name, std::vector<std::string>& indexes,
                      const std::string& help);

// The IMAGE argument.
void DeclareImage(Command& command, EditPlan& plan);

// Adds the rule set and the work of its rules, if any ran, to a report in both of its forms.
void DescribeInference(const Manifest& manifest, const InferenceReport& report, std::string& text,
                       Json& json);

// Prints `headline` and how the image changed. `text` and `json` hold what the command adds.
void ShowEditReport(const std::string& headline, const EditReport& report, const WorkOptions& work,
                    Console& console, const std::string& text = "", Json json = {});

}  // namespace ingot
