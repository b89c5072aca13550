#include "engines/encoding_choice.hpp"

#include <fmt/format.h>

#include "analysis/value_bounds.hpp"
#include "encodings/counting/regions/input_errors.hpp"
#include "semantics/replay.hpp"

namespace heardof {

Context with_encoding(Context context, const Encoding* encoding) {
  context.encoding = encoding;
  if (encoding != nullptr) context.techniques.lemmas = context.techniques.thresholds = false;
  if (encoding == &steps_encoding) context.techniques = Techniques::none();
  return context;
}

std::optional<InputError> encoding_refusal(const Claim& claim, Round bound, const Context& context, double most_gates) {
  if (context.encoding == &counting_encoding) return std::nullopt;
  for (const Obligation& obligation : obligations_of(claim, context.n)) {
    try {
      const Encoding& encoding = encoding_for(context.encoding, obligation.strategy);
      // Left to itself, the search often ends within a few rounds, whatever the bound.
      const Round searched =
          context.encoding != nullptr ? obligation.needed(bound) : std::min(obligation.needed(bound), 4);
      const Round rounds = horizon(searched, obligation.strategy->lookahead, context.n);
      const double gates = encoding.size(context.n, rounds);
      if (gates <= most_gates) continue;
      return InputError(
          Code::Limit,
          fmt::format("for {} processes and {} rounds the {} encoding needs about {:.2g} gates, past the limit "
                      "of {:.2g} on the size of a formula",
                      context.n, rounds, encoding.name, gates, most_gates),
          claim.where);
    } catch (const InputError& error) {
      return error;
    }
  }
  return std::nullopt;
}

bool too_large_for_clauses(const Claim& claim, int n) {
  const auto too_large = [&](const TermNode& t) {
    return t.form == Form::EveryRound && t.variables == 0 &&
           cost_of(t.expr, BoundsScope(n), 1) > limits::condition_size;
  };
  return any_subterm(claim.left, too_large) || (claim.right && any_subterm(claim.right, too_large));
}

bool well_formed_by_counting(const Claim& claim, const Context& context) {
  if (!context.must_count() && !(context.may_count() && too_large_for_clauses(claim, context.n))) return false;
  try {
    return regions::possible_errors(claim, Sizes::fixed(context.session, context.n)).is_false();
  } catch (const Uncountable&) {
    return false;
  }
}

}  // namespace heardof
