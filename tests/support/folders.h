#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace ingot {

// An empty folder that is removed with all it holds when this goes out of scope.
class TestFolder {
 public:
  // In memory, where that is possible, a sync takes no time.
  enum Place { kOnDisk, kInMemory };

  TestFolder() : TestFolder(kOnDisk) {}
  explicit TestFolder(Place place);
  TestFolder(const TestFolder&) = delete;
  TestFolder& operator=(const TestFolder&) = delete;
  ~TestFolder();

  const std::string& path() const { return path_; }
  std::string operator/(std::string_view name) const;

  // Makes the file `name`, and the folders on the way to it. Returns its path.
  std::string Write(std::string_view name, std::string_view content) const;
  std::string Read(std::string_view name) const;

 private:
  std::string path_;
};

// A path in the source tree.
std::string SourcePath(std::string_view relative);

// The unpacked folder of an outside test suite, such as "w3c-rdf", from NAME.tar.xz in
// $INGOT_SHARED/data (default: ../shared/data). Where there is none, the test skips.
std::optional<std::string> OutsideSuite(std::string_view name);

}  // namespace ingot
