// Deciding a claim for every instance of n and the parameters.
#pragma once

#include "driver/decide.hpp"
#include "encodings/counting/sizes.hpp"

namespace heardof {

/// Decides one instance. The context's n is that of the instance.
using InstanceDecider = std::function<Decision(const Statement&, const Request&, const Context&)>;

/// One instance. It is unknown if it is past a limit, and an InputError names it.
Decision decide_at(const Family& family, const Instance& instance, const Request& request, const Context& context,
                   const InstanceDecider& decide_instance);

/// Some mistakes show only when a claim is written out, such as a use of an open range that the language refuses.
void write_out_an_instance(const Family& family, const Sizes& sizes, const z3::expr& domain, const Context& context);

/// The context's n is not read. A failure names its least instance, and has that instance's counterexample, replayed.
/// Throws InputError and InternalError.
Decision decide(const Family& family, const Request& request, const Context& context,
                const InstanceDecider& decide_instance);

}  // namespace heardof
