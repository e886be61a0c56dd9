#pragma once

// Turns the rules into the joins of one round.

#include <span>
#include <vector>

#include "loader/infer/joiner.h"

namespace ingot::infer {

// A rule, perhaps with some of its variables fixed, and with one premise that takes new facts.
struct Piece {
  const Rule* rule = nullptr;
  Join join;
  uint64_t rows = 0;    // That its first premise matches, at most.
  uint64_t weight = 0;  // A guess at its work, in rows.
};

// Plans semi-naively: together the pieces find each match that has a new fact, in the order of the
// rules. Where few facts say which properties and classes a rule is about, there is a piece for
// each, which reads only the facts of those. The plan depends on the facts alone. Not thread-safe.
class Planner {
 public:
  // What a plan may take.
  static constexpr uint64_t kMemoryBytes = 4 * kMiB;

  // Requires: all of these outlive this, and `rules` its plans.
  Planner(std::span<const Rule> rules, const Facts& facts, Store& store, Joiner& joiner);

  std::vector<Piece> Plan();

 private:
  struct FormatCountOf {
    Premise premise;
    uint64_t rows = 0;
  };
  // What holds for a rule in every round. By slot.
  struct Shape {
    std::vector<Id> fixed;
    std::vector<bool> wanted;
    std::vector<bool> names_schema;  // Whether it stands for a property or a class.
    std::optional<Join::Equation> equation;
  };

  uint64_t Count(const Premise& premise, std::span<const Id> fixed);
  bool IsSchema(const Atom& atom, std::span<const Id> fixed) const;
  void Specialise(std::vector<Id> fixed, std::vector<FormatCountOf> premises);
  // Specialises on each fact that one premise matches.
  void Enumerate(const std::vector<Id>& fixed, std::vector<FormatCountOf> premises, size_t chosen);
  void AddPiece(std::vector<Id> fixed, std::vector<FormatCountOf> premises, size_t first);

  std::span<const Rule> rules_;
  Store& store_;
  Joiner& joiner_;
  std::vector<Shape> shapes_;

  const Rule* rule_ = nullptr;
  const Shape* shape_ = nullptr;
  uint64_t budget_ = 0;  // Of facts that may still be enumerated.
  std::vector<Piece> pieces_;
};

// Puts `premises` into a good order for joining, given the slots that are `known` before.
void OrderPremises(std::span<Premise> premises, std::span<const Id> fixed, std::vector<bool> known);

uint64_t WeightOf(std::span<const Piece> pieces);

}  // namespace ingot::infer
