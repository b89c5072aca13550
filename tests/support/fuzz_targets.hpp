// What the fuzzers and the seeded mutation tests run. Bad input returns false; anything else that is thrown is a bug.
#pragma once

#include <string_view>

namespace heardof::testing {

bool try_specification(std::string_view bytes);
bool try_result(std::string_view bytes);

}  // namespace heardof::testing
