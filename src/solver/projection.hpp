// Getting rid of unknowns in linear integer arithmetic, guided by a model.
#pragma once

#include <z3++.h>

#include <functional>

namespace heardof {

/// A formula without the unknowns that are `hidden`. The model satisfies it, and wherever it is true, some values of
/// the hidden unknowns make `formula` true. The model must satisfy `formula`, which has no quantifiers.
/// With `into_atoms` it is a conjunction of inequalities without `ite`. Throws GaveUp.
z3::expr project(const z3::expr& formula, const z3::model& model, const std::function<bool(const z3::expr&)>& hidden,
                 bool into_atoms = false);

}  // namespace heardof
