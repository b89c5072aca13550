#include "support/checking.hpp"

#include <fstream>
#include <sstream>

#include "driver/every_n/decide.hpp"
#include "engines/encoding_choice.hpp"
#include "heardof/heardof.hpp"
#include "language/parser.hpp"

namespace heardof::testing {

Check check_of(const std::string& text, int n) {
  return elaborate(parse({decode("test", text, true)}), {n, 1, {}}).checks.at(0);
}
Statement statement_of(const std::string& text, int n) { return std::get<Statement>(check_of(text, n).content); }
Claim claim_of(const std::string& text, int n) { return std::get<Claim>(statement_of(text, n)); }
Term predicate_of(const std::string& text, int n) { return claim_of(text + " is symmetric", n).left; }
Term strategy_of(const std::string& text, int n) { return claim_of(text + " is oblivious", n).left; }

namespace {

template <class Decide>
Decision decided_by(int n, Round rounds, const How& how, const Decide& decide_it) {
  // Starting Z3 takes longer than most of these claims do.
  static Session session;
  const Context context = with_encoding({session, n, how.techniques, nullptr}, encoding_named(how.encoding));
  Decision decision;
  session.within(how.work, [&] { decision = decide_it(Request{rounds, {how.depth, Patience().work, true}}, context); });
  return decision;
}

}  // namespace

Decision decided(const Statement& statement, int n, Round rounds, const How& how) {
  return decided_by(n, rounds, how, [&](const Request& request, const Context& context) {
    return decide_statement(statement, request, context);
  });
}

Decision decided(const Family& family, Round rounds, const How& how) {
  return decided_by(all_processes, rounds, how, [&](Request request, const Context& context) {
    // The search over sizes then ends by itself, and says how far it came.
    request.patience.work = std::min(request.patience.work, how.work / 2);
    return decide(family, request, context, decide_statement);
  });
}

std::string outcome(const Decision& decision) {
  return name_of(decision.verdict) +
         (decision.counterexample ? " " + std::to_string(decision.counterexample->round) : "");
}

std::string outcome(const std::string& text, int n, Round rounds, const How& how) {
  const Check check = check_of(text, n);
  const auto* family = std::get_if<Family>(&check.content);
  return outcome(family != nullptr ? decided(*family, rounds, how)
                                   : decided(std::get<Statement>(check.content), n, rounds, how));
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
