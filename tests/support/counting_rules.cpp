#include "support/counting_rules.hpp"

namespace heardof::testing {

// Q is a quorum, T a threshold from 1 up, B a budget, L a number of losses and D a round.
std::string CountingRules::pick(const std::vector<const char*>& usual, const std::vector<const char*>& unusual) {
  const auto& list = !tame && !unusual.empty() && one_in(3) ? unusual : usual;
  std::string text;
  for (const char c : std::string(list[between(0, static_cast<int>(list.size()) - 1)])) {
    if (c == 'Q') {
      text += pick({"(n - (n - 1) / 3)", "(n - n / 3)", "(n / 2 + 1)", "n", "max(1, n - 1)"},
                   {"max(1, n - 1)", "max(1, n - 2)", "1", "(n / 2 + 1)", "(n - (n - 1) / 3)", "(n + 1)"});
    } else if (c == 'T') {
      text += pick({"1", "((n - 1) / 3 + 1)", "(n / 3 + 1)", "2", "Q"});
    } else if (c == 'B') {
      text += pick({"1", "1", "((n - 1) / 3)", "(n / 3)"}, {"1", "2", "(n + 1)"});
    } else if (c == 'L') {
      text += pick({"1", "2", "(n / 3 + 1)", "n"}, {"3", "(2 * n)"});
    } else {
      text += c == 'D' ? std::to_string(between(1, latest)) : std::string(1, c);
    }
  }
  return text;
}

std::string CountingRules::claim() {
  std::string text =
      pick({"wait(Q)", "wait(Q)", "wait(Q)", "when(size(heard) >= Q and self in heard)", "when(size(heard(r..)) >= Q)",
            "when(size(heard | heard(r + 1)) >= Q)"},
           {"when(size(heard) >= Q or r <= D)", "when(heard == all or (r >= D and size(heard) >= Q))",
            "wait(if r == D then n else Q)", "wait(if r % 2 == 0 then Q else 0)", "when(3 * size(heard) > 2 * n)",
            "(wait(Q) & when(self in heard(r..)))", "when(size(heard) + size(heard(r + 1)) >= Q)",
            "when(r < D or (size(heard) >= T and heard(r + 1..r + 2) != {}))", "when(self in heard)",
            "when(exists j in r..r + 1: size(heard(j)) >= Q)", "when(r != D and not size(heard) < Q)"});
  for (int more = one_in(4) ? 0 : one_in(5) ? 2 : 1; more > 0; --more) {
    text += " | " +
            pick({"jump(k: size(heard(k)) >= T)", "jump(k: size(heard(k)) >= T)", "jump(k: size(heard(k - 1)) >= Q)",
                  "jump(k: size(heard(k..)) >= T)", "when(size(heard(r + 1..)) >= T)", "when(size(heard(r + 1)) >= T)",
                  "when(exists k in r + 1..: size(heard(k)) >= T)"},
                 {"jump(k: k <= r + 2 and size(heard) >= Q)", "jump(k: k % 2 == 1 and size(heard(k - 1..k)) >= T)",
                  "jump(k: size(heard(k + 1)) >= T)", "jump(k: k == D)", "when(size(heard(r + 2)) >= T)",
                  "jump(k: k > D and size(heard(k)) >= T and self in heard)", "when(r < D)",
                  "jump(k: exists j in k..: size(heard(j)) >= T)", "jump(k: k <= r + 3 and size(heard(r..k)) >= Q)"});
  }
  const bool progress = !one_in(3);
  text += progress ? " progresses for " : " valid for ";
  text += pick({"total", "total", "total", "loss(L)", "loss(L)", "crash(B)", "product(true)",
                "product(size(heard) >= n - B)", "product(self in heard)"},
               {"product(r != D implies heard == all)", "product(r < D or heard == all)", "(crash(1) * loss(1))",
                "product(self == 1 or heard == all)", "(loss(1) * product(size(heard) >= n - 1 and self in heard))",
                "product(r <= D implies heard == all)", "crash(1)^2"});
  text += " with halts(" + (one_in(3) ? pick({"B"}) : "0") + ")";
  if (one_in(4)) text += pick({", byzantine(B)"});
  if (one_in(4)) text += pick({", restarts(1)", ", restarts(B)"});
  if (one_in(3)) text += pick({", buffer(0)", ", buffer(1)"}, {", buffer(2)"});
  if (one_in(3)) text += pick({", resend(1)", ", resend(2)"}, {", resend(3)"});
  return text;
}

}  // namespace heardof::testing
