// The methods. Each is one file of this folder, and one entry of the list in table.cpp.
#pragma once

#include "engines/engine.hpp"

namespace heardof {

MethodMaker lemma_method;
MethodMaker threshold_method;
MethodMaker counting_method;
MethodMaker product_bound_method;
MethodMaker same_delivery_method;
MethodMaker few_processes_method;
MethodMaker free_moves_method;
MethodMaker automata_method;
MethodMaker induction_method;
MethodMaker bounded_method;

/// A bound such that a goal which first fails later would fail by then too. For a strategy that looks ahead, this is
/// true only of stalls that need no consent to the moves before them.
std::optional<Round> completeness_threshold(const Claim& goal, int n);

/// Whether arguments for all rounds could serve the goal: it has no bound, or one so far that they are likely to be
/// cheaper than the search.
bool is_far(const Goal& goal, const Context& context);
/// Whether their turn has come: the first rounds have not refuted the goal, and no threshold is about to close it.
bool is_ripe(const Goal& goal);

}  // namespace heardof
