#pragma once

// The factory function of each writer, and the errors that the writers share.

#include <memory>
#include <string_view>
#include <vector>

#include "format/syntax/common/rdf_writer.h"

namespace ingot {

std::unique_ptr<RdfWriter> MakeLineWriter(Syntax syntax);
std::unique_ptr<RdfWriter> MakeTurtleWriter(Syntax syntax, const std::vector<Prefix>& prefixes);
std::unique_ptr<RdfWriter> MakeRdfXmlWriter(const std::vector<Prefix>& prefixes);
std::unique_ptr<RdfWriter> MakeTriXWriter();
std::unique_ptr<RdfWriter> MakeBinaryWriter(const std::vector<Prefix>& prefixes);
std::unique_ptr<RdfWriter> MakeJsonLdWriter();

// These return whether the Turtle writer would declare `prefix`, and write `name` after a prefix.
bool IsTurtlePrefix(const Prefix& prefix);
bool IsTurtleLocalName(std::string_view name);

// Throws Error. `what` completes the message "Turtle cannot represent ...".
[[noreturn]] void ThrowUnrepresentable(Syntax syntax, std::string_view what, std::string_view term);

inline void RequireDefaultGraph(Syntax syntax, const Statement& statement) {
  if (!statement.graph.empty()) ThrowUnrepresentable(syntax, "a named graph", statement.graph);
}

}  // namespace ingot
