// k-induction (Sheeran, Singh and Stalmarck, 2000), strengthened by an invariant from Houdini (Flanagan and Leino,
// 2001). The latches are the state bits of transition.hpp. Start from many clauses over one or two latches that hold
// before round 1, and drop those that some round can break while all hold, until none can be broken. The survivors are
// checked again by queries of their own. Then the strategy must accept the first k rounds, and from any state within
// the invariant, k accepted rounds must not be followed by a rejected one. The round is part of the state, as a phase,
// so late constants and long periods cannot slip through.
#include "engines/induction/induction.hpp"

#include "engines/induction/transition.hpp"

namespace heardof {
namespace {

constexpr int deepest = 3;
constexpr std::size_t most_clauses = 20'000;

/// If latch a has this value, latch b has that one.
struct Implication {
  std::size_t a = 0;
  bool a_value = true;
  std::size_t b = 0;
  bool b_value = true;

  [[nodiscard]] Lit on(Circuit& c, const Lits& latches) const {
    return c.implies(latches[a].flipped(!a_value), latches[b].flipped(!b_value));
  }
};
using Invariant = std::vector<Implication>;

class Induction {
 public:
  Induction(const Term& strategy, const Term& predicate, Process self, Session& session,
            const EncoderSettings& settings)
      : strategy_(strategy), predicate_(predicate), self_(self), session_(session), settings_(settings) {
    Problem problem(session_, settings_, "counting latches");
    about_ = transition(problem, strategy_, predicate_, self_, [](std::size_t) { return no; }).about;
  }

  std::optional<int> run() {
    if (can_reject(deepest, nullptr)) return std::nullopt;
    Invariant invariant;
    for (const bool strengthen : {false, true}) {
      if (strengthen) invariant = strongest_invariant();
      for (int k = 1; k <= deepest; ++k) {
        if (can_reject(k + 1, &invariant)) continue;
        if (!inductive(invariant)) throw InternalError("an invariant is not inductive");
        return k;
      }
    }
    return std::nullopt;
  }

 private:
  Transition step(Problem& problem, const Lits& latches) {
    return transition(problem, strategy_, predicate_, self_, [&](std::size_t i) { return latches[i]; });
  }

  Lits any_state(Circuit& c) const {
    Lits latches;
    for (int i = 1; i <= std::ssize(about_); ++i) latches.push_back(c.variable({"latch", {i}}));
    return latches;
  }

  static Lit holds(const Invariant& invariant, Circuit& c, const Lits& latches) {
    Lits parts;
    for (const Implication& clause : invariant) parts.push_back(clause.on(c, latches));
    return c.all(std::move(parts));
  }

  // From the start: is any of so many rounds rejected? From within an invariant: is the last, after the others are not?
  bool can_reject(int rounds, const Invariant* from) {
    Problem problem(session_, settings_, from != nullptr ? "induction step" : "induction base");
    Lits latches = from != nullptr ? any_state(problem.circuit) : Lits(about_.size(), no);
    if (from != nullptr) problem.query.require(holds(*from, problem.circuit, latches));
    for (int round = 1; round <= rounds; ++round) {
      const Transition next = step(problem, latches);
      problem.query.require(next.delivered);
      if (from != nullptr && round < rounds) {
        problem.query.require(next.accepted);
      } else if (problem.query.solve({problem.query.refuted(next.accepted)})) {
        return true;
      }
      latches = next.next;
    }
    return false;
  }

  bool inductive(const Invariant& invariant) {
    Problem problem(session_, settings_, "invariant");
    Circuit& c = problem.circuit;
    const Lits latches = any_state(c);
    const Transition next = step(problem, latches);
    problem.query.require(c.all({holds(invariant, c, latches), next.delivered, !holds(invariant, c, next.next)}));
    return holds(invariant, c, Lits(about_.size(), no)) == yes && !problem.query.solve();
  }

  // Latches about different senders are not related.
  [[nodiscard]] Invariant candidates() const {
    Invariant all;
    for (std::size_t a = 0; a < about_.size(); ++a) all.push_back({a, true, a, false});
    for (const bool mixed : {false, true}) {
      for (std::size_t a = 0; a < about_.size(); ++a) {
        for (std::size_t b = 0; b < a && all.size() < most_clauses; ++b) {
          if (mixed ? about_[a].has_value() == about_[b].has_value() : about_[a] != about_[b]) continue;
          all.insert(all.end(), {{a, true, b, true}, {b, true, a, true}, {a, true, b, false}});
        }
      }
    }
    return all;
  }

  Invariant strongest_invariant() {
    Invariant invariant = candidates();
    Problem problem(session_, settings_, "invariant search");
    Circuit& c = problem.circuit;
    const Lits latches = any_state(c);
    const Transition next = step(problem, latches);
    problem.query.require(next.delivered);
    // One assumption serves until it is exhausted, because a clause that it lets break is lost under any weaker one.
    for (std::size_t before = invariant.size() + 1; invariant.size() < before;) {
      before = invariant.size();
      const Lit assumed = holds(invariant, c, latches);
      while (const auto model = problem.query.solve({assumed, !holds(invariant, c, next.next)})) {
        std::erase_if(invariant, [&](const Implication& clause) { return !(*model)(clause.on(c, next.next)); });
      }
    }
    return invariant;
  }

  const Term& strategy_;
  const Term& predicate_;
  Process self_;
  Session& session_;
  const EncoderSettings& settings_;
  std::vector<std::optional<Process>> about_;
};

}  // namespace

std::optional<int> prove_by_induction(const Term& strategy, const Term& predicate, const std::vector<Process>& selves,
                                      Session& session, const EncoderSettings& settings) {
  int depth = 1;
  for (const Process self : selves) {
    const auto k = Induction(strategy, predicate, self, session, settings).run();
    if (!k) return std::nullopt;
    depth = std::max(depth, *k);
  }
  return depth;
}

}  // namespace heardof
