#include "tests/support/loader/loading.h"

#include <fmt/core.h>

#include "base/hash.h"
#include "format/image/image.h"

namespace ingot {

TestLoad::TestLoad(std::string image, std::vector<std::string> paths)
    : paths(std::move(paths)), plan{.image = std::move(image)} {
  plan.recovery.command = "the same command";
}

TestLoad& TestLoad::WithSmallLimits(uint64_t chunk_statements) {
  plan.parse.chunk_statements = chunk_statements;
  plan.tuning = {.max_fan_in = 3,
                 .min_task_items = 2 * chunk_statements,
                 .fragment_bytes = 16 * chunk_statements};
  return *this;
}

LoadReport TestLoad::Run(FileSystem& files) {
  messages.clear();
  Progress progress([&](const std::string& message) {
    messages += message + "\n";
    if (on_message) on_message(message);
  });
  Job job(files, progress, resources);
  if (on_start) on_start(progress);
  uint64_t skipped_files = 0;
  plan.inputs = FindLoadInputs(files, paths, skipped_files);
  return Load(plan, job);
}

std::string TestLoad::RunForError(FileSystem& files) try {
  Run(files);
  return "";
} catch (const Error& error) {
  return error.what();
}

std::vector<std::string> StatementsOf(const std::string& image, const std::string& index) {
  const Image opened = Image::Open(LocalFileSystem(), image);
  Dictionary dictionary(opened);
  std::vector<std::string> terms(1);
  while (terms.size() <= opened.manifest().terms())
    terms.emplace_back(dictionary.Term(terms.size()));
  std::vector<std::string> lines;
  RowCursor cursor(*opened.Find(index));
  for (cursor.SeekOrdinal(0); !cursor.Peek().empty(); cursor.Skip(1)) {
    const auto [s, p, o, g] = FindIndexOrder(index)->ToStatement(cursor.Peek()[0]);
    lines.push_back(fmt::format("{} {} {} {}", terms.at(s), terms.at(p), terms.at(o), terms.at(g)));
  }
  return lines;
}

std::string RandomQuads(uint64_t seed, size_t count, std::set<std::string>* model) {
  const auto below = [&](uint64_t limit) { return (seed = Checksum("next", seed)) % limit; };
  std::string text;
  std::string line;
  for (size_t i = 0; i < count; ++i) {
    if (line.empty() || below(20) > 0) {
      const uint64_t subject = below(count / 3 + 1);
      const uint64_t predicate = below(below(40) + 1);
      const uint64_t value = below(count);
      const std::string object = value % 3 == 0
                                     ? fmt::format("<urn:s:{}>", value / 3)
                                     : fmt::format("\"{:x<{}}\"@en", value, value % 90 + 1);
      const std::string graph = below(3) == 0 ? "" : fmt::format("<urn:g:{}>", below(count));
      line = fmt::format("<urn:s:{}> <urn:p:{}> {} {}", subject, predicate, object, graph);
    }
    if (model != nullptr) model->insert(line);
    text += line + " .\n";
  }
  return text;
}

}  // namespace ingot
