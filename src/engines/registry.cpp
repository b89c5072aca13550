#include "engines/registry.hpp"

namespace heardof {

std::vector<std::unique_ptr<DecisionMethod>> methods_for(const Goal& goal, const Context& context) {
  std::vector<MethodMaker*> makers{threshold_method,     lemma_method,         counting_method,   product_bound_method,
                                   same_delivery_method, few_processes_method, free_moves_method, automata_method,
                                   induction_method,     bounded_method};
  // Automata have 2^n letters, so with more processes induction goes first.
  constexpr int most_processes_for_cheap_automata = 5;
  if (context.n > most_processes_for_cheap_automata) {
    std::iter_swap(std::find(makers.begin(), makers.end(), automata_method),
                   std::find(makers.begin(), makers.end(), induction_method));
  }
  if (context.encoding == &counting_encoding) makers = {counting_method};
  std::vector<std::unique_ptr<DecisionMethod>> methods;
  for (MethodMaker* make : makers) {
    if (auto method = make(goal, context)) methods.push_back(std::move(method));
  }
  return methods;
}

bool is_far(const Goal& goal, const Context& context) {
  constexpr Round long_bound = 48;
  return goal.bound == every_bound ||
         (goal.bound >= long_bound && context.techniques.lemmas && context.techniques.thresholds);
}

bool is_ripe(const Goal& goal) {
  return goal.checked >= rounds_one_by_one - 1 && !goal.expected && goal.defined_for_ever;
}

}  // namespace heardof
