#include <heardof/heardof.hpp>
#include <iostream>

int main() {
  const auto report = heardof::check("wait(n) valid for crash_at(2)", {.processes = 4, .rounds = 5});
  for (const heardof::CheckResult& result : report.checks) std::cout << result.text;
  return report.checks.front().round == 2 ? 0 : 1;
}
