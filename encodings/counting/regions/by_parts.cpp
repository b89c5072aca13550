// "a lies within b" is inclusion, or for a predicate and a strategy that does not look ahead, that the strategy accepts
// each history that the predicate gives to a receiver. Each operation is monotone, and acts on histories as it does on
// collections. This reaches the terms that remember all rounds, which no window does.
#include "encodings/counting/regions/by_parts.hpp"

#include "encodings/counting/regions/inquiry.hpp"
#include "encodings/counting/regions/shapes.hpp"
#include "encodings/counting/regions/values.hpp"

namespace heardof::venn {
namespace {

class Parts {
 public:
  explicit Parts(const Sizes& sizes) : sizes_(sizes) {}

  bool within(const Term& a, const Term& b) {
    constexpr std::size_t most_pairs = 200;
    if (same(a, b)) return true;
    if (const auto known = known_.find({a, b}); known != known_.end()) return known->second;
    if (known_.size() > most_pairs) return false;
    return known_[{a, b}] = by_window(a, b) || by_structure(a, b);
  }

  bool by_structure(const Term& a, const Term& b) {
    const auto inside = [&](const Term& part) { return within(part, b); };
    const auto around = [&](const Term& part) { return within(a, part); };
    const bool minimal = b->form == Form::MinimalOblivious || b->form == Form::MinimalConservative;
    if (a->form == Form::Union) return std::all_of(a->parts.begin(), a->parts.end(), inside);
    if (b->form == Form::Intersection) return std::all_of(b->parts.begin(), b->parts.end(), around);
    if (a->form == Form::Intersection && std::any_of(a->parts.begin(), a->parts.end(), inside)) return true;
    if (minimal && !a->strategy()) return within(a, b->body());
    if (minimal && a->form == Form::MinimalConservative && within(a->body(), b->body())) return true;
    if ((b->form == Form::Union || b->form == Form::Succession || b->form == Form::Repetition) &&
        std::any_of(b->parts.begin(), b->parts.end(), around))
      return true;
    if (a->form == Form::EachRound && b->form == Form::Repetition) return within(a->body(), b->body());
    if (a->form == Form::Loss && b->form == Form::Loss) return no_more(amount_of(a), amount_of(b));
    if (a->form != b->form || a->expr || a->parts.size() != b->parts.size() || !same(a->amount, b->amount))
      return false;
    return std::equal(a->parts.begin(), a->parts.end(), b->parts.begin(),
                      [&](const Term& x, const Term& y) { return within(x, y); });
  }

 private:
  bool by_window(const Term& a, const Term& b) {
    const Claim goal = a->sort == b->sort ? Claim{Relation::Included, a, b, {}} : Claim{Relation::Valid, b, a, {}};
    try {
      return !Inquiry::of(goal, std::nullopt, sizes_)->formula().solve(sizes_.session.z3().bool_val(true));
    } catch (const Uncountable&) {
      return false;
    }
  }

  bool no_more(const Expr& a, const Expr& b) {
    try {
      Count count(sizes_);
      return !count.regions.close(value_of(a, {}, count) > value_of(b, {}, count)).solve(count.truth(true));
    } catch (const Uncountable&) {
      return false;
    }
  }

  const Sizes& sizes_;
  std::map<std::pair<Term, Term>, bool> known_;
};

}  // namespace

bool holds_by_parts(const Claim& goal, const Sizes& sizes) {
  if (goal.relation != Relation::Valid && goal.relation != Relation::Included) return false;
  if (goal.relation == Relation::Included && same(goal.left, goal.right)) return true;
  const auto looks_ahead = [](const TermNode& t) { return t.lookahead > 0; };
  if (any_subterm(goal.left, looks_ahead) || any_subterm(goal.right, looks_ahead)) return false;
  const bool valid = goal.relation == Relation::Valid;
  return Parts(sizes).by_structure(valid ? goal.right : goal.left, valid ? goal.left : goal.right);
}

}  // namespace heardof::venn
