// The exact condition on n and the parameters under which a claim holds.
#pragma once

#include "driver/decide.hpp"

namespace heardof {

/// Source text, checked in both directions under the assumptions. Throws GaveUp where there is none to give, and
/// InputError. The context's n is not read.
std::string resilience_of(const Family& family, Round rounds, const Context& context);

}  // namespace heardof
