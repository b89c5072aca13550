// Predicates and strategies as formulas.
#pragma once

#include "encodings/encoding.hpp"
#include "model/open_union.hpp"
#include "solver/query.hpp"

namespace heardof {

struct EncoderSettings {
  int n = 0;
  /// For heard-of predicates. Null picks the fastest that is exact.
  const Encoding* encoding = nullptr;
  /// Whether a crash in a combination is chosen as a set of senders, and not message by message.
  bool crash_sets = false;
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
  /// the piece's last round.
  Lit meets(const Term& term, Frame& frame, Piece piece);

  /// A block for new witnesses, and the formula that quantifies them.
  Block witnesses() { return use_ == Use::Refuted ? circuit_.new_block() : 0; }
  Lit close(Block block, Lit body);

  /// Some set in a cell's interval. What reads it is closed with `close_choices`.
  const Lits& chosen(Frame& frame, Round r, Process p);
  Lit close_choices(Frame& frame, Lit body);

  /// One box for each factor of a combination, such that any members of them intersect to one in `frame`.
  const std::vector<std::unique_ptr<Frame>>& factor_frames(const TermNode& combination, Frame& frame);
  /// The scope of a Choice that starts after round `start`.
  Frame& choice_frame(const TermNode& choice, Frame& frame, Round start);
  /// A Product's condition on one cell, an EveryRound's on one round, a When's on a state, or a Choice's filter.
  Lit condition(const TermNode& term, Frame& frame, Piece piece, Process self, std::vector<Hazard>* hazards = nullptr);

 private:
  Lit compute(const Term& term, Frame& frame, Piece piece);
  Lit any_of(const std::vector<Term>& terms, Frame& frame, Piece piece);
  Lit after_cut(const Term& first, const Term& second, Frame& frame, Piece piece);
  Lit combination(const TermNode& term, Frame& frame, Piece piece);
  Lit crashes_and_rest(const TermNode& term, Frame& frame, Piece piece);
  Lit minimal(const Term& term, Frame& frame, Piece piece);
  Lit round_by_round(const TermNode& term, Frame& frame, Piece piece);
  Lit one_round(const TermNode& term, Frame& frame, Piece piece);
  Lit crash(const TermNode& term, Frame& frame, Piece piece);
  Lit loss(const TermNode& term, Frame& frame, Piece piece);
  const Senders& senders(Frame& frame, Round r);
  [[nodiscard]] std::vector<Process> receivers(const Frame& frame) const;

  Circuit& circuit_;
  EncoderSettings settings_;
  Use use_;
  Instances instances_;
  /// Terms that were made along the way. Frames know terms by address.
  std::map<const TermNode*, Term> rests_;
};

/// One query, with the unknown collection that it is about.
struct Problem {
  Problem(Session& session, const EncoderSettings& settings, const std::string& purpose,
          const Collection* floor = nullptr)
      : required(circuit, settings, Encoder::Use::Required),
        refutable(circuit, settings, Encoder::Use::Refuted),
        query(circuit, session, purpose),
        sheet(circuit, settings.n, floor) {
    circuit.poll = [&session] { session.poll(); };
  }

  /// A literal that can be true exactly where no member of the term lies in the first `rounds` rounds of the box.
  Lit outside(const Term& term, Frame& frame, Round rounds) {
    return query.refuted(refutable.meets(term, frame, {0, rounds}));
  }
  void require(const Term& term, Frame& frame, Round rounds) {
    query.require(required.meets(term, frame, {0, rounds}));
  }

  Circuit circuit;
  Encoder required;
  Encoder refutable;
  Query query;
  Sheet sheet;
};

}  // namespace heardof
