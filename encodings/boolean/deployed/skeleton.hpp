// The part of an execution that does not depend on what is held: faults, moves, their order, and the collection.
#pragma once

#include "encodings/boolean/deployed/query_bounds.hpp"
#include "encodings/boolean/problem.hpp"

namespace heardof::unrolling {

struct Entry {
  Process process;
  Round from = 1;
  Round to = 2;
};

class Skeleton {
 public:
  /// Requires of the problem all that the query says of these.
  Skeleton(Problem& problem, const Subject& subject, const QueryBounds& bounds);

  [[nodiscard]] Problem& problem() const { return problem_; }
  [[nodiscard]] const QueryBounds& bounds() const { return bounds_; }
  [[nodiscard]] const Allowance& allowance() const { return subject_.allowance; }
  [[nodiscard]] int n() const { return subject_.rule.n(); }
  /// Whether what is held is left to the shortcut for monotone rules.
  [[nodiscard]] bool monotone() const { return monotone_; }
  /// The last round that can be entered. If it is past the height, it stands for all that are.
  [[nodiscard]] Round levels() const { return levels_; }
  [[nodiscard]] bool may_skip() const { return !subject_.rule.jumps().empty(); }
  /// The last round that a process in round r can read.
  [[nodiscard]] Round reads_up_to(Round r) const;
  /// Messages of rounds before this one matter to nothing once a process has reached round r.
  [[nodiscard]] Round matters_from(Round r) const { return depth_ ? std::max(1, r - *depth_) : 1; }

  [[nodiscard]] Lit byzantine(Process p) const { return actors_[p.index()].byzantine; }
  [[nodiscard]] Lit halts(Process p) const { return actors_[p.index()].halts; }
  [[nodiscard]] Lit correct(Process p) const { return c_.both(!byzantine(p), !halts(p)); }
  [[nodiscard]] Lit blocked(Process p) const { return actors_[p.index()].blocked; }
  /// Its last round is r or a later one.
  [[nodiscard]] Lit reaches(Process p, Round r) const;
  [[nodiscard]] Lit enters(Process p, Round r) const;
  [[nodiscard]] Lit ends_in(Process p, Round r) const { return c_.both(enters(p, r), !reaches(p, r + 1)); }

  /// The message is in the delivered collection.
  [[nodiscard]] Lit kept(Round r, Process from, Process to) const;
  /// A copy of the message can arrive at some time, and perhaps more than one.
  [[nodiscard]] Lit exists(Round r, Process from, Process to) const;
  [[nodiscard]] Lit repeats(Round r, Process from) const;
  [[nodiscard]] Lit promised(Round r, Process from, Process to) const;
  /// A blocked process keeps resending it.
  [[nodiscard]] Lit resent(Round r, Process from) const;
  /// If the message exists, it does before `to` enters round `entered`.
  Lit in_time(Round r, Process from, Process to, Round entered);

  /// The faults, apart from restarts.
  [[nodiscard]] Lits faults() const;
  /// The moves of a model, in their order.
  [[nodiscard]] std::vector<Entry> entries(const Model& model) const;
  [[nodiscard]] Collection collection(const Model& model) const;

 private:
  struct Actor {
    Lit byzantine = no;
    Lit halts = no;
    Lit blocked = no;
    /// By round, from 0.
    Lits reaches;
    Lits enters;
    std::vector<Lits> stamps;
  };

  void choose_the_faulty();
  void add_rounds(Process p);
  void add_ending();
  void add_predicate();
  void order_processes();
  void name_firsts();
  [[nodiscard]] bool order_matters() const;
  /// Moves into rounds of an earlier stage come first, whatever their stamps.
  [[nodiscard]] int stage(Round entered) const;
  [[nodiscard]] const RowPtr& cell(Round r, Process p) const;
  void require(Lit lit) { problem_.query.require(lit); }

  Problem& problem_;
  Circuit& c_;
  const Subject& subject_;
  QueryBounds bounds_;
  Round levels_;
  bool monotone_;
  bool by_round_;
  std::vector<std::vector<Process>> classes_;
  std::vector<Actor> actors_;
  std::map<std::tuple<Round, Process, Round, Process>, Lit> earlier_;
  RowPtr everything_;
  std::optional<Round> depth_;
};

}  // namespace heardof::unrolling
