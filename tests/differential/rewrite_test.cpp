// Each reduction on its own against enumeration, and not only through the verdicts that it leads to.
#include "simplify/rewrite.hpp"

#include <fmt/format.h>
#include <gtest/gtest.h>

#include "analysis/condition_memory.hpp"
#include "analysis/interchangeable.hpp"
#include "analysis/monotonicity.hpp"
#include "analysis/predicate_symmetries.hpp"
#include "analysis/total_collection.hpp"
#include "encodings/boolean/problem.hpp"
#include "simplify/best_past.hpp"
#include "simplify/composition.hpp"
#include "simplify/envelope.hpp"
#include "support/checking.hpp"
#include "support/enumerator.hpp"
#include "support/generator.hpp"
#include "terms/evaluate.hpp"

namespace heardof::testing {
namespace {

// Empty if the terms are too large to enumerate.
std::optional<bool> enumerated(Relation relation, const Term& a, const Term& b, int n) {
  try {
    return !Enumerator(n).least_failure({relation, a, b, {}}, n == 2 ? 3 : 2);
  } catch (const TooBig&) {
    return std::nullopt;
  }
}

Term term_of(const std::string& text, int n) { return claim_of(text + " <= " + text, n).left; }

TEST(Rewrite, EveryRuleFiresAndKeepsTheMeaning) {
  for (const char* text : {"crash(1) * crash(1)",
                           "crash_at(2)^2",
                           "loss(1) * loss(1)",
                           "total * crash(1)",
                           "wait(n - 1) * wait(n - 1)",
                           "product(size(heard) >= n - 1)^2",
                           "crash(1)^omega * loss(1)^omega",
                           "crash(1) | (crash(1) ~> total)",
                           "minimal_conservative(crash(1)) * minimal_conservative(loss(1))",
                           "minimal_conservative(crash_at(2))^omega",
                           "minimal_conservative(crash(1)) ~> minimal_conservative(total)",
                           "when(r == 2) ~> wait(n)",
                           "wait(n - 1)^omega",
                           "when(sum(i in 1..r: n - size(heard(i))) <= 1) * when(1 in heard)",
                           "when(forall i in 1..r: 1 in heard(i)) * when(r == 2)",
                           "when(size(heard) >= n - 1 and heard <= heard(r - 1))^omega * wait(n)",
                           "(when(r == 2) ~> minimal_conservative(crash(1))) * wait(n)",
                           "(crash_at(2)^omega)^omega",
                           "(crash(1) ~> loss(1))^omega",
                           "product(1 in heard)^omega",
                           "minimal_oblivious(crash_at(3))",
                           "minimal_oblivious(loss(1) ~> product(heard == all - {self}))",
                           "minimal_oblivious(crash(1) * product(heard == all - {self}))",
                           "minimal_oblivious(product(heard == all - {1})^omega)",
                           "ho(wait(n - 1), crash(1))",
                           "ho(wait(n - 1) * when(1 in heard), loss(1))",
                           "wait(n - 1) & when(1 in heard)",
                           "union(i in 2..: crash_at(i))"}) {
    for (const int n : {2, 3}) {
      const Term term = term_of(text, n);
      const Term simple = simplify(term, n, {});
      EXPECT_FALSE(same(term, simple)) << text;
      EXPECT_EQ(enumerated(Relation::Equal, term, simple, n).value_or(n == 3), true) << text;
    }
  }
}

TEST(Rewrite, RandomTermsKeepTheirMeaningAndLieInTheirEnvelopes) {
  Generator generator(300);
  generator.whole_language = true;
  int changed = 0;
  for (int sample = 0; sample < samples(300); ++sample) {
    const int n = generator.n = generator.between(2, 3);
    const std::string text = sample % 2 == 0 ? generator.predicate(2) : generator.strategy(2);
    const Term term = term_of(text, n);
    const Term simple = simplify(term, n, {});
    changed += same(term, simple) ? 0 : 1;
    EXPECT_NE(enumerated(Relation::Equal, term, simple, n), false) << text;
    for (const Term& envelope : envelopes(simple, n))
      EXPECT_NE(enumerated(Relation::Included, term, envelope, n), false) << text;
  }
  EXPECT_GT(changed, 50);
}

// Few random terms have the very shape of a rule, with atoms that break its side condition. So here the shapes are
// given.
TEST(Rewrite, RandomAtomsInTheShapeOfEachRuleKeepTheirMeaning) {
  Generator generator(304);
  generator.whole_language = true;
  int compared = 0;
  for (const char* shape : {"minimal_oblivious({0} * {1})", "minimal_oblivious({0} ~> {1})",
                            "minimal_conservative({0}) * minimal_conservative({1})",
                            "minimal_conservative({0}) ~> minimal_conservative({1})", "minimal_conservative({0})^omega",
                            "ho(minimal_oblivious({0}), {0})", "({0} * {1})^omega", "({0} ~> {1})^omega"}) {
    for (int sample = 0; sample < samples(100); ++sample) {
      const std::string first = generator.predicate(0);
      const std::string text = fmt::format(fmt::runtime(shape), first, generator.predicate(0));
      const Term term = term_of(text, 2);
      const std::optional<bool> equal = enumerated(Relation::Equal, term, simplify(term, 2, {}), 2);
      EXPECT_NE(equal, false) << text;
      compared += equal ? 1 : 0;
    }
  }
  EXPECT_GT(compared, 600);
}

// The second factor does not read the past, or only seems not to. A wrong rule would show in a late round.
TEST(Rewrite, AFactorThatForgetsErasesThePastOfTheOthers) {
  Generator generator(307);
  generator.whole_language = true;
  const std::array erasers{"wait(n)", "when(r == 2 or 1 in heard)", "when(heard(r + 1) == {})",
                           "when(heard(r - 1) == all)", "(wait(n) ~> when(r == 2))"};
  const std::array binders{"when(forall i in {}..r: 1 in heard(i) or {})",
                           "when(exists i in {}..r: 1 in heard(i) and {})",
                           "when(sum(i in {}..r: size(heard(i))) > r and {})",
                           "when(if (exists p in all: p in heard and p >= {0} - r) then {1} else heard(r - 1) == all)",
                           "when(if (exists p in all: p in heard) then {1} else 1 in heard(r - 1) or r < {0})"};
  const std::array starts{"1", "2", "r - 1", "r + 1", "0"};
  int erased = 0;
  for (int sample = 0; sample < samples(900); ++sample) {
    generator.lookahead = sample % 5 == 4 ? 1 : 0;
    std::string factor = sample % 3 == 0 ? generator.strategy(1) : generator.condition(generator.between(1, 3));
    if (sample % 3 == 1) factor = fmt::format("when({})", factor);
    if (sample % 3 == 2)
      factor = fmt::format(fmt::runtime(binders.at(sample / 3 % 5)), starts.at(generator.between(0, 4)), factor);
    const std::string text = fmt::format("{} * {}", factor, erasers.at(generator.between(0, 4)));
    const Term term = term_of(text, 2);
    erased += with_best_past(term->body(), 2) == term->body() ? 0 : 1;
    EXPECT_NE(enumerated(Relation::Equal, term, simplify(term, 2, {}), 2), false) << text;
  }
  EXPECT_GT(erased, 150);
  const char* quantified =
      "when((exists p in all: p in heard) and 1 not in heard(r - 1) or 2 in heard(r - 1) and heard == all)";
  EXPECT_EQ(outcome(fmt::format("{} * wait(n) <= wait(n)", quantified), 3, 3), "fails 2");
}

TEST(Envelopes, HoldCombinationsOfSuccessions) {
  Generator generator(305);
  generator.n = 3;
  generator.latest = 2;
  for (int sample = 0; sample < samples(30);) {
    std::array<std::string, 3> atoms;
    for (std::string& atom : atoms) atom = generator.predicate(0);
    const std::string text = fmt::format("({} ~> {}) * {}", atoms[0], atoms[1], atoms[2]);
    // Only crashes and losses are counted over the whole execution.
    if (contains(text, "heard") || contains(text, "total")) continue;
    ++sample;
    const Term term = term_of(text, 3);
    for (const Term& envelope : envelopes(term, 3))
      EXPECT_NE(enumerated(Relation::Included, term, envelope, 3), false) << text;
  }
}

TEST(Relaxations, HeardOfPredicatesOnDifferentFaultsAgreeWithEnumeration) {
  Generator generator(306);
  int failing = 0;
  for (int sample = 0; sample < samples(200); ++sample) {
    const std::string first = generator.predicate(0);
    const std::string text = fmt::format(
        fmt::runtime(sample % 2 == 0
                         ? "ho(minimal_conservative({0} | {1}), {0}) <= ho(minimal_conservative({0} | {1}), {1})"
                         : "{0} <= ho(minimal_conservative({0} | {1}), {1})"),
        first, generator.predicate(0));
    const Claim claim = claim_of(text, 2);
    const auto failure = Enumerator(2).least_failure(claim, 2);
    failing += failure ? 1 : 0;
    EXPECT_EQ(outcome(decided(claim, 2, 2)), failure ? fmt::format("fails {}", *failure) : "holds") << text;
  }
  EXPECT_GT(failing, 10);
}

TEST(Composition, WhatTheRulesProveIsTrue) {
  Generator generator(301);
  int proved = 0;
  while (proved < samples(80)) {
    generator.whole_language = proved % 4 == 0;
    const bool predicates = proved % 3 != 0;
    const bool validity = proved % 3 == 2;
    const std::string a = predicates ? generator.predicate(2) : generator.strategy(2);
    const std::string b = predicates && !validity ? generator.predicate(2) : generator.strategy(2);
    const Term left = simplify(term_of(a, 2), 2, {});
    const Term right = simplify(term_of(b, 2), 2, {});
    if (!follows(left, right, 2)) continue;
    ++proved;
    EXPECT_NE(validity ? enumerated(Relation::Valid, right, left, 2) : enumerated(Relation::Included, left, right, 2),
              false)
        << a << " in " << b;
  }
}

std::string tower(std::string text, const std::string& crashes, const std::string& losses, int levels) {
  for (int level = 0; level < levels; ++level) text = fmt::format("(({} ~> {})^omega * {})", text, losses, crashes);
  return text;
}

TEST(Composition, ATowerIsProvedWithinTheDecisionsAllowed) {
  constexpr int n = 3;
  const std::string crashes = "minimal_conservative(crash(1))";
  const Term faults = simplify(term_of(tower("crash_at(2)", "crash(1)", "loss(1)", 5), n), n, {});
  const Term rule = simplify(term_of(tower(crashes, crashes, "wait(n - 1)", 5), n), n, {});
  EXPECT_TRUE(follows(faults, rule, n, [](const Term& part, const Term& strategy) {
    const bool atoms = !any_subterm(strategy, [](const TermNode& t) { return t.form == Form::Combination; });
    return atoms && outcome(decided(Claim{Relation::Valid, strategy, part, {}}, n, 2)) == "holds";
  }));
}

TEST(NestedCrashes, TheFormulaGrowsByNoFactorWithEachLevel) {
  constexpr int n = 4;
  const auto gates = [](int levels) {
    const Term term = simplify(term_of(tower("crash_at(2)", "crash(1)", "loss(1)", levels), n), n, {});
    Session session;
    Problem problem(session, {n, nullptr, true}, "size");
    Frame frame = problem.collection.growing();
    problem.require(term, frame, 8);
    return problem.circuit.size();
  };
  EXPECT_LT(gates(5), 2 * gates(3));
}

// The outer crashes are chosen message by message, and the inner ones as sets.
TEST(NestedCrashes, BothFormulasTogetherAgreeWithEnumeration) {
  Generator generator(303);
  std::map<bool, int> seen;
  How how;
  how.techniques.lemmas = false;
  for (int sample = 0; sample < samples(30); ++sample) {
    const std::string crashes = fmt::format("crash_at({})", generator.between(2, 3));
    const std::string nested = tower(generator.predicate(0), crashes, "total", 4);
    const std::string other = generator.predicate(1);
    const bool left = sample % 2 == 0;
    const std::string text = fmt::format("{} <= {}", left ? nested : other, left ? other : nested);
    const Claim claim = claim_of(text, 2);
    int levels = 0;
    any_subterm(simplify(left ? claim.left : claim.right, 2, {}), [&](const TermNode& t) {
      levels += t.form == Form::Combination ? 1 : 0;
      return false;
    });
    ASSERT_GE(levels, 3) << text;
    const auto failure = Enumerator(2).least_failure(claim, 3);
    EXPECT_EQ(outcome(decided(claim, 2, 3, how)), failure ? fmt::format("fails {}", *failure) : "holds") << text;
    ++seen[failure.has_value()];
  }
  EXPECT_GT(seen[true], 3);
  EXPECT_GT(seen[false], 3);
}

TEST(Analyses, WhatTheTextShowsIsTrue) {
  Generator generator(302);
  generator.whole_language = true;
  std::array<int, 4> shown{};
  for (int sample = 0; sample < samples(300); ++sample) {
    const int n = generator.n = generator.between(2, 3);
    const std::string text = generator.predicate(generator.between(0, 2));
    const Term p = predicate_of(text, n);
    const std::array<std::pair<bool, Relation>, 4> traits{{{contains_total(p, n), Relation::Included},
                                                           {receiver_blind(p), Relation::Symmetric},
                                                           {timeless(p, n), Relation::TotallySymmetric},
                                                           {uniform(p, n), Relation::RoundSymmetric}}};
    for (std::size_t i = 0; i < traits.size(); ++i) {
      if (!traits.at(i).first) continue;
      ++shown.at(i);
      EXPECT_NE(enumerated(traits.at(i).second, i == 0 ? total() : p, i == 0 ? p : nullptr, n), false)
          << i << ": " << text;
    }
  }
  for (const int count : shown) EXPECT_GT(count, 10);
}

TEST(Analyses, RandomConditionsRepeatRenameAndGrowAsTheAnalysesSay) {
  Generator generator(303);
  generator.whole_language = true;
  constexpr int n = 3;
  generator.n = n;
  std::array<int, 3> shown{};
  for (int sample = 0; sample < samples(4000); ++sample) {
    const std::string text = generator.condition(generator.between(2, 4));
    const Term f = strategy_of(fmt::format("when({})", text), n);
    const auto memory = memory_of(f->expr, BoundsScope(n));
    const auto answer = [&](Integer round, int self, unsigned now, unsigned before) {
      const auto heard = [&](Integer r) { return ProcessSet::of_mask(r == round ? now : before); };
      return holds(f->expr, {n, static_cast<Round>(round), Process::at(self), heard, nullptr});
    };
    const auto rotated = [](unsigned set) { return (set << 1U | set >> 2U) & 7U; };
    const std::array<bool, 3> claimed{memory && memory->cycle.last() < 100'000, anonymous(f, n), monotone(f->expr, n)};
    for (int trial = 0; trial < 30; ++trial) {
      const int round = generator.between(1, trial < 15 ? 12 : 300);
      const int self = generator.between(0, n - 1);
      const unsigned now = generator.between(0, 7);
      const unsigned before = generator.between(0, 7);
      const bool accepted = answer(round, self, now, before);
      ASSERT_TRUE(!claimed[0] || accepted == answer(memory->cycle.phase(round), self, now, before))
          << round << ": " << text;
      ASSERT_TRUE(!claimed[1] || accepted == answer(round, (self + 1) % n, rotated(now), rotated(before))) << text;
      ASSERT_TRUE(!claimed[2] || !accepted || answer(round, self, now | 1U << trial % n, before | 2U)) << text;
    }
    for (std::size_t i = 0; i < shown.size(); ++i) shown.at(i) += claimed.at(i) ? 1 : 0;
  }
  for (const int count : shown) EXPECT_GT(count, 400);
}

}  // namespace
}  // namespace heardof::testing
