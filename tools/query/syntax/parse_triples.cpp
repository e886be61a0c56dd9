// Parses triple patterns, including collections, reified triples and annotations.

#include "format/rdf/term.h"
#include "format/rdf/vocabulary.h"
#include "tools/query/syntax/parser.h"

namespace ingot::sparql {
namespace {

Node Constant(std::string_view term) { return {.term = std::string(term)}; }

}  // namespace

void Parser::TriplesSameSubject(Group& group) {
  const size_t before = group.elements.size();
  const bool may_stand_alone = At("[") || At("(") || At("<<");
  const Node subject = GraphNode(group);
  if (may_stand_alone && group.elements.size() > before && !AtVerb()) return;
  PropertyList(group, subject);
}

bool Parser::AtVerb() const {
  return At(TokenKind::kVariable) || AtIri() || token_.lexeme == "a" ||
         (!in_template_ && (At("^") || At("!") || At("(")));
}

void Parser::PropertyList(Group& group, const Node& subject) {
  while (true) {
    if (!AtVerb()) FailExpecting("a predicate");
    const Path verb = in_template_ || At(TokenKind::kVariable) ? Path{.link = Verb()} : PathList();
    do {
      const Node object = GraphNode(group);
      AddPath(group, subject, verb, object);
      Annotations(group, subject, verb, object);
    } while (Accept(","));
    if (!At(";")) return;
    while (At(";")) Advance();
    if (!AtVerb()) return;
  }
}

void Parser::Annotations(Group& group, const Node& subject, const Path& verb, const Node& object) {
  if (!At("~") && !At("{|")) return;
  if (verb.kind != Path::Kind::kLink) lexer_.Fail(token_.offset, "a path cannot be annotated");
  const Node triple = MakeTripleTerm(group, {subject, verb.link, object});
  while (At("~") || At("{|")) {
    const Node reifier = Reifier(group);
    Add(group, Triple{{reifier, Constant(rdf::kReifies), triple}});
    if (!At("{|")) continue;
    const NestingGuard nested(*this);
    Advance();
    PropertyList(group, reifier);
    Expect("|}");
  }
}

Node Parser::Reifier(Group& group) {
  const bool named =
      Accept("~") && (At(TokenKind::kVariable) || AtIri() || At(TokenKind::kBlankNode) || At("["));
  return named ? VarOrTerm(group) : NewBlankNode();
}

Node Parser::GraphNode(Group& group) {
  if (At("<<")) return ReifiedTriple(group);
  if (At("(")) return Collection(group);
  if (!At("[")) return VarOrTerm(group);
  const NestingGuard nested(*this);
  Advance();
  Node node = NewBlankNode();
  if (!At("]")) PropertyList(group, node);
  Expect("]");
  return node;
}

Node Parser::Collection(Group& group) {
  const NestingGuard nested(*this);
  Advance();
  Node head = At(")") ? Constant(rdf::kNil) : NewBlankNode();
  for (Node cell = head; !Accept(")");) {
    Add(group, Triple{{cell, Constant(rdf::kFirst), GraphNode(group)}});
    Node rest = At(")") ? Constant(rdf::kNil) : NewBlankNode();
    Add(group, Triple{{cell, Constant(rdf::kRest), rest}});
    cell = std::move(rest);
  }
  return head;
}

Node Parser::VarOrTerm(Group& group) {
  if (At(TokenKind::kVariable) || AtIri()) return VarOrIri();
  if (AtLiteral()) return {.term = Literal()};
  if (At(TokenKind::kBlankNode)) return BlankNode();
  if (Accept("[")) {
    Expect("]");
    return NewBlankNode();
  }
  if (!At("<<(")) FailExpecting("a variable or a term");
  const NestingGuard nested(*this);
  Advance();
  Node node = MakeTripleTerm(group, {VarOrTerm(group), Verb(), VarOrTerm(group)});
  Expect(")>>");
  return node;
}

Node Parser::BlankNode() {
  auto label = labels_.find(token_.value);
  if (label == labels_.end()) {
    label = labels_.emplace(token_.value, Label{NewBlankNode().variable, basic_pattern_}).first;
  } else if (label->second.basic_pattern != basic_pattern_) {
    lexer_.Fail(token_.offset, "this blank node is already used in another basic graph pattern",
                "Use a variable instead.");
  }
  Advance();
  return {label->second.variable};
}

Node Parser::NewBlankNode() {
  const Variable variable = NewVariable();
  blank_nodes_.Add(variable);
  return {variable};
}

Node Parser::Verb() {
  if (token_.lexeme != "a") return VarOrIri();
  CountTerm();
  Advance();
  return Constant(rdf::kType);
}

Node Parser::ReifiedTriple(Group& group) {
  const NestingGuard nested(*this);
  Advance();
  const auto end = [&] { return At("<<") ? ReifiedTriple(group) : VarOrTerm(group); };
  const Node triple = MakeTripleTerm(group, {end(), Verb(), end()});
  Node reifier = Reifier(group);
  Expect(">>");
  Add(group, Triple{{reifier, Constant(rdf::kReifies), triple}});
  return reifier;
}

Node Parser::MakeTripleTerm(Group& group, std::array<Node, 3> parts) {
  if (std::ranges::none_of(parts, &Node::is_variable) && KindOf(parts[0].term) == TermKind::kIri) {
    Node node;
    AppendTripleTerm(node.term, parts[0].term, parts[1].term, parts[2].term);
    return node;
  }
  for (const Node& part : parts) CountTerm(part.term);
  const Variable result = NewVariable();
  Add(group, TripleTerm{result, std::move(parts)});
  return {result};
}

}  // namespace ingot::sparql
