// Algorithms, and the claims made about them.
#include <fmt/format.h>

#include <deque>

#include "language/elaborator.hpp"
#include "language/lint.hpp"
#include "terms/evaluate.hpp"

namespace heardof {

Expr Elaborator::choice_in(const Syntax& value, const Scope* scope) {
  if (value.kind != Syntax::Kind::Call || value.text != "any" || definitions_.contains("any")) return nullptr;
  for (const Scope* at = scope; at != nullptr; at = at->outer) {
    if (*at->name == "any") return nullptr;
  }
  return of(value.args.at(0), scope).expr(Type::Set);
}

Declared Elaborator::declared(const VariableSyntax& variable, const Scope* scope) {
  Declared made{variable.name, Type::Number, nullptr, nullptr, variable.where};
  if (variable.domain) {
    made.domain = of(*variable.domain, scope).expr(Type::Set);
    if (made.domain->reads.state() || made.domain->reads.endless)
      throw InputError("a domain is the same for every process and in every round", made.domain->where);
    if (!made.domain->reads.anything() && evaluate_constant(made.domain).set.empty())
      throw InputError("this domain is empty", variable.domain->where);
  }
  if (!variable.first) return made;
  made.first = choice_in(*variable.first, scope);
  if (!made.first) {
    const Meaning first = of(*variable.first, scope);
    if (!made.domain && first.expr()->type == Type::Boolean) made.type = Type::Boolean;
    made.first = first.expr(made.type);
  }
  Reads reads = made.first->reads;
  reads.self = false;
  if (reads.state() || reads.endless)
    throw InputError("a first value can read only self and constants", variable.first->where);
  check_step_reads(made.first);
  return made;
}

std::vector<Step> Elaborator::steps(const std::vector<StepSyntax>& written, const Scope* scope) {
  std::vector<Step> all;
  for (const StepSyntax& step : written) {
    Step& made = all.emplace_back();
    made.where = step.where;
    if (step.variable.empty()) {
      made.kind = Step::Kind::Branch;
      made.expr = of(step.value, scope).expr(Type::Boolean);
      made.then = steps(step.then, scope);
      made.otherwise = steps(step.otherwise, scope);
    } else {
      const Expr target = stored_.at(step.variable);
      made.variable = target->number;
      made.expr = choice_in(step.value, scope);
      if (made.expr && target->type == Type::Boolean)
        throw InputError("any(S) is a number, and this variable is a Boolean", step.where);
      if (made.expr) made.kind = Step::Kind::Choose;
      if (!made.expr) made.expr = of(step.value, scope).expr(target->type);
    }
    check_step_reads(made.expr);
  }
  return all;
}

Invariance Elaborator::invariance(const CheckSyntax& check) {
  const Syntax& call = check.terms[0];
  const AlgorithmSyntax& written = *std::find_if(specification_.algorithms.begin(), specification_.algorithms.end(),
                                                 [&](const AlgorithmSyntax& a) { return a.name == call.text; });
  if (written.variables.size() > limits::algorithm_variables) {
    throw InputError(Code::Limit,
                     fmt::format("this algorithm is past the limit of {} variables", limits::algorithm_variables),
                     written.where);
  }
  std::deque<Scope> scopes;
  const auto add = [&](const std::string& name, const Meaning& meaning, const Definition* definition) {
    algorithm_scope_ = &scopes.emplace_back(Scope{algorithm_scope_, &name, meaning, definition});
  };
  stored_.clear();
  algorithm_scope_ = nullptr;
  const std::vector<Meaning> args = arguments(call, nullptr);
  for (std::size_t i = 0; i < args.size(); ++i) add(written.parameters[i], args[i], nullptr);
  for (const Definition& definition : written.definitions) add(definition.name, {}, &definition);

  // A variable is in scope before its type is known, so that a first value which reads it is told that it cannot.
  const std::size_t first = scopes.size();
  for (const VariableSyntax& variable : written.variables)
    add(variable.name, {stored(0, Type::Number, nullptr, variable.where), variable.where}, nullptr);
  Algorithm algorithm{written.name, {}, {}, written.where};
  for (const VariableSyntax& variable : written.variables)
    algorithm.variables.push_back(declared(variable, algorithm_scope_));
  for (std::size_t i = 0; i < written.variables.size(); ++i) {
    const Declared& variable = algorithm.variables[i];
    scopes[first + i].meaning.value = stored_[variable.name] =
        stored(static_cast<Integer>(i), variable.type, nullptr, variable.where);
  }
  for (const auto& block : written.blocks) algorithm.blocks.push_back(steps(block, algorithm_scope_));

  // The condition sees the variables, and neither the parameters nor the definitions of the algorithm.
  if (first < scopes.size()) scopes[first].outer = nullptr;
  const Expr condition = of(check.terms[1], first < scopes.size() ? algorithm_scope_ : nullptr).expr(Type::Boolean);
  check_kept_reads(condition);
  stored_.clear();
  algorithm_scope_ = nullptr;
  return {std::make_shared<const Algorithm>(std::move(algorithm)), condition, of(check.terms[2]).term(Sort::Predicate),
          check.where};
}

}  // namespace heardof
