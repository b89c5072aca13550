// Every order of moves is tried. Between moves, processes do not affect each other, so each keeps the set of all local
// states that deliveries, drops and restarts can have brought it to, one event at a time. A process that halts is one
// that takes no more events, so who has halted is chosen at the end, and so is the collection.
#include "support/deployed_enumerator.hpp"

#include <bit>
#include <stdexcept>
#include <tuple>
#include <unordered_set>

#include "analysis/open_instances.hpp"
#include "semantics/definitions.hpp"

namespace heardof::testing {
namespace {

/// A bit for each round and sender.
using Messages = std::uint32_t;

struct Local {
  Messages held = 0;
  Messages arrived = 0;
  int restarts = 0;
  auto operator<=>(const Local&) const = default;
};

/// What a final local state asks of the collection and of the allowance of restarts.
struct Need {
  Messages kept = 0;
  Messages lost = 0;
  int restarts = 0;
  [[nodiscard]] bool within(const Need& other) const {
    return (kept & ~other.kept) == 0 && (lost & ~other.lost) == 0 && restarts <= other.restarts;
  }
};

// Far more rounds than any generated condition can tell apart.
constexpr Round margin = 18;

Expr with_far_ends(const Expr& e, Round last) {
  if (!e->reads.endless) return e;
  if (e->op == Op::From) return apply(Op::Range, {with_far_ends(e->args[0], last), number(last + margin)});
  std::vector<Expr> args = e->args;
  for (std::size_t i = 0; i < args.size(); ++i)
    args[i] = with_far_ends(args[i], e->binds() && i == 1 ? last + margin : last);
  return with_args(e, args);
}

class DeployedEnumeration {
 public:
  DeployedEnumeration(const Deployment& claim, int n, Round rounds, std::size_t budget)
      : claim_(claim), n_(n), bound_(rounds), budget_(budget), definitions_(n, nullptr) {
    const int ahead = claim.strategy->lookahead;
    height_ = rounds;
    if (!claim.progress) height_ = claim.strategy->endless ? rounds + 1 : horizon(rounds, ahead + resend_, n);
    top_ = height_ + (claim.settings.byzantine->number == 0 ? 0 : std::max(ahead, claim.strategy->endless ? 2 : 0));
    if (top_ * n > 28) throw TooBig();
  }

  std::optional<Round> least() {
    for (byzantine_ = 0; byzantine_ + 1 < 1U << n_; ++byzantine_) {
      if (std::popcount(byzantine_) > claim_.settings.byzantine->number) continue;
      seen_.clear();
      closures_.clear();
      needs_.clear();
      explore({std::vector<Round>(n_, 1), everyone() & ~byzantine_, std::vector<int>(n_, name({Local{}}))});
    }
    return least_;
  }

 private:
  struct World {
    std::vector<Round> rounds;
    Messages sent = 0;
    /// For each process, the name of the set of states that it may have had at its last move.
    std::vector<int> locals;
    auto operator<=>(const World&) const = default;
  };

  [[nodiscard]] unsigned everyone() const { return (1U << n_) - 1; }
  [[nodiscard]] Messages bit(Round r, int sender) const { return Messages{1} << ((r - 1) * n_ + sender); }
  [[nodiscard]] Messages from(unsigned senders, Round first, Round last) const {
    Messages all = 0;
    for (Round r = std::max(1, first); r <= std::min(last, top_); ++r) all |= senders << (r - 1) * n_;
    return all;
  }
  [[nodiscard]] Messages admitted(Round round) const {
    return from(everyone(), 1,
                claim_.settings.buffer ? round + static_cast<Round>(claim_.settings.buffer->number) : top_);
  }
  void spend(std::size_t work) {
    if (work > budget_) throw TooBig();
    budget_ -= work;
  }

  int name(std::vector<Local> states) {
    std::sort(states.begin(), states.end());
    const auto [entry, fresh] = names_.try_emplace(std::move(states), sets_.size());
    if (fresh) sets_.push_back(&entry->first);
    return entry->second;
  }

  // A bit for each round that the term lets the state enter.
  std::uint64_t targets(const Term& term, const State& state) {
    const std::uint64_t next = std::uint64_t{1} << (state.round + 1);
    if (term->form == Form::When) {
      Scene scene = scene_of(state, n_);
      scene.heard = [&, held = scene.heard](Integer r) {
        if (!claim_.strategy->endless && r > state.round + claim_.strategy->lookahead)
          throw std::logic_error("a rule reads past its look-ahead");
        return held(r);
      };
      return holds(with_far_ends(term->expr, top_), scene) ? next : 0;
    }
    const bool plain = term->form == Form::Union || term->form == Form::Intersection || term->form == Form::Choice;
    if (!plain && term->form != Form::Jump) return definitions_.accepts(term, state) ? next : 0;
    std::uint64_t all = term->form == Form::Intersection ? next : 0;
    const std::vector<Term> parts = term->form == Form::Choice ? choices_of(term, 12).value() : term->parts;
    for (const Term& part : parts)
      all = term->form == Form::Intersection ? all & targets(part, state) : all | targets(part, state);
    for (Round k = state.round + 1; term->form == Form::Jump && k <= top_ + margin; ++k) {
      const Expr condition = with_far_ends(substitute(term->expr, term->binders[0].id, number(k)), top_ + margin);
      if (holds(condition, scene_of(state, n_))) all |= std::uint64_t{1} << k;
    }
    return all;
  }

  std::uint64_t moves(int p, Round round, Messages held) {
    const auto [entry, fresh] = moves_.try_emplace({p, round, held});
    if (!fresh) return entry->second;
    spend(claim_.strategy->endless ? 100 : 4);
    State state{Process::at(p), round, Collection(1, top_, {})};
    for (Round r = 1; r <= top_; ++r) state.heard(r) = ProcessSet::of_mask(held >> (r - 1) * n_ & everyone());
    return entry->second = targets(claim_.strategy, state);
  }

  // All that p can come to without moving.
  int closure(const World& world, int p) {
    const auto [entry, fresh] = closures_.try_emplace({p, world.rounds[p], world.sent, world.locals[p]});
    if (!fresh) return entry->second;
    const Messages forged = from(byzantine_, 1, top_);
    const Messages room = admitted(world.rounds[p]);
    std::vector<Local> found;
    std::unordered_set<std::uint64_t> known;
    const auto add = [&](const Local& s) {
      if (known.insert(s.held | std::uint64_t{s.arrived} << 28 | static_cast<std::uint64_t>(s.restarts) << 56).second)
        found.push_back(s);
    };
    std::for_each(sets_[world.locals[p]]->begin(), sets_[world.locals[p]]->end(), add);
    for (std::size_t next = 0; next != found.size();) {
      spend(1);
      const Local s = found[next++];
      if (s.restarts < claim_.settings.restarts->number)
        add({s.held & from(1U << p, 1, top_), s.arrived, s.restarts + 1});
      for (Messages rest = forged | (resend_ > 0 ? world.sent : world.sent & ~s.arrived); rest != 0; rest &= rest - 1) {
        const Messages message = rest & -rest;
        add({s.held | (message & room), s.arrived | (message & ~forged), s.restarts});
      }
    }
    return entry->second = name(std::move(found));
  }

  void explore(const World& world) {
    if (least_ == 1 || !seen_.insert(world).second) return;
    spend(10);
    for (unsigned halted = 0; halted <= everyone(); ++halted) {
      if ((halted & byzantine_) != 0 || std::popcount(halted) > claim_.settings.halts->number) continue;
      const unsigned correct = everyone() & ~byzantine_ & ~halted;
      for (unsigned blocked = correct; blocked != 0; blocked = deadlocks_only() ? 0 : (blocked - 1) & correct)
        judge(world, halted, blocked);
    }
    for (int p = 0; p < n_; ++p) {
      if ((byzantine_ >> p & 1) != 0) continue;
      for (Round k = world.rounds[p] + 1; k <= (claim_.progress && least_ ? *least_ - 1 : height_); ++k) {
        const int before = closure(world, p);
        const auto [entry, fresh] = movers_.try_emplace({p, world.rounds[p], k, before}, -1);
        if (fresh) {
          std::vector<Local> able = *sets_[before];
          std::erase_if(able, [&](const Local& s) { return (moves(p, world.rounds[p], s.held) >> k & 1) == 0; });
          if (!able.empty()) entry->second = name(std::move(able));
        }
        if (entry->second < 0) continue;
        World next = world;
        next.rounds[p] = k;
        next.sent |= bit(k, p);
        next.locals[p] = entry->second;
        explore(next);
      }
    }
  }

  [[nodiscard]] bool deadlocks_only() const { return claim_.progress || claim_.strategy->endless; }

  void judge(const World& world, unsigned halted, unsigned blocked) {
    const auto in = [](unsigned set, int p) { return (set >> p & 1) != 0; };
    Round lowest = height_;
    Round highest = 1;
    Messages promised = world.sent;
    Messages resent = 0;
    for (int p = 0; p < n_; ++p) {
      const Round own = world.rounds[p];
      if (in(halted, p)) promised &= ~bit(own, p);
      if (!in(blocked, p)) continue;
      lowest = std::min(lowest, own);
      highest = std::max(highest, own);
      resent |= world.sent & from(1U << p, own - resend_ + 1, own);
    }
    const int ahead = claim_.strategy->lookahead;
    for (int p = 0; p < n_; ++p) {
      if (!in(byzantine_ | halted | blocked, p) && world.rounds[p] < highest + ahead + resend_) return;
    }
    const Round round = claim_.progress ? *std::max_element(world.rounds.begin(), world.rounds.end()) : lowest;
    if (round > bound_ || (least_ && round >= *least_)) return;
    std::vector<std::vector<Need>> options;
    for (int p = 0; p < n_; ++p) {
      const Messages read = from(everyone(), 1, deadlocks_only() ? top_ : world.rounds[p] + ahead);
      options.push_back(in(blocked, p)
                            ? needs(world, p, true, promised & read, resent & read & admitted(world.rounds[p]))
                            : needs(world, p, false, 0, 0));
      if (in(halted, p)) std::erase_if(options.back(), [](const Need& need) { return need.restarts > 0; });
      if (options.back().empty()) return;
    }
    Box box(n_, height_, anything(n_));
    if (fits(options, 0, 0, box)) least_ = round;
  }

  // With resending, a copy that arrived may have been a resent one, and asks nothing of the collection.
  std::vector<Need> needs(const World& world, int p, bool blocked, Messages promised, Messages resent) {
    const int states = blocked ? closure(world, p) : world.locals[p];
    const auto [entry, fresh] = needs_.try_emplace({p, blocked ? world.rounds[p] : 0, states, promised, resent});
    std::vector<Need>& least = entry->second;
    if (!fresh) return least;
    for (const Local& s : *sets_[states]) {
      if (blocked && ((resent & ~s.held) != 0 || moves(p, world.rounds[p], s.held) != 0)) continue;
      const Need need{resend_ > 0 ? 0 : s.arrived, promised & ~s.arrived, s.restarts};
      spend(1 + least.size() / 64);
      if (std::any_of(least.begin(), least.end(), [&](const Need& other) { return other.within(need); })) continue;
      std::erase_if(least, [&](const Need& other) { return need.within(other); });
      least.push_back(need);
    }
    std::erase_if(least, [&](const Need& need) {
      Box box(n_, height_, anything(n_));
      return !allows(box, p, need);
    });
    return least;
  }

  bool allows(Box& box, int p, const Need& need) {
    spend(3);
    for (Round r = 1; r <= height_; ++r) {
      box(r, Process::at(p)) = {ProcessSet::of_mask(need.kept >> (r - 1) * n_ & everyone()),
                                ProcessSet::of_mask(~need.lost >> (r - 1) * n_ & everyone())};
    }
    return definitions_.allows(claim_.predicate, box);
  }

  bool fits(const std::vector<std::vector<Need>>& options, int p, int restarts, Box box) {
    return p == n_ || std::any_of(options[p].begin(), options[p].end(), [&](const Need& need) {
             return restarts + need.restarts <= claim_.settings.restarts->number && allows(box, p, need) &&
                    fits(options, p + 1, restarts + need.restarts, box);
           });
  }

  const Deployment& claim_;
  int n_;
  Round bound_;
  std::size_t budget_;
  Definitions definitions_;
  Round resend_ = static_cast<Round>(claim_.settings.resend->number);
  /// The last round that a process enters, and the last of a forged message.
  Round height_ = 1;
  Round top_ = 1;
  unsigned byzantine_ = 0;
  std::optional<Round> least_;
  std::set<World> seen_;
  std::map<std::vector<Local>, int> names_;
  std::vector<const std::vector<Local>*> sets_;
  std::map<std::tuple<int, Round, Messages>, std::uint64_t> moves_;
  std::map<std::tuple<int, Round, Messages, int>, int> closures_;
  std::map<std::tuple<int, Round, Round, int>, int> movers_;
  std::map<std::tuple<int, Round, int, Messages, Messages>, std::vector<Need>> needs_;
};

}  // namespace

std::optional<Round> enumerated_failure(const Deployment& claim, int n, Round rounds, std::size_t budget) {
  try {
    return DeployedEnumeration(claim, n, rounds, budget).least();
  } catch (const GaveUp&) {
    throw TooBig();
  }
}

}  // namespace heardof::testing
