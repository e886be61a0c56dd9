#pragma once

// The serializers for the solution formats: table, JSON, XML, CSV and TSV.

#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "format/rdf/statement.h"

namespace ingot::sparql {

// The caller calls either AppendBoolean alone, or AppendHeader, then AppendSolution any number of
// times, then AppendFooter.
class SolutionSerializer {
 public:
  virtual ~SolutionSerializer() = default;

  virtual void AppendBoolean(bool answer, std::string& out) {
    out += answer ? "true\n" : "false\n";
  }
  virtual void AppendHeader(const std::vector<std::string>& variables, std::string& out) = 0;
  virtual void AppendSolution(std::span<const std::string_view> terms, std::string& out) = 0;
  virtual void AppendFooter(std::string& /*out*/) {}
};

std::unique_ptr<SolutionSerializer> MakeTableSerializer(const std::vector<Prefix>& prefixes);
std::unique_ptr<SolutionSerializer> MakeJsonSerializer();
std::unique_ptr<SolutionSerializer> MakeXmlSerializer();
std::unique_ptr<SolutionSerializer> MakeCsvSerializer();
std::unique_ptr<SolutionSerializer> MakeTsvSerializer();

// Returns Turtle's unquoted form of a number or a boolean, or an empty string if `term` has none.
std::string_view BareLiteral(std::string_view term);

}  // namespace ingot::sparql
