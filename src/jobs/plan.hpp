// From specifications and sweeps to a list of checks to run.
#pragma once

#include "language/elaborate.hpp"
#include "report/result.hpp"

namespace heardof {

/// Bad input, with its diagnostic written out.
class Diagnosed : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Runs `work`, and turns an InputError into a diagnostic on these sources.
template <class Work>
auto diagnosing(const std::vector<Source>& sources, const Work& work, const std::string& context = "") {
  try {
    return work();
  } catch (const InputError& error) {
    throw Diagnosed(diagnostic(sources, error.where(), "error", error.what() + context));
  }
}

struct Job {
  Subject subject;
  std::variant<Statement, Family> content;
};

struct Plan {
  std::vector<std::vector<Source>> specifications;
  std::vector<Job> jobs;
  std::vector<std::string> warnings;
};

/// One job for each specification, point and check, in that order. If `only` is not empty, it names the checks.
Plan plan(const std::vector<std::vector<Source>>& specifications, const std::vector<Overrides>& points,
          const std::vector<std::string>& only);

}  // namespace heardof
