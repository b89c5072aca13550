#include "support/checking.hpp"

#include <fstream>
#include <sstream>

#include "check/decide.hpp"
#include "heardof/heardof.hpp"
#include "language/parser.hpp"

namespace heardof::testing {

Claim claim_of(const std::string& text, int n) {
  return elaborate(parse({decode("test", text, true)}), {n, 1, {}}).checks.at(0).claim;
}
Term predicate_of(const std::string& text, int n) { return claim_of(text + " is symmetric", n).left; }
Term strategy_of(const std::string& text, int n) { return claim_of(text + " is oblivious", n).left; }

Decision decided(const Claim& claim, int n, Round rounds, const How& how) {
  Session session;
  const Context context = with_encoding({session, n, how.techniques, nullptr}, encoding_named(how.encoding));
  Decision decision;
  session.within(how.seconds, [&] { decision = decide({claim, rounds, how.depth, how.seconds, nullptr}, context); });
  return decision;
}

std::string outcome(const Decision& decision) {
  return name_of(decision.verdict) +
         (decision.counterexample ? " " + std::to_string(decision.counterexample->round) : "");
}

std::string outcome(const std::string& text, int n, Round rounds, const How& how) {
  return outcome(decided(claim_of(text, n), n, rounds, how));
}

std::string error_of(const std::string& text, int n, Round rounds) {
  try {
    check(text, {.processes = n, .rounds = rounds});
    return "";
  } catch (const SpecificationError& error) {
    return error.what();
  }
}

bool contains(const std::string& text, const std::string& part) { return text.find(part) != std::string::npos; }

std::string contents(const std::string& path) {
  std::ostringstream text;
  text << std::ifstream(path, std::ios::binary).rdbuf();
  return text.str();
}

}  // namespace heardof::testing
