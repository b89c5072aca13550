// Running one check or one derivation in this process.
#pragma once

#include <functional>

#include "api/plan.hpp"
#include "report/derivation.hpp"
#include "simplify/techniques.hpp"

namespace heardof {

struct Method {
  /// The name of an encoding, or "auto".
  std::string encoding = "auto";
  Techniques techniques;
  bool cross_check = false;
  bool statistics = false;
  /// For all rounds: how deep to search where no argument closes the claim.
  std::optional<Round> depth;
  std::optional<double> seconds;
  /// It runs beside the same check, on a core that would be idle.
  bool races = false;
};

struct Observers {
  std::function<void(Round)> progress;
  /// Receives each query as SMT-LIB.
  std::function<void(const std::string&)> query;
};

/// Throws InputError unless the method names an encoding.
void validate(const Method& method);

/// Throws Diagnosed and InternalError.
Result execute(const Job& job, const std::vector<Source>& sources, const Method& method,
               const Observers& observers = {});

/// The exact condition under which the job's claim holds. Throws Diagnosed and InternalError.
Tolerance execute_resilience(const Job& job, const std::vector<Source>& sources, const Method& method);

/// Derives for the one predicate that the sources give. Also throws GaveUp. `warn` receives diagnostics.
DerivationReport execute_derivation(const std::vector<Source>& sources, const Overrides& overrides,
                                    const Method& method, const std::function<void(const std::string&)>& warn);

}  // namespace heardof
