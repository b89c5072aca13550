// The counts do not depend on n being known. An instance is a suspect if its predicate is, if it is too small for the
// processes that are named, or if some counts for it are bad in some round.
#include "encodings/counting/suspects.hpp"

#include "algorithms/counting/invariant.hpp"
#include "algorithms/counting/search.hpp"
#include "algorithms/decide.hpp"
#include "terms/statement.hpp"

namespace heardof {
namespace census {
namespace {

// The rounds that are bad for no instance are settled here, one by one, which is much quicker than all at once.
Formula bad_within(Census& census, const Formula& assumed, Round rounds, bool forgets) {
  z3::context& z3 = assumed.ctx();
  RoundSearch search(census, assumed, forgets);
  while (search.rounds() < rounds && !search.find(search.extend().bad())) {
    search.pass();
    if (search.rounds() == rounds) return z3.bool_val(false);
  }
  const Round first = search.rounds();
  if (search.has_forgotten()) return bad_within(census, assumed, rounds, false);
  while (search.rounds() < rounds) search.extend();
  Formula bad = z3.bool_val(false);
  for (Round r = rounds; r >= 0; --r) {
    const Stage& stage = search.stages()[r];
    bad = both(all_of(z3, stage.facts), r >= first ? either(stage.bad(), bad) : both(negated(stage.stuck), bad));
  }
  return bad;
}

}  // namespace
}  // namespace census

Suspects suspects_of(const Invariance& claim, Round rounds, const Sizes& sizes) try {
  constexpr Round most_unrolled = 64;
  z3::context& z3 = sizes.session.z3();
  z3::expr assumed = z3.bool_val(true) /*ASSUMED*/ && sizes.n() >= 1;
  for (const z3::expr& value : sizes.values) assumed = assumed && value >= 0;
  const Suspects of_predicate = suspects_of(core_of(claim), rounds, sizes);
  census::Census counts(claim, sizes, all_processes);
  if (rounds != all_rounds && rounds <= most_unrolled) {
    const z3::expr bad = census::bad_within(counts, assumed, rounds, true);
    return {of_predicate.formula || !counts.scope() || bad, false,
            "counting: no run is bad, for any numbers of processes in each local state"};
  }
  const auto invariant = census::infer_invariant(counts, assumed);
  if (!invariant) throw GaveUp("no invariant was found that holds for every instance");
  return {of_predicate.formula || !counts.scope(), false, invariant->argument};
} catch (const Fault& fault) {
  throw Uncountable("a first value that is an error", fault.where());
}

}  // namespace heardof
