#include <heardof/heardof.hpp>
#include <iostream>

int main() {
  const auto report = heardof::check("wait(n) valid for crash_at(2)", {.processes = 4, .rounds = 5});
  for (const heardof::CheckResult& result : report.checks) std::cout << result.text;
  const auto family = heardof::check("parameter F  assume 2 * F < n  check wait(2 * F + 1) valid for crash(F)",
                                     {.all_rounds = true, .all_processes = true});
  return report.checks.front().round == 2 && family.checks.front().instance.at(0).second == 3 ? 0 : 1;
}
