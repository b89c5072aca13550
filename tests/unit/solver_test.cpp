// The solver layer against truth tables.
#include <gtest/gtest.h>

#include "solver/counting.hpp"
#include "solver/quantifiers.hpp"
#include "solver/query.hpp"
#include "support/generator.hpp"

namespace heardof::testing {
namespace {

Lits variables(Circuit& c, int count, Block block = 0) {
  Lits lits;
  for (int i = 0; i < count; ++i) lits.push_back(c.variable({}, block));
  return lits;
}

Model assignment(const Circuit& c, const Lits& lits, unsigned bits) {
  Model model(c);
  for (std::size_t i = 0; i < lits.size(); ++i) model.set(lits[i].node(), (bits >> i & 1U) != 0);
  return model;
}

Lit any_of(Generator& random, const Lits& lits) {
  return lits[random.between(0, static_cast<int>(lits.size()) - 1)].flipped(random.between(0, 1) == 0);
}

TEST(Thresholds, EveryFormAgreesWithTheSumAndAClashIsReal) {
  Generator random(600);
  int clashes = 0;
  for (int sample = 0; sample < samples(400); ++sample) {
    Circuit c;
    const Lits x = variables(c, 6);
    std::array<std::vector<Weighted>, 2> terms;
    std::array<int, 2> bounds{};
    Lits gates;
    for (const int side : {0, 1}) {
      for (int i = 0; i < 8; ++i)
        terms.at(side).push_back({any_of(random, x), random.between(-3, sample % 2 == 0 ? 5 : 500)});
      bounds.at(side) = random.between(0, sample % 2 == 0 ? 10 : 1500);
      gates.push_back(c.at_least(terms.at(side), bounds.at(side)));
    }
    if (c.kind(gates[0].node()) != Circuit::Kind::AtLeast || c.kind(gates[1].node()) != Circuit::Kind::AtLeast)
      continue;
    const Lits forms{gates[0], lower_threshold(c, gates[0].node()).flipped(gates[0].negated()),
                     lower_by_addition(c, gates[0].node()).flipped(gates[0].negated())};
    const bool clashing = clash(c, gates[0], gates[1]);
    clashes += clashing ? 1 : 0;
    for (unsigned bits = 0; bits < 64; ++bits) {
      const Model model = assignment(c, x, bits);
      std::int64_t sum = 0;
      for (const Weighted& term : terms[0]) sum += model(term.lit) ? term.weight : 0;
      for (const Lit form : forms) ASSERT_EQ(model(form), sum >= bounds[0]);
      ASSERT_FALSE(clashing && model(gates[0]) && model(gates[1]));
    }
  }
  EXPECT_GT(clashes, 5);
}

TEST(Thresholds, ArrivalsAndLossesAreOneGate) {
  Circuit c;
  const Lits lost = variables(c, 100);
  std::vector<Weighted> arrived;
  for (const Lit lit : lost) arrived.push_back({!lit, 1});
  EXPECT_EQ(c.at_least(arrived, 67), c.at_most(lost, 33));
}

TEST(Thresholds, LargeOnesInsideLargeOnesAreAllEnforced) {
  Circuit c;
  Session session;
  const Lits x = variables(c, 60);
  Lits majorities;
  for (int first = 0; first < 30; ++first)
    majorities.push_back(!c.at_most({x.begin() + first, x.begin() + first + 31}, 15));
  Query query(c, session, "test");
  query.require(!c.at_most(majorities, 15));
  const auto model = query.solve();
  EXPECT_GT(std::count_if(majorities.begin(), majorities.end(), [&](Lit lit) { return model && (*model)(lit); }), 15);
  for (std::size_t i = 15; i < x.size(); ++i) query.require(!x[i]);
  EXPECT_FALSE(query.solve());
}

TEST(Quantifiers, EliminationAndRefinementAgreeWithTruthTables) {
  Generator random(601);
  Session session;
  for (int sample = 0; sample < samples(300); ++sample) {
    Circuit c;
    const Lits x = variables(c, 3);
    const Block block = c.new_block();
    Lits all = variables(c, 7, block);
    all.insert(all.begin(), x.begin(), x.end());
    Lits parts{c.at_most({all.begin() + 3, all.end()}, random.between(1, 5)).flipped(sample % 4 == 3)};
    for (int i = random.between(3, 25); i > 0; --i) {
      const Lit own = all[random.between(3, 9)];
      const Lits kinds{c.any({any_of(random, all), any_of(random, all), any_of(random, all)}),
                       c.implies(any_of(random, x), own),
                       c.any({c.both(own, any_of(random, x)), c.both(!own, any_of(random, x)), any_of(random, x)})};
      parts.push_back(kinds[sample % 3 == 2 && i % 8 == 0 ? 0 : sample % 3]);
    }
    const Lit body = c.all(parts);
    for (const Lit formula : {eliminate(c, block, body), c.exists(block, body)}) {
      Query query(c, session, "test");
      query.require(query.refuted(formula));
      for (unsigned outer = 0; outer < 8; ++outer) {
        bool witnessed = false;
        for (unsigned inner = 0; inner < 128; ++inner) witnessed |= assignment(c, all, outer | inner << 3U)(body);
        const Lits fixed{x[0].flipped((outer & 1U) == 0), x[1].flipped((outer & 2U) == 0),
                         x[2].flipped((outer & 4U) == 0)};
        ASSERT_EQ(query.solve(fixed).has_value(), !witnessed);
      }
    }
  }
  EXPECT_GT(session.statistics.refinements, 20);
}

TEST(Budgets, AnInnerOneEndsOnlyItsOwnWork) {
  Session session;
  EXPECT_FALSE(session.within(0, [&] { session.poll(); }));
  EXPECT_TRUE(session.within(1000, [&] { session.poll(); }));
  EXPECT_FALSE(session.within(0, [&] {
    session.within(1000, [&] { session.poll(); });
    ADD_FAILURE() << "the outer budget was swallowed";
  }));
}

}  // namespace
}  // namespace heardof::testing
