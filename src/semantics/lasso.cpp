// An induction on the turns (iterations) of the loop. A mover is a correct process that is not blocked, the shift is
// the number of rounds that it gains in a turn, and the floor is the lowest round that the loop delivers or that a
// mover reads. If, from the floor up, the state after the loop is the state before it shifted, and the rule and the
// collection repeat with the shift, then the loop can always be run again. Any other message that fairness promises a
// mover can arrive once its round is below the floor, where no mover reads it.
//
// A blocked process gains the same messages in each turn, shifted. So what it holds is a word u v^k w over the rounds.
// Its condition cannot tell large k apart, past a bound that doubles with each nested quantifier (see reach.cpp). The
// loop is run that often or, with a buffer, until the buffer refuses all that it brings.
#include "semantics/lasso.hpp"

#include <numeric>
#include <span>

#include "semantics/for_ever.hpp"

namespace heardof {
namespace {

constexpr Round longest_unrolling = 3000;

Collection unrolled(const Collection& delivered, const Repeating& repeating, Round after, Round last) {
  Collection longer(delivered.width(), last - after, {});
  for (Round r = after + 1; r <= last; ++r) {
    for (const Process p : processes(delivered.width())) longer(r - after, p) = delivered(repeating.first_like(r), p);
  }
  return longer;
}

class Lasso {
 public:
  Lasso(const Stall& stall, const Rule& rule, const System& end, Definitions& definitions)
      : stall_(stall),
        rule_(rule),
        definitions_(definitions),
        stem_(std::span(stall.execution.events).first(*stall.loop)),
        loop_(std::span(stall.execution.events).subspan(*stall.loop)),
        before_(end.allowance(), stall.execution.delivered, stall.byzantine),
        after_(end) {
    for (const Event& event : stem_) before_.apply(event);
  }

  bool check(const Term& predicate) {
    measure();
    returns_shifted();
    const Repeating repeating{floor_ - 1, shift_};
    const Collection& delivered = stall_.execution.delivered;
    reject_unless(unrolled(delivered, repeating, 0, delivered.rounds()) == delivered,
                  "the delivered collection does not repeat with the loop");
    const auto allowed = [&](const Stretch& part) {
      return definitions_.allows(part.predicate, exactly(unrolled(delivered, repeating, part.after, part.last)));
    };
    const auto ways = ways_for_ever(predicate, repeating, after_.n());
    reject_unless(std::any_of(ways.begin(), ways.end(),
                              [&](const auto& way) { return std::all_of(way.begin(), way.end(), allowed); }),
                  "the predicate is not shown to allow the rounds of the loop for ever");
    for (const Process p : stall_.blocked.members()) {
      for (const Deliver& message : after_.owed(p, stall_.blocked)) {
        reject_unless(message.round >= floor_ + shift_, "the round-{} message from {} to {} is still on its way",
                      message.round, message.from.number(), p.number());
      }
    }
    return never_released(repeating);
  }

 private:
  void measure() {
    const auto window = rule_.window();
    reject_unless(window.has_value(), "the strategy is not shown to repeat with its rounds shifted");
    movers_ = after_.correct() - stall_.blocked;
    reject_unless(!movers_.empty(), "nobody moves in the loop");
    const Process first = movers_.members().front();
    shift_ = after_.round(first) - before_.round(first);
    floor_ = before_.round(first);
    for (const Process p : after_.correct().members()) {
      reject_unless(
          shift_ > 0 && after_.round(p) - before_.round(p) == (movers_.contains(p) ? shift_ : 0),
          "the loop must shift each correct process that is not blocked by one number of rounds, and no other");
      if (!movers_.contains(p)) continue;
      reject_unless(before_.round(p) >= window->cycle.settle && shift_ % window->cycle.period == 0,
                    "the strategy does not repeat with the loop");
      floor_ = std::min(floor_, before_.round(p) - window->depth);
    }
    for (const Event& event : loop_) {
      reject_unless(!std::holds_alternative<Halt>(event) && !std::holds_alternative<Restart>(event),
                    "a halt or a restart cannot be repeated for ever");
      if (const auto* message = std::get_if<Deliver>(&event)) floor_ = std::min(floor_, message->round);
    }
    reject_unless(floor_ >= 1, "the loop starts too early to repeat");
    top_ = stall_.execution.delivered.rounds();
    for (const Process p : processes(after_.n())) top_ = std::max(top_, after_.state(p).heard.rounds());
  }

  void returns_shifted() const {
    for (Round r = floor_; r <= top_; ++r) {
      bool alike = before_.senders(r) == after_.senders(r + shift_);
      for (const Process p : after_.correct().members()) {
        alike &= before_.arrived(p, r) == after_.arrived(p, r + shift_);
        alike &= !movers_.contains(p) || before_.held(p, r) == after_.held(p, r + shift_);
      }
      reject_unless(alike, "round {} after the loop is not like round {} before it", r + shift_, r);
    }
  }

  bool never_released(const Repeating& repeating) {
    const Reach reach = rule_.reach(after_.highest());
    const Round unlike = std::max({top_, reach.base, reach.fixed, top_ + rule_.step()->lookahead});
    Integer rounds =
        unlike + (Integer{4} << reach.rank) * (reach.gap + std::lcm(Integer{reach.period}, Integer{shift_}));
    if (const auto buffer = after_.allowance().buffer) rounds = Integer{top_} + *buffer;
    reject_unless(rounds <= longest_unrolling,
                  "the loop would have to be run too often to show that it releases nobody");
    const Round turns = static_cast<Round>(rounds) / shift_ + 2;
    const Collection& delivered = stall_.execution.delivered;
    System system(after_.allowance(), unrolled(delivered, repeating, 0, delivered.rounds() + turns * shift_),
                  stall_.byzantine);
    for (const Event& event : stem_) system.apply(event);
    bool trusted = false;
    for (Round turn = 0; turn < turns; ++turn) {
      for (Event event : loop_) {
        if (auto* m = std::get_if<Deliver>(&event)) *m = system.delivery(m->round + turn * shift_, m->from, m->to);
        if (auto* next = std::get_if<Next>(&event); next != nullptr && next->round != 0) next->round += turn * shift_;
        system.apply(event);
      }
      for (const Process p : stall_.blocked.members()) {
        reject_unless(!rule_.may_move(system.state(p), definitions_), "turn {} of the loop releases process {}",
                      turn + 1, p.number());
        trusted |= definitions_.trusted_oracle();
      }
    }
    return trusted;
  }

  const Stall& stall_;
  const Rule& rule_;
  Definitions& definitions_;
  std::span<const Event> stem_;
  std::span<const Event> loop_;
  System before_;
  const System& after_;
  ProcessSet movers_;
  Round shift_ = 0;
  Round floor_ = 1;
  Round top_ = 1;
};

}  // namespace

bool replay_lasso(const Stall& stall, const Term& predicate, const Rule& rule, const System& end,
                  Definitions& definitions) {
  reject_unless(stall.loop && *stall.loop < stall.execution.events.size(), "the loop has no events");
  return Lasso(stall, rule, end, definitions).check(predicate);
}

}  // namespace heardof
