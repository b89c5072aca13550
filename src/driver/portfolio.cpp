// The methods are tried in order. After any progress the list starts again, since that may be what an earlier and
// cheaper method was waiting for.
#include "driver/portfolio.hpp"

namespace heardof {

void add_once(std::vector<std::string>& list, std::string_view item) {
  if (std::find(list.begin(), list.end(), item) == list.end()) list.emplace_back(item);
}

Search::Search(Goal goal, const Context& context) : goal_(std::move(goal)), methods_(methods_for(goal_, context)) {
  update_expectation();
}

void Search::update_expectation() {
  goal_.expected.reset();
  for (const auto& method : methods_) {
    if (const auto bound = method->expects()) goal_.expected = std::min(*bound, goal_.expected.value_or(*bound));
  }
}

std::optional<Failure> Search::advance(Round to) {
  for (std::size_t i = 0; i < methods_.size() && goal_.checked < goal_.bound;) {
    DecisionMethod& method = *methods_[i++];
    const std::optional<Round> expected = goal_.expected;
    Finding finding = method.attempt(goal_, to);
    update_expectation();
    if (expected != goal_.expected) i = 0;
    if (std::holds_alternative<Declined>(finding)) continue;
    if (!method.encoding().empty()) add_once(encodings_, method.encoding());
    if (auto* failure = std::get_if<Failure>(&finding)) return std::move(*failure);
    goal_.checked = std::get<Proved>(finding).up_to;
    argument_ = std::move(std::get<Proved>(finding).argument);
    i = 0;
  }
  if (goal_.checked < std::min(to, goal_.bound)) throw GaveUp("no method takes this claim further");
  return std::nullopt;
}

}  // namespace heardof
