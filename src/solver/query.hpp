// The inclusion loop: is there an x on the left that has no witness on the right?
#pragma once

#include <map>

#include "solver/sat.hpp"

namespace heardof {

class Query {
 public:
  Query(Circuit& circuit, Session& session, const std::string& purpose)
      : circuit_(circuit), session_(session), purpose_(purpose), candidates_(circuit, session, purpose) {}

  void require(Lit lit) { candidates_.require(lit); }
  /// A literal that can be true exactly where `membership`, which may hold Exists nodes, is false. Use it unnegated.
  Lit refuted(Lit membership);
  std::optional<Model> solve(const Lits& assumptions = {});

 private:
  struct Refutation {
    Lit guard;
    Lit membership;
    std::vector<NodeId> cone;
  };
  /// The variables that are true; the rest of the block is false.
  using Witness = std::vector<NodeId>;
  struct Quantifier {
    std::vector<NodeId> variables;
    std::vector<Witness> witnesses;
    /// At the outermost level: the disjunction of all instances so far.
    Lit covered = no;
    bool changed = true;
  };

  std::optional<Model> witness(const Refutation& refutation, const Model& candidate);
  void learn(Lit membership, const Model& model);
  Lit covered(Lit formula, std::size_t depth);
  Lit instances(NodeId exists, std::size_t depth);
  Quantifier& quantifier(NodeId exists);

  Circuit& circuit_;
  Session& session_;
  std::string purpose_;
  Sat candidates_;
  std::vector<Refutation> refutations_;
  std::map<NodeId, Quantifier> quantifiers_;
  std::map<NodeId, std::vector<NodeId>> cones_;
  /// The witnesses of the quantifiers that `covered` is inside of.
  std::map<Block, const Witness*> bound_;
};

}  // namespace heardof
