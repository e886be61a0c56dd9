#pragma once

// The writer of each syntax, and what they share.

#include <memory>
#include <string_view>
#include <vector>

#include "format/syntax/writer.h"

namespace ingot {

std::unique_ptr<Writer> MakeLineWriter(Syntax syntax);
std::unique_ptr<Writer> MakeTurtleWriter(Syntax syntax, const std::vector<Prefix>& prefixes);
std::unique_ptr<Writer> MakeRdfXmlWriter(const std::vector<Prefix>& prefixes);
std::unique_ptr<Writer> MakeTriXWriter();
std::unique_ptr<Writer> MakeBinaryWriter(const std::vector<Prefix>& prefixes);
std::unique_ptr<Writer> MakeJsonLdWriter();

// Throws Error. `what` completes "Turtle can't hold ...".
[[noreturn]] void CannotHold(Syntax syntax, std::string_view what, std::string_view term);

inline void RequireDefaultGraph(Syntax syntax, const Statement& statement) {
  if (!statement.graph.empty()) CannotHold(syntax, "a named graph", statement.graph);
}

}  // namespace ingot
