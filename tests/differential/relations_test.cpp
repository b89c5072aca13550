// Pairs of claims that must get the same verdict. They need no enumerator, and so reach deep bounds and larger systems.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include "support/checking.hpp"
#include "support/generator.hpp"

namespace heardof::testing::relations {

/// Past every constant and period of the generator, and past their sums.
constexpr Round deep = 66;

struct Attempt {
  std::string text;
  Round rounds = 1;
  How how;
  std::string flags;
};

/// "error" for an input error, and "unknown" if a limit got in the way. Anything else that is thrown is a failure.
std::string verdict(const Attempt& attempt, int n) {
  How how = attempt.how;
  how.work = 300 * thousand;
  how.depth = 8;
  try {
    return outcome(attempt.text, n, attempt.rounds, how);
  } catch (const InputError& error) {
    return contains(error.what(), "limit") || contains(error.what(), "cannot depend") ? "unknown" : "error";
  }
}

class Relations : public ::testing::Test {
 protected:
  /// A generator of the whole language. Validity and inclusion of strategies have the most shortcuts, so they come
  /// most.
  ClaimKind draw(Generator& generator, int sample) {
    constexpr std::array kinds{ClaimKind::Validity, ClaimKind::Strategies, ClaimKind::Validity,   ClaimKind::Predicates,
                               ClaimKind::Validity, ClaimKind::Symmetry,   ClaimKind::Strategies, ClaimKind::HeardOf,
                               ClaimKind::Validity, ClaimKind::Families,   ClaimKind::Domination};
    generator.whole_language = true;
    n_ = generator.n = generator.between(0, 7) == 0 ? 6 : generator.between(2, 3);
    generator.latest = generator.between(0, 1) == 0 ? 30 : 8;
    generator.longest = generator.between(0, 3) == 0 ? 30 : 4;
    return kinds.at(sample % kinds.size());
  }

  void expect_same(const Attempt& a, const Attempt& b) {
    const auto command = [&](const Attempt& each) {
      return fmt::format("heardof check -n {} -r {} {} -e '{}'", n_,
                         each.rounds == all_rounds ? "all" : std::to_string(each.rounds), each.flags, each.text);
    };
    SCOPED_TRACE(command(a) + "\n" + command(b));
    ++tried_;
    std::string first = "unknown";
    std::string second = "unknown";
    EXPECT_NO_THROW(first = verdict(a, n_));
    if (first == "unknown") return;
    Attempt other = b;
    if (a.rounds == all_rounds && first.starts_with("fails")) other.rounds = std::stoi(first.substr(6));
    EXPECT_NO_THROW(second = verdict(other, n_));
    if (second == "unknown") return;
    ++compared_[first.starts_with("fails") && first.size() > 7 ? "fails after round 9" : first.substr(0, 5)];
    EXPECT_EQ(first, second);
  }

  void TearDown() override {
    int all = 0;
    for (const auto& [what, count] : compared_) {
      fmt::print("{}: {}\n", what, count);
      all += count;
    }
    fmt::print("compared {} claims\n", all);
    EXPECT_GT(2 * all, tried_);
    EXPECT_GT(compared_["holds"], all / 20);
    EXPECT_GT(compared_["fails"], all / 20);
  }

 private:
  int n_ = 2;
  int tried_ = 0;
  std::map<std::string, int> compared_;
};

Round bound_for(ClaimKind kind, Round most) {
  return kind == ClaimKind::Validity || kind == ClaimKind::Strategies ? most : 4;
}

TEST_F(Relations, ADefinitionMeansItsText) {
  Generator generator(500);
  for (int sample = 0; sample < samples(200);) {
    const ClaimKind kind = draw(generator, sample);
    Generator naming = generator;
    naming.spelling.definitions = true;
    const std::string text = generator.claim(kind);
    const std::string named = naming.claim(kind);
    if (named == text) continue;
    const Round rounds = ++sample % 4 == 0 ? 3 : all_rounds;
    expect_same({named, rounds, {}, ""}, {text, rounds, {}, ""});
  }
}

TEST_F(Relations, AUnionMeansItsInstances) {
  Generator generator(501);
  generator.mistakes = true;
  for (int sample = 0; sample < samples(200);) {
    const ClaimKind kind = draw(generator, sample);
    const Round rounds = bound_for(kind, generator.latest + 6);
    Generator listing = generator;
    listing.spelling.last_instance = rounds + generator.latest + generator.longest;
    const std::string text = generator.claim(kind);
    const std::string listed = listing.claim(kind);
    if (listed == text) continue;
    ++sample;
    expect_same({text, rounds, {}, ""}, {listed, rounds, {}, ""});
  }
}

// `wait(n)` stalls at the first fault that a predicate allows, and so finds out just where its rounds stop being alike.
TEST_F(Relations, TheFirstFaultOfAUnionIsThatOfItsInstances) {
  Generator generator(505);
  for (int sample = 0; sample < samples(80);) {
    draw(generator, sample);
    Generator listing = generator;
    listing.spelling.last_instance = deep;
    const std::string text = generator.predicate(0);
    const std::string listed = listing.predicate(0);
    if (listed == text) continue;
    const std::string rule = ++sample % 4 == 0 ? "wait(n - 1) valid for " : "wait(n) valid for ";
    expect_same({rule + text, deep, {}, ""}, {rule + listed, deep, {}, ""});
  }
}

TEST_F(Relations, AllRoundsAgreeWithABoundPastEveryConstant) {
  Generator generator(502);
  generator.spelling.definitions = true;
  How search;
  search.techniques.lemmas = search.techniques.thresholds = false;
  for (int sample = 0; sample < samples(200); ++sample) {
    const ClaimKind kind = draw(generator, sample);
    generator.lookahead = sample % 10 == 9 ? 1 : 0;
    const std::string text = generator.claim(kind);
    const Round rounds = bound_for(kind, std::min(deep, 2 * generator.latest + generator.longest));
    expect_same({text, all_rounds, {}, ""}, {text, rounds, search, "--without lemmas --without thresholds"});
  }
}

TEST_F(Relations, RenamingTheProcessesKeepsTheVerdict) {
  Generator generator(503);
  // Without mistakes, because which fault a quantifier reaches first depends on the order of the processes.
  generator.names_only = true;
  for (int sample = 0; sample < samples(300);) {
    const ClaimKind kind = draw(generator, sample);
    generator.lookahead = sample % 5 == 4 && generator.n < 4 ? 1 : 0;
    Generator renaming = generator;
    renaming.spelling.rotation = generator.n - 1;
    const std::string text = generator.claim(kind);
    const std::string renamed = renaming.claim(kind);
    if (renamed == text) continue;
    ++sample;
    expect_same({text, 3, {}, ""}, {renamed, 3, {}, ""});
  }
}

TEST_F(Relations, NoReductionChangesTheVerdict) {
  Generator generator(504);
  generator.spelling.definitions = true;
  for (int sample = 0; sample < samples(400); ++sample) {
    const ClaimKind kind = draw(generator, sample);
    generator.lookahead = sample % 4 == 3 && generator.n < 4 ? generator.between(1, 2) : 0;
    const std::string text = generator.claim(kind);
    const TechniqueName& off = technique_names.at(generator.between(0, technique_names.size() - 1));
    How without;
    without.techniques.*off.flag = false;
    const bool none = generator.between(0, 1) == 0;
    const Round rounds = generator.lookahead > 0 ? 3 : bound_for(kind, generator.latest + 4);
    expect_same({text, rounds, {}, ""}, {text, rounds, none ? How{Techniques::none()} : without,
                                         none ? "--no-simplify" : fmt::format("--without {}", off.name)});
  }
}

}  // namespace heardof::testing::relations
