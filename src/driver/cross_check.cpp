#include "driver/cross_check.hpp"

#include <fmt/format.h>

#include "engines/encoding_choice.hpp"
#include "semantics/replay.hpp"

namespace heardof {
namespace {

/// How far a proof for all rounds is followed by each encoding, and by the search without reductions.
constexpr Round rounds_of_a_proof = 3;
constexpr Round unreduced_rounds_of_a_proof = 64;
std::string outcome(const Decision& decision) {
  return decision.counterexample ? fmt::format("fails in round {}", decision.counterexample->round)
                                 : name_of(decision.verdict);
}

class CrossCheck {
 public:
  CrossCheck(const Statement& statement, const Request& request, const Context& context)
      : statement_(statement),
        request_(request),
        context_(context),
        first_(decide_statement(statement, request, context)) {}

  Decision run() {
    if (first_.verdict == Verdict::Unknown) return first_;
    if (const auto* claim = std::get_if<Claim>(&statement_)) {
      if (auto unconfirmed = by_each_encoding(*claim)) return *unconfirmed;
    }
    if (const Encoding* counting = encoding_named("counting")) by_counting(counting);
    without_reductions();
    return first_;
  }

 private:
  [[nodiscard]] Request again(Round rounds_for_all) const {
    Request second{request_.rounds == all_rounds ? rounds_for_all : request_.rounds, request_.patience};
    if (first_.counterexample) second.rounds = first_.counterexample->round;
    return second;
  }

  void compare(const Decision& second, std::string_view how) const {
    const bool too_far = first_.counterexample && second.reached >= first_.counterexample->round;
    if (second.verdict == Verdict::Unknown ? !too_far : outcome(second) == outcome(first_)) return;
    throw InternalError(fmt::format("the cross-check disagrees: the claim {}, but {} it {}", outcome(first_), how,
                                    second.verdict == Verdict::Unknown ? "holds that far" : outcome(second)));
  }

  // For a second opinion that may well not come.
  Decision patiently(const Request& request, const Context& context) const {
    Decision second;
    second.reason = "the limit on work was reached";
    Request watched = request;
    watched.progress = [&](Round bound) { second.reached = bound; };
    context.session.optionally(request.patience.work, [&] { second = decide_statement(statement_, watched, context); });
    return second;
  }

  // Gives an unknown verdict if an encoding that should have an answer has none.
  std::optional<Decision> by_each_encoding(const Claim& claim) {
    // The limit keeps `steps` to the sizes at which it answers in seconds.
    constexpr double most_gates_for_steps = 30'000;
    const Request request = again(rounds_of_a_proof);
    const bool executions = !obligations_of(claim, context_.n).empty();
    first_.encodings.clear();
    for (const Encoding* encoding : {&lockstep_encoding, &timing_encoding, &steps_encoding}) {
      const Context other = with_encoding(context_, encoding);
      const double most_gates = encoding == &steps_encoding ? most_gates_for_steps : limits::formula_size;
      if (encoding_refusal(claim, request.rounds, other, most_gates)) continue;
      Decision second = decide_statement(claim, request, other);
      compare(second, fmt::format("with {}", encoding->name));
      if (second.verdict == Verdict::Unknown) {
        second.reason = fmt::format("the {} encoding could not confirm the verdict: {}", encoding->name, second.reason);
        return second;
      }
      // A claim without executions is the same query in each of these.
      if (!executions) break;
      first_.encodings.emplace_back(encoding->name);
    }
    return std::nullopt;
  }

  void by_counting(const Encoding* counting) {
    try {
      const Decision second = patiently(again(rounds_of_a_proof), with_encoding(context_, counting));
      compare(second, "with counting");
      if (second.verdict == Verdict::Unknown) {
        first_.notes.push_back("not confirmed by counting: " + second.reason);
      } else {
        add_once(first_.encodings, counting->name);
      }
    } catch (const InputError&) {
      // The claim is not one that counting takes.
    }
  }

  void without_reductions() {
    const Request request = again(unreduced_rounds_of_a_proof);
    Decision second;
    try {
      second = patiently(request, {context_.session, context_.n, Techniques::none(), nullptr});
    } catch (const InputError& error) {
      second.reason = error.what();
    }
    compare(second, "with the reductions off");
    const bool answered = second.verdict != Verdict::Unknown;
    const Round reached = answered ? request.rounds : second.reached;
    if (answered && (first_.counterexample || request_.rounds != all_rounds)) {
      first_.notes.emplace_back("confirmed with the reductions off");
    } else {
      first_.notes.push_back(fmt::format("not confirmed with the reductions off{}: {}",
                                         reached > 0 ? fmt::format(" past round {}", reached) : "",
                                         answered ? "the search has to end somewhere" : second.reason));
    }
  }

  const Statement& statement_;
  const Request& request_;
  const Context& context_;
  Decision first_;
};

}  // namespace

Decision cross_check(const Statement& statement, const Request& request, const Context& context) {
  return CrossCheck(statement, request, context).run();
}

}  // namespace heardof
