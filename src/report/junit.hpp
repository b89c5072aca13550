// Results as JUnit XML, for continuous integration.
#pragma once

#include "report/result.hpp"

namespace heardof {

/// One suite for each specification. A check against expectation is a failure, and an unknown one is an error.
std::string junit_xml(const Document& document);

}  // namespace heardof
