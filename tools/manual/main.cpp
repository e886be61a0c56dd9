// ingot-manual DIRECTORY: writes ingot.1, ingot.bash and ingot.zsh there.

#include "base/file_system.h"
#include "base/path.h"
#include "tools/cli/commands.h"
#include "tools/cli/frame/program.h"
#include "tools/manual/manual.h"

namespace ingot {
namespace {

std::vector<Usage> AllUsages() {
  std::vector<Usage> usages;
  for (const std::string& name : CommandNames()) {
    try {
      RunCommand({name, "--help"});
    } catch (const Command::HelpWanted& help) {
      usages.push_back(help.usage);
    }
  }
  return usages;
}

void FillIn(const std::string& directory, const std::string& name, const std::string& commands) {
  constexpr std::string_view kMark = "@COMMANDS@\n";
  std::string text(ManualTemplate(name + ".in"));
  text.replace(text.find(kMark), kMark.size(), commands);
  const std::unique_ptr<File> file = LocalFileSystem().Create(JoinPath(directory, name));
  file->Append(text);
  file->Close();
}

int WriteManuals(const std::string& directory) {
  const std::vector<Usage> usages = AllUsages();
  FillIn(directory, "ingot.1", ManPageSections(usages));
  FillIn(directory, "ingot.bash", BashCases(usages));
  FillIn(directory, "ingot.zsh", ZshCases(usages));
  return kDone;
}

}  // namespace
}  // namespace ingot

int main(int argc, char** argv) {
  return ingot::RunProgram("ingot-manual",
                           [&] { return ingot::WriteManuals(argc > 1 ? argv[1] : "."); });
}
