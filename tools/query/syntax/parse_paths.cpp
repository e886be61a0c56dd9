// Parses property paths, and translates them into patterns.

#include "tools/query/syntax/parser.h"

namespace ingot::sparql {

Parser::Path Parser::PathList(Path::Kind kind) {
  const bool sequence = kind == Path::Kind::kSequence;
  Path path{.kind = kind};
  do {
    path.parts.push_back(sequence ? PathEltOrInverse() : PathList(Path::Kind::kSequence));
  } while (Accept(sequence ? "/" : "|"));
  return path.parts.size() == 1 ? std::move(path.parts[0]) : std::move(path);
}

Parser::Path Parser::PathEltOrInverse() {
  const bool inverse = Accept("^");
  Path path;
  if (Accept("!")) {
    path = PathNegatedPropertySet();
  } else if (At("(")) {
    const NestingGuard nested(*this);
    Advance();
    path = PathList();
    Expect(")");
  } else {
    if (At(TokenKind::kVariable)) FailExpecting("an IRI");
    path.link = Verb();
  }
  const auto wrap = [&](Path::Kind kind, char modifier) {
    Path outer{.kind = kind, .modifier = modifier};
    outer.parts.push_back(std::move(path));
    path = std::move(outer);
  };
  if (At("*") || At("+") || At("?")) {
    const char modifier = Advance().lexeme[0];
    // Directly nested closures collapse into one. Otherwise each level would multiply the work.
    if (path.kind != Path::Kind::kClosure) {
      wrap(Path::Kind::kClosure, modifier);
    } else if (path.modifier != modifier) {
      path.modifier = '*';
    }
  }
  if (inverse) wrap(Path::Kind::kInverse, 0);
  return path;
}

Parser::Path Parser::PathNegatedPropertySet() {
  Path forward{.kind = Path::Kind::kNoneOf};
  Path backward = forward;
  const bool bracketed = Accept("(");
  if (!bracketed || !At(")")) {
    do {
      Path& set = Accept("^") ? backward : forward;
      if (At(TokenKind::kVariable)) FailExpecting("an IRI");
      set.parts.push_back({.link = Verb()});
    } while (bracketed && Accept("|"));
  }
  if (bracketed) Expect(")");
  if (backward.parts.empty()) return forward;
  Path inverse{.kind = Path::Kind::kInverse, .parts = {backward}};
  if (forward.parts.empty()) return inverse;
  return {.kind = Path::Kind::kAlternative, .parts = {forward, inverse}};
}

void Parser::AddPath(Group& group, const Node& subject, const Path& path, const Node& object) {
  switch (path.kind) {
    case Path::Kind::kLink:
      return Add(group, Triple{{subject, path.link, object}});
    case Path::Kind::kInverse:
      return AddPath(group, object, path.parts[0], subject);
    case Path::Kind::kNoneOf: {
      const Variable predicate = NewVariable();
      Add(group, Triple{{subject, {predicate}, object}});
      for (const Path& part : path.parts) {
        CountTerm(part.link.term);
        group.AddFilter(
            {Function::kNotEqual, {VariableExpression(predicate), {.text = part.link.term}}});
      }
      return;
    }
    case Path::Kind::kSequence: {
      Node from = subject;
      for (const Path& part : path.parts) {
        Node to = &part == &path.parts.back() ? object : Node{NewVariable()};
        AddPath(group, from, part, to);
        from = std::move(to);
      }
      return;
    }
    case Path::Kind::kAlternative: {
      Union alternatives;
      for (const Path& part : path.parts) {
        AddPath(alternatives.branches.emplace_back(), subject, part, object);
      }
      return Add(group, std::move(alternatives));
    }
    case Path::Kind::kClosure: {
      CountTerm(subject.term + object.term);
      const auto step = std::make_shared<Group>();
      const Variable from = NewVariable();
      const Variable to = NewVariable();
      AddPath(*step, {from}, path.parts[0], {to});
      return Add(group, Closure{subject, object, path.modifier != '+', path.modifier != '?', from,
                                to, step});
    }
  }
}

}  // namespace ingot::sparql
