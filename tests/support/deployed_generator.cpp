#include "support/deployed_generator.hpp"

#include <algorithm>

namespace heardof::testing {

// Q is a quorum, T any threshold, P a process and D a small round.
std::string DeployedGenerator::pick(const std::vector<const char*>& counting, const std::vector<const char*>& others,
                                    int n) {
  const auto& list = only_counts || one_in(2) ? counting : others;
  std::string text;
  for (const char c : std::string(list[dice_.between(0, static_cast<int>(list.size()) - 1)])) {
    if (c == 'Q') {
      text += std::to_string(dice_.between(std::max(1, n - (one_in(4) ? 2 : 1)), n));
    } else if (c == 'T' || c == 'P' || c == 'D') {
      text += std::to_string(dice_.between(1, c == 'D' ? 3 : n));
    } else {
      text += c;
    }
  }
  return text;
}

std::string DeployedGenerator::near_condition(int n) {
  return pick({"size(heard) >= Q", "size(heard) >= Q", "size(heard) >= Q or size(heard(r + 1)) >= T",
               "size(heard) >= Q or r <= D", "size(heard) >= T and size(heard(r - 1)) >= Q"},
              {"size(heard) >= Q and self in heard", "size(heard) >= T and r % n + 1 in heard",
               "size(heard | heard(r + 1)) >= Q", "heard == all or (r >= 2 and size(heard) >= T)",
               "size(heard) == T or heard == all", "size(heard) >= Q and (r == 1 or size(heard(r + 1)) < T)",
               "size(heard) >= Q or (self == P and size(heard(r - 1)) < T)", "size(heard(r - 1..r)) >= Q or r == 1",
               "self == P or P in heard(r + 1)", "size(heard) >= T or size(heard(r + 2)) >= 1",
               "size(heard) >= Q or not heard(r - 1) <= heard", "r <= D or size(heard(1)) % 2 == n % 2",
               "size(heard) >= Q or (r == 1 and P in heard) or (r == 2 and not P in heard(1))"},
              n);
}

std::string DeployedGenerator::rule(int n) {
  std::string text = "when(" + near_condition(n) + ")";
  if (!only_counts && one_in(6)) {
    text = pick({"when(size(heard(r..)) >= Q)", "(wait(T) & when(P in heard(r..)))"},
                {"(wait(Q) * wait(n))", "(wait(n) ~> wait(Q))", "minimal_oblivious(loss(1))",
                 "minimal_conservative(crash(1))", "when(size(heard) >= T and forall k in r + 2..: heard(k) == {})"},
                n);
  }
  for (int more = one_in(3) ? 0 : one_in(6) ? 2 : 1; more > 0; --more) {
    text +=
        " | " + pick({"jump(k: size(heard(k)) >= T)", "jump(k: size(heard(k)) >= T)",
                      "jump(k: size(heard(k - 1)) >= Q)", "jump(k: size(heard(k..)) >= T)",
                      "when(size(heard(r + 1..)) >= T)", "when(exists k in r + 1..: size(heard(k)) >= T)"},
                     {"jump(k: k % n + 1 in heard(k))", "jump(k: size(heard(k)) == T)",
                      "jump(k: k <= r + 2 and size(heard) >= Q)", "jump(k: k % 2 == 1 and size(heard(k - 1..k)) >= T)",
                      "jump(k: size(heard(k)) >= T and forall j in k + 1..: size(heard(j)) == 0)",
                      "jump(k: size(heard(k + 1)) >= T)", "jump(k: k == 3 and self == P)",
                      "jump(k: P in heard(k) and size(heard) < T)", "when(size(heard(r + 2..)) == T)",
                      "jump(k: forall j in r + 1..k: size(heard(j)) >= T)"},
                     n);
  }
  return text;
}

std::string DeployedGenerator::predicate(int n) {
  return pick({"total", "total", "total", "loss(1)", "loss(2)", "product(true)", "product(size(heard) >= Q)"},
              {"total", "crash(1)", "crash_at(D)", "product(self in heard)", "product(r != D implies heard == all)",
               "product(r == D or heard == all)", "(crash(1) ~> total)", "(loss(1) | crash_at(2))",
               "product(self == P or heard == all)", "product(heard == all - {P})", "(product(true) ~> total)",
               "every_round(forall p in all: heard_by(p) == heard_by(1))", "(loss(1) * crash_at(D))"},
              n);
}

std::string DeployedGenerator::settings() {
  std::string text;
  const auto maybe = [&](const char* name, int cases, int least) {
    if (!one_in(cases)) return;
    const int amount = least + (one_in(least == 0 ? 2 : 4) ? 1 : 0);
    text += (text.empty() ? " with " : ", ") + std::string(name) + "(" + std::to_string(amount) + ")";
  };
  maybe("halts", 4, 1);
  maybe("byzantine", 5, 1);
  maybe("restarts", 4, 1);
  maybe("buffer", 3, 0);
  maybe("resend", 3, 1);
  return text;
}

std::string DeployedGenerator::claim(int n) {
  std::string text = rule(n);
  const bool progress = !one_in(3);
  text += progress ? " progresses for " : " valid for ";
  text += predicate(n);
  const std::string with = settings();
  return text + (with.empty() && !progress ? " with halts(0)" : with);
}

DeployedSample DeployedGenerator::next() {
  const int n = one_in(25) ? 1 : dice_.between(2, 3);
  const int rounds = n == 3 ? dice_.between(2, 3) : dice_.between(2, 4);
  return {claim(n), n, rounds};
}

}  // namespace heardof::testing
