#pragma once

#include <string>
#include <vector>

#include "format/image/image.h"
#include "tests/support/folders.h"
#include "tools/query/query.h"

namespace ingot {

// An image of some TriG. In it and in queries, the prefixes ":" and "xsd:" are declared.
class TestImage {
 public:
  explicit TestImage(const std::string& trig,
                     const std::vector<std::string>& indexes = {"pso", "pos"},
                     const std::string& inferred_trig = {});

  const Image& image() const { return image_; }
  static Query Parse(const std::string& query);

  // The results in order, between " | ". Terms are shortened, and "-" is unbound.
  std::string InOrder(const std::string& query, const QueryOptions& options = {},
                      QueryReport* report = nullptr) const;
  // The same, but sorted as text.
  std::string Sorted(const std::string& query, const QueryOptions& options = {}) const;
  std::string Written(const std::string& query, std::string_view format) const;

 private:
  std::vector<std::string> Run(const std::string& query, const QueryOptions& options,
                               QueryReport* report) const;

  TestFolder folder_;
  Image image_;
};

}  // namespace ingot
