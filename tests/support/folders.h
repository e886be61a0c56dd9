#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace ingot {

// A temporary folder, which is removed with its content when this object is destroyed.
class TestFolder {
 public:
  // kInMemory uses a tmpfs if there is one, so that syncs take no time.
  enum Place { kOnDisk, kInMemory };

  TestFolder() : TestFolder(kOnDisk) {}
  explicit TestFolder(Place place);
  TestFolder(const TestFolder&) = delete;
  TestFolder& operator=(const TestFolder&) = delete;
  ~TestFolder();

  const std::string& path() const { return path_; }
  std::string operator/(std::string_view name) const;

  // Creates the file `name` and its parent folders. Returns its path.
  std::string Write(std::string_view name, std::string_view content) const;
  std::string Read(std::string_view name) const;

 private:
  std::string path_;
};

// Returns the absolute path of a file in the source tree.
std::string SourcePath(std::string_view relative);

// Unpacks an outside test suite, such as "w3c-rdf", from NAME.tar.xz in $INGOT_SHARED/data
// (default:
// ../shared/data), and returns its folder. Returns nullopt if it is absent, and the test then
// skips.
std::optional<std::string> OutsideSuite(std::string_view name);

}  // namespace ingot
