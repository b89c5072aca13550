// Confirming what counting has shown of many instances, at the least of them.
#pragma once

#include "driver/every_n/decide.hpp"
#include "driver/every_n/instances.hpp"

namespace heardof {

/// Decides the least instances at which `among` is true in clauses and without reductions, so with no translation that
/// counting uses, within the budget. Returns those at which the verdict is the expected one, and throws
/// InternalError where it is the opposite.
std::vector<Instance> confirm(const Family& family, const Sizes& sizes, const z3::expr& among, Verdict expected,
                              Round rounds, const Context& context, Work budget = 150 * thousand);

}  // namespace heardof
