// `derive` for every instance of n and the parameters.
#pragma once

#include "driver/decide.hpp"
#include "driver/derive/derivation.hpp"

namespace heardof {

/// The family's statement is that its predicate, whose source is `text`, is Defined. Throws GaveUp if the answer has no
/// closed form, and InputError. The context's n is not read.
Derivation derive(const Family& family, const std::string& text, Round rounds, const Context& context);

}  // namespace heardof
