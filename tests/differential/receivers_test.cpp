// The reductions that look at one receiver, or a few, each on its own against enumeration.
#include "simplify/receivers.hpp"

#include <fmt/format.h>
#include <gtest/gtest.h>

#include "analysis/agreement.hpp"
#include "support/checking.hpp"
#include "support/enumerator.hpp"
#include "support/generator.hpp"

namespace heardof::testing::receivers {

constexpr int n = 3;
constexpr Round rounds = 2;
constexpr Bits everyone = (1U << n) - 1;

Bits cell(Bits collection, Round r, Process p) { return collection >> ((r - 1) * n + p.index()) * n & everyone; }
Bits view(Bits collection, Process p) { return cell(collection, 1, p) | cell(collection, 2, p) << n; }

std::set<Bits> views(const Bitsets& collections, Process p) {
  std::set<Bits> found;
  for (const Bits collection : collections) found.insert(view(collection, p));
  return found;
}

/// Draws until `test` has said so often that it had something to compare.
void until_compared(unsigned own_seed, int count, const std::function<bool(Generator&, Enumerator&)>& test) {
  Generator generator(own_seed);
  generator.n = n;
  generator.latest = 2;
  generator.whole_language = true;
  int compared = 0;
  for (int drawn = 0; compared < samples(count) && drawn < 300 * samples(count); ++drawn) {
    try {
      Enumerator enumerator(n);
      compared += test(generator, enumerator) ? 1 : 0;
    } catch (const TooBig&) {
      continue;
    }
  }
  EXPECT_EQ(compared, samples(count));
}

TEST(Receivers, ThoseLeftOutHaveTheViewsAndStatesOfOneThatIsKept) {
  until_compared(700, 100, [](Generator& generator, Enumerator& enumerator) {
    const std::string text = generator.between(0, 1) == 0 ? generator.predicate(1) : generator.strategy(1);
    const Term term = claim_of(text + " <= " + text, n).left;
    const std::vector<Process> kinds = kinds_of_receiver({term}, processes(n), n - 1);
    if (kinds.empty() || !contains(text, "self")) return false;
    const auto seen = [&](Process p) {
      if (!term->strategy()) return views(enumerator.prefixes(term, rounds), p);
      const Bitsets& states = enumerator.states(term, p.index(), rounds, 0);
      return std::set<Bits>(states.begin(), states.end());
    };
    for (const Process p : processes(n))
      EXPECT_TRUE(std::any_of(kinds.begin(), kinds.end(), [&](Process q) { return seen(p) == seen(q); })) << text;
    EXPECT_TRUE(!same_for_receivers(term) || kinds.size() == 1) << text;
    return true;
  });
}

TEST(Receivers, AChosenOneGivesTheSameMinimalStrategy) {
  until_compared(701, 40, [](Generator& generator, Enumerator& enumerator) {
    const std::string text =
        (generator.between(0, 1) == 0 ? "minimal_oblivious(" : "minimal_conservative(") + generator.predicate(1) + ")";
    const Term minimal = strategy_of(text, n);
    const Term chosen = for_chosen_receiver(minimal, n);
    EXPECT_FALSE(chosen && enumerator.least_failure({Relation::Equal, minimal, chosen, {}}, rounds)) << text;
    return chosen != nullptr;
  });
}

TEST(Receivers, IndependentOnesCanBeGivenTheirViewsInAnyCombination) {
  until_compared(702, 25, [](Generator& generator, Enumerator& enumerator) {
    const std::string text = fmt::format("ho(minimal_conservative({0}) | {1}, {0})",
                                         generator.predicate(generator.between(0, 1)), generator.strategy(0));
    const Term predicate = predicate_of(text, n);
    if (!receiver_by_receiver(predicate, n)) return false;
    const Bitsets& all = enumerator.prefixes(predicate, rounds);
    std::size_t combinations = 1;
    for (const Process p : processes(n)) combinations *= views(all, p).size();
    EXPECT_EQ(all.size(), combinations) << text;
    return true;
  });
}

TEST(Receivers, ASparedOneHearsEveryone) {
  until_compared(703, 30, [](Generator& generator, Enumerator& enumerator) {
    const std::string text = generator.predicate(1);
    const Term predicate = predicate_of(text, n);
    const ProcessSet spared = spared_receivers(predicate, n);
    for (const Process p : spared.members())
      EXPECT_EQ(views(enumerator.prefixes(predicate, rounds), p), std::set{everyone | everyone << n}) << text;
    return !spared.empty();
  });
}

// The conditions are on the edges of what is taken for agreement.
TEST(Receivers, AnAgreeingRoundIsOneSet) {
  const std::array conditions{"forall p in all: heard_by(p) == heard_by(2)",
                              "forall p in all: forall q in all: heard_by(q) == heard_by(p) and 1 in heard_by(q)",
                              "size(heard_by(3)) == 2 and (forall p in all: heard_by(1) == heard_by(p))",
                              "forall p in all: heard_by(p) == all - {r % n + 1}",
                              "forall p in all: heard_by(p) == heard_by(1) & heard_by(2)",
                              "forall p in all: heard_by(p) == heard_by(p)",
                              "forall p in all: heard_by(p) == all - {p}",
                              "forall p in 1..2: heard_by(p) == heard_by(1)",
                              "forall p in all: forall q in all - {1, p}: heard_by(q) == heard_by(p) - {1}",
                              "forall p in all: exists q in all: heard_by(p) == heard_by(q)",
                              "forall p in all: r == 2 or heard_by(p) == heard_by(1)",
                              "not (forall p in all: heard_by(p) == heard_by(1))"};
  int agreeing = 0;
  for (const char* condition : conditions) {
    const Term atom = predicate_of(fmt::format("every_round({})", condition), n);
    if (!forces_agreement(atom->expr, n)) continue;
    ++agreeing;
    Enumerator enumerator(n);
    for (const Bits collection : enumerator.prefixes(atom, rounds)) {
      for (const Process p : processes(n)) ASSERT_EQ(view(collection, p), view(collection, {})) << condition;
    }
  }
  EXPECT_EQ(agreeing, 5);

  until_compared(704, 120, [&](Generator& generator, Enumerator& enumerator) {
    const std::string atom = fmt::format("every_round({})", conditions.at(generator.between(0, 4)));
    const std::array shapes{"{1} <= {0} * {2}", "{0} * {1} <= {2}", "{1} <= {0} ~> {2}",
                            "{0} * {1} is round_symmetric"};
    const std::string first = generator.predicate(0);
    const std::string text =
        fmt::format(fmt::runtime(shapes.at(generator.between(0, 3))), atom, first, generator.predicate(0));
    const auto failure = enumerator.least_failure(claim_of(text, n), rounds);
    EXPECT_EQ(outcome(text, n, rounds), failure ? fmt::format("fails {}", *failure) : "holds") << text;
    return true;
  });
}

// Some receivers are tried first from four processes on, absences are shared out by rank from five, and a minimal
// strategy chooses its receiver from six. Nothing can enumerate that, so the referee is the search with no reduction.
TEST(Receivers, SixProcessesGetTheVerdictsOfThePlainSearch) {
  Generator generator(705);
  generator.n = 6;
  generator.latest = 2;
  std::map<std::string, int> seen;
  const std::array kinds{ClaimKind::Predicates, ClaimKind::Validity, ClaimKind::Predicates, ClaimKind::Domination,
                         ClaimKind::Symmetry};
  for (int sample = 0; sample < samples(150);) {
    const std::string text = generator.claim(kinds.at(sample % kinds.size()));
    if (!contains(text, "self") && !contains(text, "loss")) continue;
    ++sample;
    const std::string plain = outcome(text, generator.n, rounds, {Techniques::none(), "auto", 500 * thousand});
    if (plain == "unknown") continue;
    How how;
    how.techniques.lemmas = sample % 2 == 0;
    EXPECT_EQ(outcome(text, generator.n, rounds, how), plain) << text;
    ++seen[plain];
  }
  EXPECT_GT(seen["holds"], 10);
  EXPECT_GT(seen["fails 1"] + seen["fails 2"], 10);
}

}  // namespace heardof::testing::receivers
