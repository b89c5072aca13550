#include "language/elaborate.hpp"

#include <fmt/core.h>

#include <charconv>
#include <cmath>
#include <utility>

#include "language/lint.hpp"
#include "language/meaning.hpp"
#include "language/parser.hpp"
#include "model/evaluate.hpp"
#include "model/open_union.hpp"

namespace heardof {
namespace {

using Kind = Syntax::Kind;
constexpr Integer any_size = std::numeric_limits<Integer>::max();

/// The parameters and variables that are visible, innermost first.
struct Scope {
  const Scope* outer = nullptr;
  const std::string* name = nullptr;
  Meaning meaning;
};

/// The binders of an indexed union that stay symbolic, and the conditions on them.
struct Pending {
  std::vector<Binder> open;
  std::vector<Binder> sets;
  Expr filter = boolean(true);
};

bool varies_heard_of(const Term& term, const std::vector<Binder>& binders) {
  std::uint64_t bound = 0;
  for (const Binder& binder : binders) bound |= bit_of(binder.id);
  return bound != 0 &&
         any_subterm(term, [&](const TermNode& t) { return t.form == Form::HeardOf && (t.variables & bound) != 0; });
}

class Elaborator {
 public:
  Elaborator(const Specification& specification, const Overrides& overrides, std::vector<Warning>& warnings)
      : overrides_(overrides), warnings_(warnings) {
    for (const Definition& definition : specification.definitions) definitions_[definition.name] = &definition;
  }

  void set_processes(int n) {
    n_ = n;
    spans_ = Spans(n);
  }

  Meaning of(const Syntax& syntax, const Scope* scope = nullptr) {
    if (++steps_ > 2 * limits::term_size || ++depth_ > 2 * limits::depth) {
      throw InputError("with its definitions and unions written out, this is past the limit on the size of a term",
                       syntax.where);
    }
    Meaning meaning = compute(syntax, scope);
    meaning.where = syntax.where;
    --depth_;
    return meaning;
  }

  Meaning defined(const Definition& definition, const std::vector<Meaning>& args) {
    // Variables are numbered by depth, so a meaning that binds some is the same wherever no others are in scope.
    const bool reusable = args.empty() && (variables_ == 0 || definition.keyword == "const");
    if (reusable && known_.contains(definition.name)) return known_.at(definition.name);
    std::vector<Scope> scopes(args.size());
    for (std::size_t i = 0; i < args.size(); ++i) {
      scopes[i] = {i > 0 ? &scopes[i - 1] : nullptr, &definition.parameters[i], args[i]};
    }
    Meaning meaning = of(definition.body, scopes.empty() ? nullptr : &scopes.back());
    if (definition.keyword == "predicate") meaning.value = meaning.term(Sort::Predicate);
    if (definition.keyword == "strategy") meaning.value = meaning.term(Sort::Strategy);
    if (definition.keyword == "const") require_constant(meaning);
    if (reusable) known_[definition.name] = meaning;
    return meaning;
  }

 private:
  static void require_constant(const Meaning& meaning) {
    if (meaning.array() != nullptr) {
      // The elements of inner arrays were checked when those were built or named.
      for (const Meaning& element : *meaning.array()) {
        if (element.array() == nullptr) require_constant(element);
      }
    } else if (meaning.expr()->reads.anything()) {
      throw InputError("a constant cannot read r, self or what was heard; use 'def'", meaning.where);
    } else if (!meaning.expr()->constant() && meaning.expr()->op != Op::Range) {
      evaluate_constant(meaning.expr());
    }
  }

  std::vector<Meaning> arguments(const Syntax& syntax, const Scope* scope) {
    std::vector<Meaning> args;
    args.reserve(syntax.args.size());
    for (const Syntax& arg : syntax.args) args.push_back(of(arg, scope));
    return args;
  }

  Meaning compute(const Syntax& syntax, const Scope* scope) {
    const Location where = syntax.where;
    if (syntax.kind == Kind::Number) return {literal(syntax), where};
    if (syntax.kind == Kind::Binder) {
      if (syntax.text != "union") return {quantified(syntax, 0, scope), where};
      std::vector<Term> parts;
      unite(syntax, 0, scope, {}, parts);
      if (parts.empty()) throw InputError("this union has no instance, so claims on it would hold vacuously", where);
      return {compose(Form::Union, std::move(parts), where), where};
    }
    std::vector<Meaning> args = arguments(syntax, scope);
    Meaning meaning;
    if (syntax.kind == Kind::Operator) {
      meaning = apply_operator(syntax.text, args, n_, where);
      // `all - {7}` is folded here, and is gone by the time that terms are linted.
      if (syntax.text == "-" && args.size() == 2 && is_everyone(args[0].expr(), n_) &&
          syntax.args[1].kind == Kind::Set && args[1].expr()->constant()) {
        lint_processes(args[1].expr(), n_, warnings_);
      }
    } else if (syntax.kind == Kind::Index) {
      meaning = element_of(args[0], args[1], where);
    } else if (syntax.kind == Kind::Array) {
      return {std::make_shared<const std::vector<Meaning>>(std::move(args)), where};
    } else if (syntax.kind == Kind::Set) {
      std::vector<Expr> members;
      members.reserve(args.size());
      for (const Meaning& arg : args) members.push_back(arg.expr(Type::Number));
      return {apply(Op::SetOf, std::move(members), where), where};
    } else {
      meaning = named(syntax, args, scope);
    }
    // Large sets and wide terms cost more than a step.
    if (const auto* e = std::get_if<Expr>(&meaning.value))
      steps_ += std::ssize((*e)->set) / 32 + std::ssize((*e)->args) / 8;
    if (meaning.is_term()) steps_ += std::ssize(meaning.term()->parts) / 32;
    return meaning;
  }

  static Expr literal(const Syntax& syntax) {
    Integer value = 0;
    if (std::from_chars(syntax.text.data(), syntax.text.data() + syntax.text.size(), value).ec != std::errc()) {
      throw InputError("integer overflow: this number does not fit in 64 bits", syntax.where);
    }
    return number(value, syntax.where);
  }

  Meaning named(const Syntax& syntax, const std::vector<Meaning>& args, const Scope* scope) {
    for (; scope != nullptr; scope = scope->outer) {
      if (*scope->name == syntax.text) return scope->meaning;
    }
    if (overrides_.constants.contains(syntax.text)) return external(syntax);
    if (const auto found = definitions_.find(syntax.text); found != definitions_.end()) {
      return defined(*found->second, args);
    }
    if (const Expr value = builtin_value(syntax.text, args, syntax.where)) return {value, syntax.where};
    return {builtin_term(syntax.text, args, syntax.where), syntax.where};
  }

  // The text of a -D is no source of the specification, so its faults are reported where the constant is used.
  Meaning external(const Syntax& use) {
    if (known_.contains(use.text)) return known_.at(use.text);
    const std::string& text = overrides_.constants.at(use.text);
    try {
      const Specification fragment = parse({decode("-D", text, true)}, Fragments::Terms);
      if (fragment.terms.size() != 1) throw InputError("expected a value");
      resolve(fragment, {});
      Syntax value = fragment.terms.front();
      relocate(value, use.where);
      const Overrides none;
      Elaborator plain({}, none, warnings_);
      plain.set_processes(n_);
      const Meaning meaning = plain.of(value);
      require_constant(meaning);
      return known_[use.text] = meaning;
    } catch (const InputError& error) {
      throw InputError(fmt::format("in -D {}: {}", use.text, error.what()), use.where);
    }
  }

  static void relocate(Syntax& syntax, Location where) {
    syntax.where = where;
    for (Syntax& arg : syntax.args) relocate(arg, where);
  }

  [[nodiscard]] Expr builtin_value(const std::string& name, const std::vector<Meaning>& args, Location where) const {
    if ((name == "n" || name == "all") && n_ == 0)
      throw InputError("the number of processes cannot depend on itself", where);
    if (name == "n") return number(n_, where);
    if (name == "all") return constant_set(numbers_of(ProcessSet::all(n_)), where);
    if (name == "true" || name == "false") return boolean(name == "true", where);
    if (name == "r") return apply(Op::CurrentRound, {}, where);
    if (name == "self") return apply(Op::Self, {}, where);
    if (name == "heard") {
      return apply(Op::Heard, {args.empty() ? apply(Op::CurrentRound, {}, where) : args[0].expr(Type::Number)}, where);
    }
    if (name == "heard_by") return apply(Op::HeardBy, {args[0].expr(Type::Number)}, where);
    if (name != "size") return nullptr;
    if (args[0].array() != nullptr) return number(std::ssize(*args[0].array()), where);
    return apply(Op::Size, {args[0].expr(Type::Set)}, where);
  }

  [[nodiscard]] Term builtin_term(const std::string& name, const std::vector<Meaning>& args, Location where) const {
    if (name == "total") return loss(0, where);
    if (name == "loss") return loss(args[0].constant("the number of losses", 0, any_size), where);
    if (name == "crash") {
      return crash(std::min<Integer>(n_, args[0].constant("the number of crashes", 0, any_size)), number(1), true,
                   where);
    }
    if (name == "crash_at") {
      const Expr round = args[0].expr(Type::Number);
      const bool open = round->reads.variables != 0 && !round->reads.state() && (round->reads.variables & ~open_) == 0;
      return crash(1, open ? round : number(args[0].constant("the round of the crash", 1, any_size), where), false,
                   where);
    }
    if (name == "ho")
      return compose(Form::HeardOf, {args[0].term(Sort::Strategy), args[1].term(Sort::Predicate)}, where);
    if (name.starts_with("minimal")) {
      const Form form = name == "minimal_oblivious" ? Form::MinimalOblivious : Form::MinimalConservative;
      return compose(form, {args[0].term(Sort::Predicate)}, where);
    }
    const Expr condition =
        name == "wait" ? heard_at_least(args[0].expr(Type::Number), where) : args[0].expr(Type::Boolean);
    const Form form = name == "product" ? Form::Product : name == "every_round" ? Form::EveryRound : Form::When;
    check_reads(condition, form);
    return form == Form::When ? when(condition, lookahead_of(condition, spans_), where)
                              : constrained(form, condition, where);
  }

  // Runs `body` with one more variable in scope.
  template <class Body>
  void binding(const Syntax& declared, Type type, const Span& span, const Scope* scope, const Body& body) {
    if (variables_ == limits::binders) {
      throw InputError(fmt::format("variables are nested past the limit of {}", limits::binders), declared.where);
    }
    const Integer id = variables_++;
    const Scope inner{scope, &declared.text, {variable(id, type, declared.where), declared.where}};
    const auto outer = std::make_unique<Spans>(spans_);
    spans_ = spans_.with(id, span);
    body(id, &inner);
    spans_ = *outer;
    --variables_;
  }

  Expr quantified(const Syntax& syntax, std::size_t position, const Scope* scope) {
    const Syntax& next = syntax.args[position];
    const Location where = syntax.where;
    const Op op = syntax.text == "sum" ? Op::Sum : syntax.text == "forall" ? Op::Forall : Op::Exists;
    if (position + 1 == syntax.args.size()) return of(next, scope).expr(op == Op::Sum ? Type::Number : Type::Boolean);
    if (next.kind == Kind::Subset) throw InputError("only a union can range over subsets", next.where);
    if (!next.declares()) {
      const Expr filter = of(next, scope).expr(Type::Boolean);
      const Expr body = quantified(syntax, position + 1, scope);
      if (op == Op::Exists) return apply(Op::And, {filter, body}, where);
      if (op == Op::Forall) return apply(Op::Or, {apply(Op::Not, {filter}, where), body}, where);
      throw InputError("a sum takes no 'where'; narrow its set instead", next.where);
    }
    const Expr domain = of(next.args[0], scope).expr(Type::Set);
    Expr result;
    binding(next, Type::Number, spans_.of(domain), scope, [&](Integer id, const Scope* inner) {
      result = apply(op, {domain, quantified(syntax, position + 1, inner)}, where, id);
    });
    return result;
  }

  // Finite ranges of numbers are written out. Open ranges and subsets stay as binders.
  void unite(const Syntax& syntax, std::size_t position, const Scope* scope, Pending pending,
             std::vector<Term>& parts) {
    const Syntax& next = syntax.args[position];
    const auto require = [&](const Expr& condition) {
      if (condition->reads.state())
        throw InputError("the index of a union cannot read r, self or what was heard", next.where);
      pending.filter = apply(Op::And, {pending.filter, condition}, next.where);
    };
    const auto proceed = [&](const Scope* inner) { unite(syntax, position + 1, inner, pending, parts); };
    if (position + 1 == syntax.args.size()) return add_part(of(next, scope), pending, syntax.where, parts);
    if (!next.declares()) {
      require(of(next, scope).expr(Type::Boolean));
      if (!pending.filter->constant() || pending.filter->number != 0) proceed(scope);
      return;
    }
    const Syntax& range = next.args[0];
    const bool endless =
        next.kind == Kind::Member && range.kind == Kind::Operator && range.text == ".." && range.args.size() == 1;
    const Expr domain = endless ? of(range.args[0], scope).expr(Type::Number) : of(range, scope).expr(Type::Set);
    if (next.kind == Kind::Member && !endless && !domain->reads.anything()) {
      for (const Integer value : evaluate_constant(domain).set) {
        const Scope inner{scope, &next.text, {number(value, next.where), next.where}};
        proceed(&inner);
      }
      return;
    }
    const Span span = spans_.of(domain);
    const bool subset = next.kind == Kind::Subset;
    if (std::abs(span.least()) > limits::rounds || (subset && span.magnitude() > limits::rounds)) {
      throw InputError(fmt::format("this range is past the limit of {} on the index of a union", limits::rounds),
                       range.where);
    }
    const auto from = static_cast<Integer>(span.least());
    binding(next, subset ? Type::Set : Type::Number, subset ? span : Span::between(from, unbounded), scope,
            [&](Integer id, const Scope* inner) {
              const Expr self = inner->meaning.expr();
              const std::uint64_t outer = open_;
              if (subset) {
                const Expr hull = apply(Op::Range, {number(from), number(static_cast<Integer>(span.most()))});
                pending.sets.push_back({id, 0, domain->constant() ? domain->set : evaluate_constant(hull).set});
                if (!domain->constant()) require(apply(Op::Subset, {self, domain}, next.where));
              } else {
                pending.open.push_back({id, from, {}});
                open_ |= bit_of(id);
                if (!endless) require(apply(Op::In, {self, domain}, next.where));
                if (endless && !domain->constant()) require(apply(Op::AtMost, {domain, self}, next.where));
              }
              proceed(inner);
              open_ = outer;
            });
  }

  void add_part(const Meaning& body, const Pending& pending, Location where, std::vector<Term>& parts) {
    Term term = parts.empty() ? body.term() : body.term(parts.front()->sort);
    Expr filter = pending.filter;
    if (!pending.sets.empty() || (pending.open.empty() && !filter->constant())) {
      term = indexed(Form::Choice, pending.sets, std::exchange(filter, boolean(true)), term, where);
    }
    // Each heard-of predicate has to be shown valid on its own, so those that a binder changes are written out.
    if (term->form == Form::Choice && varies_heard_of(term, pending.sets)) {
      const auto all = choices_of(term, limits::heard_of_members);
      if (!all) {
        throw InputError(
            fmt::format("a union over sets that ho(...) depends on is past the limit of {} possible members",
                        limits::heard_of_members),
            where);
      }
      term = all->empty() ? nothing(term->sort, where) : compose(Form::Union, *all, where);
    }
    if (varies_heard_of(term, pending.open)) {
      throw InputError(
          "ho(...) cannot depend on an open range, because its validity would have to be shown for "
          "infinitely many values; give the range an end",
          where);
    }
    if (!pending.open.empty()) {
      term = indexed(Form::Open, pending.open, filter, term, where);
      if (term->variables == 0) clocks_of(term, spans_);
    }
    if (std::ssize(parts) == limits::union_instances) {
      throw InputError(fmt::format("this union is past the limit of {} instances", limits::union_instances), where);
    }
    parts.push_back(term);
  }

  const Overrides& overrides_;
  std::vector<Warning>& warnings_;
  std::map<std::string, const Definition*> definitions_;
  std::map<std::string, Meaning> known_;
  int n_ = 0;
  Spans spans_{0};
  int variables_ = 0;
  std::uint64_t open_ = 0;
  int depth_ = 0;
  Integer steps_ = 0;
};

Claim claim_of(const CheckSyntax& check, Elaborator& elaborator) {
  std::vector<Meaning> terms;
  for (const Syntax& term : check.terms) terms.push_back(elaborator.of(term));
  Claim claim{check.relation, nullptr, nullptr, check.where};
  const auto heard_of = [&](const Meaning& strategy) {
    return compose(Form::HeardOf, {strategy.term(Sort::Strategy), terms[2].term(Sort::Predicate)}, strategy.where);
  };
  switch (check.relation) {
    case Relation::Dominates:
      claim.left = heard_of(terms[0]);
      claim.right = heard_of(terms[1]);
      break;
    case Relation::Included:
    case Relation::Equal:
      claim.left = terms[0].term();
      claim.right = terms[1].term(claim.left->sort);
      break;
    case Relation::Valid:
    case Relation::Oblivious:
    case Relation::Conservative:
      claim.left = terms[0].term(Sort::Strategy);
      if (check.relation == Relation::Valid) claim.right = terms[1].term(Sort::Predicate);
      break;
    default: claim.left = terms[0].term(Sort::Predicate);
  }
  return claim;
}

}  // namespace

Elaborated elaborate(const Specification& specification, const Overrides& overrides) {
  std::vector<std::string> external;
  for (const auto& entry : overrides.constants) external.push_back(entry.first);
  Elaborated result;
  result.warnings = resolve(specification, external);
  Elaborator elaborator(specification, overrides, result.warnings);

  if (!overrides.processes && !specification.processes) {
    throw InputError("the number of processes is not given: write 'processes 4', or pass -n 4", {0, 0, 0});
  }
  const Meaning size =
      overrides.processes ? Meaning{number(*overrides.processes), {}} : elaborator.of(*specification.processes);
  result.processes = static_cast<int>(size.constant("the number of processes", 1, limits::processes));
  elaborator.set_processes(result.processes);

  result.rounds = overrides.rounds;
  if (const auto& rounds = specification.rounds; rounds && !result.rounds) {
    const bool all = rounds->kind == Kind::Name && rounds->text == "all";
    result.rounds =
        all ? all_rounds
            : static_cast<Round>(elaborator.of(*rounds).constant("the number of rounds", 1, limits::rounds));
  }
  for (const CheckSyntax& check : specification.checks) {
    const Claim claim = claim_of(check, elaborator);
    const std::string name = check.name.empty() ? fmt::format("check{}", result.checks.size() + 1) : check.name;
    result.checks.push_back({name, excerpt(specification.sources, check.where), check.negated, claim});
    lint(claim.left, result.processes, result.warnings);
    if (claim.right) lint(claim.right, result.processes, result.warnings);
  }
  for (const Syntax& term : specification.terms) {
    result.terms.push_back(elaborator.of(term).term(Sort::Predicate));
    lint(result.terms.back(), result.processes, result.warnings);
  }
  for (const Definition& definition : specification.definitions) {
    if (definition.parameters.empty() && !overrides.constants.contains(definition.name))
      elaborator.defined(definition, {});
  }
  return result;
}

}  // namespace heardof
