// Usage: ingot-manual DIRECTORY. Writes the man page ingot.1 and the completion scripts ingot.bash
// and ingot.zsh to DIRECTORY.

#include "base/file_system.h"
#include "base/path.h"
#include "tools/cli/commands.h"
#include "tools/cli/framework/program.h"
#include "tools/manual/manual.h"

namespace ingot::cli {
namespace {

std::vector<Usage> AllUsages() {
  std::vector<Usage> usages;
  for (const std::string& name : CommandNames()) {
    try {
      RunCommand({name, "--help"});
    } catch (const HelpRequestedError& help) {
      usages.push_back(help.usage());
    }
  }
  return usages;
}

void ExpandTemplate(const std::string& directory, const std::string& name,
                    const std::string& commands) {
  constexpr std::string_view kPlaceholder = "@COMMANDS@\n";
  std::string text(ManualTemplate(name + ".in"));
  text.replace(text.find(kPlaceholder), kPlaceholder.size(), commands);
  const std::unique_ptr<File> file = LocalFileSystem().Create(JoinPath(directory, name));
  file->Append(text);
  file->Close();
}

int WriteManuals(const std::string& directory) {
  const std::vector<Usage> usages = AllUsages();
  ExpandTemplate(directory, "ingot.1", ManPageSections(usages));
  ExpandTemplate(directory, "ingot.bash", BashCases(usages));
  ExpandTemplate(directory, "ingot.zsh", ZshCases(usages));
  return kExitSuccess;
}

}  // namespace
}  // namespace ingot::cli

int main(int argc, char** argv) {
  return ingot::cli::RunProgram("ingot-manual",
                                [&] { return ingot::cli::WriteManuals(argc > 1 ? argv[1] : "."); });
}
