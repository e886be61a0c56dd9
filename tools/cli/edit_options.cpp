#include "tools/cli/edit_options.h"

#include <fmt/core.h>

#include "base/machine.h"
#include "format/image/index_names.h"

namespace ingot {

void DeclareIndexList(Command& command, const std::string& name, std::vector<std::string>& indexes,
                      const std::string& help) {
  command.Option(name, "LIST", fmt::format("{}; any of {}", help, JoinIndexes(AllIndexes())),
                 [&](const std::string& list) { indexes = ParseIndexList(list); });
}

void DeclareImage(Command& command, EditPlan& plan) {
  command.Text("IMAGE", "", plan.image, "The image to change");
  command.Required();
}

void ShowEditReport(const std::string& headline, const EditReport& report, const WorkOptions& work,
                    Console& console, const std::string& text, Json json) {
  console.EndProgress();
  const Manifest& before = report.before;
  const Manifest& after = report.after;
  const double seconds = console.seconds();
  json.Set("statements", after.statements).Set("inferred", after.inferred);
  json.Set("terms", after.terms()).Set("graphs", after.graphs).Set("indexes", after.indexes());
  json.Set("image_bytes", ImageBytes(after)).Set("image_bytes_before", ImageBytes(before));
  json.Set("seconds", seconds).Set("resumed", report.resumed);
  json.Set("peak_memory_bytes", PeakResidentBytes()).Set("peak_temp_bytes", report.peak_temp_bytes);
  json.Set("phases", Json::ObjectOf(console.job().progress().phases()));

  std::string lines = fmt::format("{} in {}{}\n{}", headline, FormatDuration(seconds),
                                  report.resumed ? ", after resuming" : "", text);
  const auto line = [&](std::string_view name, const std::string& was, const std::string& is) {
    lines += fmt::format("  {:<13}{}{}\n", name, is, was == is ? "" : " (was " + was + ")");
  };
  line("statements", FormatCount(before.statements), FormatCount(after.statements));
  if (before.inferred > 0)
    line("inferred", FormatCount(before.inferred), FormatCount(after.inferred));
  line("terms", FormatCount(before.terms()), FormatCount(after.terms()));
  line("indexes", JoinIndexes(before.indexes()), JoinIndexes(after.indexes()));
  line("image", FormatSize(ImageBytes(before)), FormatSize(ImageBytes(after)));
  Print(work.json ? json.text() + "\n" : PrintableText(lines));
}

}  // namespace ingot
