#pragma once

// Loads images from text, and exports them with the least memory.

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <set>

#include "loader/load.h"
#include "tests/support/folders.h"
#include "tools/export/export.h"

namespace ingot {

using Lines = std::multiset<std::string>;

inline Lines LinesOf(std::string_view text) {
  Lines lines;
  for (size_t end = 0; (end = text.find('\n')) != std::string_view::npos;
       text.remove_prefix(end + 1)) {
    lines.emplace(text.substr(0, end));
  }
  return lines;
}

class ExportTest : public testing::Test {
 protected:
  Image LoadFile(const std::string& input, std::vector<std::string> indexes = {"pso", "pos"},
                 const std::string& ruleset = "") {
    uint64_t passed_over = 0;
    const LoadPlan plan{.image = folder_ / fmt::format("image{}", ++images_),
                        .inputs = FindLoadInputs(files_, {input}, passed_over),
                        .indexes = std::move(indexes),
                        .inference = {.ruleset = ruleset}};
    Job job(files_, progress_, resources_);
    Load(plan, job);
    return Image::Open(files_, plan.image);
  }
  Image LoadText(const std::string& text) { return LoadFile(folder_.Write("in.nq", text)); }

  std::string ExportToString(const Image& image, const std::string& name,
                             ExportOptions options = {}) {
    options.output = folder_ / name;
    report_ = Export(job_, image, options);
    return folder_.Read(name);
  }

  TestFolder folder_{TestFolder::kInMemory};
  FileSystem& files_ = LocalFileSystem();
  std::string messages_;
  Progress progress_{[this](const std::string& message) { messages_ += message; }};
  Resources resources_{3, kMinMemoryBytes, folder_ / "temp"};
  Job job_{files_, progress_, resources_};
  ExportReport report_;
  int images_ = 0;
};

}  // namespace ingot
