// Predicates and strategies as formulas.
#pragma once

#include "analysis/open_instances.hpp"
#include "encodings/boolean/encoding.hpp"

namespace heardof {

struct EncoderSettings {
  int n = 0;
  /// For heard-of predicates. Null picks the fastest that is exact.
  const Encoding* encoding = nullptr;
  /// Whether some terms get a smaller formula of their own, such as a crash in a combination, which is then chosen as a
  /// set of senders and not message by message.
  bool rewriting = false;
  /// Whether the solver is also given counts that follow from a term, such as the envelopes of a combination.
  bool envelopes = false;
};

class Encoder {
 public:
  /// A formula that is to be refuted needs its witnesses under quantifiers. One that is only required does not.
  enum class Use { Required, Refuted };
  Encoder(Circuit& circuit, const EncoderSettings& settings, Use use)
      : circuit_(circuit), settings_(settings), use_(use), instances_(settings.n) {}

  [[nodiscard]] Circuit& circuit() const { return circuit_; }
  [[nodiscard]] int n() const { return settings_.n; }

  /// Whether some member of the term lies in a piece of the box: a prefix of a predicate, or a state of a strategy at
  /// the piece's last round. A term has one set of witnesses in a frame, so formulas that must hold together take a
  /// frame each, unless their pieces do not overlap or one member serves them all.
  Lit meets(const Term& term, Frame& frame, Piece piece);

  /// A block for new witnesses, and the formula that quantifies them.
  Block witnesses() { return use_ == Use::Refuted ? circuit_.new_block() : 0; }
  Lit close(Block block, Lit body);

  /// Some set in a cell's interval. What reads it is closed with `close_choices`.
  const Lits& chosen(Frame& frame, Round r, Process p);
  Lit close_choices(Frame& frame, Lit body);

  /// One box for each factor of a combination, such that any members of them intersect to one in `frame`.
  const std::vector<std::unique_ptr<Frame>>& factor_frames(const TermNode& combination, Frame& frame);
  /// The scope of a Choice that starts after round `start`. Unless `quantified`, its sets are free variables.
  Frame& choice_frame(const TermNode& choice, Frame& frame, Round start, bool quantified);
  /// A Product's condition on one cell, an EveryRound's on one round, a When's on a state, or a Choice's filter.
  Lit condition(const TermNode& term, Frame& frame, Piece piece, Process self, std::vector<Hazard>* hazards = nullptr);

 private:
  Lit compute(const Term& term, Frame& frame, Piece piece);
  Lit any_of(const std::vector<Term>& terms, Frame& frame, Piece piece);
  Lit intersection(const TermNode& term, Frame& frame, Piece piece);
  Lit after_cut(const Term& first, const Term& second, Frame& frame, Piece piece);
  Lit after_any_cut(const TermNode& succession, Frame& frame, Piece piece);
  Lit combination(const Term& term, Frame& frame, Piece piece);
  Lit crashes_and_rest(const Term& term, Frame& frame, Piece piece);
  Lit minimal(const Term& term, Frame& frame, Piece piece);
  Lit round_by_round(const TermNode& term, Frame& frame, Piece piece);
  Lit one_round(const TermNode& term, Frame& frame, Piece piece);
  Lit common_graph(const TermNode& term, Frame& frame, Piece piece);
  Lit graph(const TermNode& term, Frame& frame, Piece piece, Process model);
  Lit crash(const TermNode& term, Frame& frame, Piece piece);
  Lit loss(const TermNode& term, Frame& frame, Piece piece);
  const Senders& senders(Frame& frame, Round r);
  [[nodiscard]] std::vector<Process> receivers(const Frame& frame) const;

  Circuit& circuit_;
  EncoderSettings settings_;
  Use use_;
  Instances instances_;
  /// Terms that were made along the way. Frames know terms by address.
  std::map<Term, Term> made_;
};

}  // namespace heardof
