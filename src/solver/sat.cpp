#include "solver/sat.hpp"

#include <z3++.h>

#include <algorithm>
#include <unordered_map>
#include <utility>

#include "solver/counting.hpp"
#include "solver/smtlib.hpp"

namespace heardof {

using Kind = Circuit::Kind;

// The Tseitin translation, with only the direction of each gate that its uses need.
class Sat::Clauses {
 public:
  Clauses(Circuit& circuit, Session& session) : circuit_(circuit), session_(session), solver_(session.z3(), "QF_FD") {
    solver_.set("ctrl_c", false);
  }

  void require(Lit lit) {
    lit = plain(lit);
    const bool disjunction = lit.negated() && circuit_.kind(lit.node()) == Kind::And;
    clause(disjunction ? negations(lit.node()) : Lits{lit});
    drain();
  }

  std::optional<Model> solve(const Lits& assumptions) {
    z3::expr_vector assumed(solver_.ctx());
    for (const Lit lit : assumptions) {
      if (plain(lit) == no) return std::nullopt;
      if (plain(lit) != yes) assumed.push_back(use(plain(lit)));
    }
    drain();
    if (const auto left = session_.seconds_left()) {
      solver_.set("timeout", static_cast<unsigned>(std::clamp(*left * 1000 + 1, 1.0, 2e9)));
    }
    Statistics& statistics = session_.statistics;
    statistics.variables = std::max(statistics.variables, std::ssize(atoms_));
    statistics.clauses = std::max(statistics.clauses, count_);
    const auto start = Clock::now();
    const z3::check_result result = solver_.check(assumed);
    statistics.solve_seconds += seconds_since(start);
    if (result == z3::unsat) return std::nullopt;
    if (result == z3::unknown) {
      if (session_.seconds_left().value_or(1) < 0.01) throw OutOfTime();
      throw GaveUp("Z3 answered unknown: " + solver_.reason_unknown());
    }
    const z3::model found = solver_.get_model();
    Model model(circuit_);
    for (const auto& [node, declaration] : variables_) {
      if (found.has_interp(declaration) && found.get_const_interp(declaration).is_true()) model.set(node, true);
    }
    return model;
  }

 private:
  struct Atom {
    z3::expr expr;
    std::array<bool, 2> defined{};
  };

  Lit plain(Lit lit) {
    while (circuit_.kind(lit.node()) == Kind::Exists || circuit_.kind(lit.node()) == Kind::AtLeast) {
      const NodeId node = lit.node();
      if (circuit_.kind(node) == Kind::Exists) {
        if (lit.negated()) throw InternalError("an existential was negated");
        lit = circuit_.args(node)[0];
      } else {
        if (!lowered_.contains(node)) lowered_[node] = lower_threshold(circuit_, node);
        lit = lowered_[node].flipped(lit.negated());
      }
    }
    return lit;
  }

  Lits negations(NodeId node) {
    Lits lits;
    for (const Lit arg : circuit_.args(node)) lits.push_back(!arg);
    return lits;
  }

  Atom& atom(NodeId node) {
    auto found = atoms_.find(node);
    if (found == atoms_.end()) {
      z3::context& z3 = solver_.ctx();
      found = atoms_.emplace(node, Atom{z3.constant(z3.int_symbol(static_cast<int>(node)), z3.bool_sort())}).first;
      if (circuit_.kind(node) == Kind::Variable) variables_.emplace_back(node, found->second.expr.decl());
    }
    return found->second;
  }

  z3::expr use(Lit lit) {
    Atom& entry = atom(lit.node());
    if (!std::exchange(entry.defined.at(lit.negated() ? 1 : 0), true)) pending_.push_back(lit);
    return lit.negated() ? !entry.expr : entry.expr;
  }

  // The clause "unless `gate` is false, one of `lits`".
  void clause(Lits lits, Lit gate = yes) {
    for (Lit& lit : lits) lit = plain(lit);
    if (std::find(lits.begin(), lits.end(), yes) != lits.end()) return;
    z3::expr_vector parts(solver_.ctx());
    if (gate != yes) parts.push_back(gate.negated() ? atom(gate.node()).expr : !atom(gate.node()).expr);
    for (const Lit lit : lits) {
      if (lit != no) parts.push_back(use(lit));
    }
    solver_.add(parts.size() == 1 ? parts[0] : z3::mk_or(parts));
    if (++count_ % 4096 == 0) session_.poll();
  }

  void drain() {
    while (!pending_.empty()) {
      const Lit lit = pending_.back();
      pending_.pop_back();
      const Kind kind = circuit_.kind(lit.node());
      if (kind == Kind::Variable) continue;
      const Lits negated = negations(lit.node());
      if (kind == Kind::Carry && lit.negated()) {
        clause({negated[2]}, lit);
        clause({negated[0], negated[1]}, lit);
      } else if (kind == Kind::Carry) {
        clause({!negated[1]}, lit);
        clause({!negated[0], !negated[2]}, lit);
      } else if (lit.negated()) {
        clause(negated, lit);
      } else {
        for (const Lit arg : negated) clause({!arg}, lit);
      }
    }
  }

  Circuit& circuit_;
  Session& session_;
  z3::solver solver_;
  std::unordered_map<NodeId, Atom> atoms_;
  std::unordered_map<NodeId, Lit> lowered_;
  std::vector<std::pair<NodeId, z3::func_decl>> variables_;
  Lits pending_;
  std::int64_t count_ = 0;
};

Sat::Sat(Circuit& circuit, Session& session, std::string purpose)
    : circuit_(circuit), session_(session), purpose_(std::move(purpose)) {}

Sat::~Sat() = default;

void Sat::require(Lit lit) {
  for (Lits stack{lit}; !stack.empty();) {
    const Lit next = stack.back();
    stack.pop_back();
    if (next == yes || !seen_.insert(next.code()).second) continue;
    contradictory_ |= next == no || seen_.contains((!next).code());
    const Kind kind = circuit_.kind(next.node());
    if (!next.negated() && (kind == Kind::And || kind == Kind::Exists)) {
      stack.insert(stack.end(), circuit_.args(next.node()).begin(), circuit_.args(next.node()).end());
    } else {
      required_.push_back(next);
    }
  }
}

bool Sat::satisfied_by(const Model& model) const {
  return std::all_of(required_.begin(), required_.end(), [&](Lit lit) { return model(lit); });
}

std::optional<Model> Sat::search(const Lits& assumptions) {
  if (contradictory_) return std::nullopt;
  if (required_.empty() && assumptions.empty()) return Model(circuit_);
  try {
    if (!clauses_) clauses_ = std::make_unique<Clauses>(circuit_, session_);
    while (loaded_ < required_.size()) clauses_->require(required_[loaded_++]);
    return clauses_->solve(assumptions);
  } catch (const z3::exception& error) {
    session_.poll();
    throw GaveUp(std::string("Z3 gave up: ") + error.msg());
  }
}

std::optional<Model> Sat::solve(const Lits& assumptions) {
  session_.poll();
  ++session_.statistics.queries;
  std::optional<Model> model = search(assumptions);
  if (model && !(satisfied_by(*model) && std::all_of(assumptions.begin(), assumptions.end(), std::cref(*model)))) {
    throw InternalError("a model from Z3 does not satisfy its query");
  }
  if (session_.record) {
    Lits asserted = required_;
    asserted.insert(asserted.end(), assumptions.begin(), assumptions.end());
    session_.record(smtlib(circuit_, asserted, model.has_value(), purpose_));
  }
  return model;
}

}  // namespace heardof
