// A set is either of numbers or of processes, which is read off its text. Numbers become processes by being named.
#include <utility>

#include "encodings/counting/local_states/reader.hpp"
#include "terms/statement.hpp"

namespace heardof::census {

bool Reader::is_process(const Expr& expr) const {
  return expr->op == Op::Self ||
         (expr->op == Op::Variable && std::holds_alternative<Member>(bindings_.at(expr->number)));
}

bool Reader::binds_processes(const ExprNode& binder) const {
  return is_crowd(binder.args[0]) ||
         (setting_.is_all(binder.args[0]) && used_as_process(binder.args[1], binder.number));
}

bool Reader::is_crowd(const Expr& set) const {
  if (set->op == Op::Heard || set->op == Op::HeardBy || (set->op == Op::Range && setting_.is_all(set))) return true;
  if (set->op == Op::Filter) return binds_processes(*set);
  return std::any_of(set->args.begin(), set->args.end(), [&](const Expr& arg) {
    return set->op == Op::SetOf ? is_process(arg) : arg->type == Type::Set && is_crowd(arg);
  });
}

std::size_t Reader::group_of(const Expr& process) const {
  return process->op == Op::Self ? view_->self.value() : std::get<Member>(bindings_.at(process->number)).group;
}

Integer Reader::name_of(const Expr& process) const {
  return process->op == Op::Self ? view_->own->name : view_->groups[group_of(process)].state.name;
}

void Reader::need(Integer name) const {
  if (!view_->names.contains(name)) throw NeedsName{name};
}

std::vector<std::pair<std::size_t, Formula>> Reader::groups_of(const Expr& process, bool must_exist) {
  if (is_process(process)) return {{group_of(process), z3_.bool_val(true)}};
  std::vector<std::pair<std::size_t, Formula>> found;
  for (const auto& [name, on] : values(process)) {
    if (!setting_.is_process(name)) {
      if (must_exist) hazard(on);
      continue;
    }
    need(name);
    for (std::size_t g = 0; g < view_->groups.size(); ++g) {
      const Group& group = view_->groups[g];
      if (group.state.name == name) found.emplace_back(g, both(on, positive(group.count)));
    }
  }
  return found;
}

Formula Reader::same_process(const Expr& a, const Expr& b) {
  if (!is_process(a)) return same_process(b, a);
  if (is_process(b)) {
    if (same(a, b) || group_of(a) != group_of(b)) return z3_.bool_val(same(a, b));
    if (!view_->groups[group_of(a)].single) throw InternalError("two processes of one group are compared");
    return z3_.bool_val(true);
  }
  Formula found = z3_.bool_val(false);
  for (const auto& [name, on] : values(b)) {
    if (!setting_.is_process(name)) continue;
    need(name);
    if (name == name_of(a)) found = on;
  }
  return found;
}

Formula Reader::contains(const Expr& set, const Expr& element) {
  std::vector<Formula> ways;
  if (is_process(element) || is_crowd(set)) {
    const Crowd in = crowd(set);
    for (const auto& [g, on] : groups_of(element, false)) ways.push_back(both(on, in[g]));
    return any_of(z3_, ways);
  }
  if (set->op == Op::Range) {
    return truth(apply(Op::And, {apply(Op::AtMost, {set->args[0], element}, set->where),
                                 apply(Op::AtMost, {element, set->args[1]}, set->where)}));
  }
  const Amount value = amount(element);
  const auto* options = std::get_if<Options>(&value);
  for (const auto& [x, on] : members(set)) {
    if (options == nullptr) ways.push_back(both(on, std::get<Sum>(value).term == z3_.int_val(x)));
    if (options != nullptr && options->contains(x)) ways.push_back(both(on, options->at(x)));
  }
  return any_of(z3_, ways);
}

Formula Reader::within(const Expr& a, const Expr& b) {
  std::vector<Formula> parts;
  if (is_crowd(a) || is_crowd(b)) {
    const std::array sides{crowd(a), crowd(b)};
    for (std::size_t g = 0; g < sides[0].size(); ++g)
      parts.push_back(entails(positive(view_->groups[g].count), entails(sides[0][g], sides[1][g])));
    return all_of(z3_, parts);
  }
  const std::array sides{members(a), members(b)};
  for (const auto& [x, on] : sides[0])
    parts.push_back(sides[1].contains(x) ? entails(on, sides[1].at(x)) : negated(on));
  return all_of(z3_, parts);
}

void Reader::each(const ExprNode& binder, const std::function<void(const Item&)>& body) {
  Binding& binding = bindings_.at(binder.number);
  const Binding shadowed = binding;
  if (!binds_processes(binder)) {
    for (const auto& entry : members(binder.args[0])) {
      binding = entry.first;
      under(entry.second, [&] { body({entry.first, entry.second, z3_.int_val(1)}); });
    }
    binding = shadowed;
    return;
  }
  const Crowd in = crowd(binder.args[0]);
  const bool apart = singled_out(binder.args[1], binder.number);
  std::vector<Group>& groups = view_->groups;
  for (std::size_t g = 0; g < in.size(); ++g) {
    const Count count = groups[g].count;
    const bool split = apart && !groups[g].single;
    binding = Member{split ? groups.size() : g};
    if (split) {
      groups.push_back({groups[g].state, z3_.int_val(1), groups[g].heard, true});
      groups[g].count = minus(count, z3_.int_val(1));
    }
    under(both(in[g], positive(count)), [&] { body({static_cast<Integer>(g), in[g], count}); });
    if (split) groups.pop_back();
    groups[g].count = count;
  }
  binding = shadowed;
}

Options Reader::members(const Expr& expr) {
  const ExprNode& e = *expr;
  if (is_crowd(expr)) throw Uncountable("processes that are used as numbers", e.where);
  setting_.spend(1 + std::ssize(e.set));
  Options found;
  const auto add = [&](const Formula& on, const Options& more) {
    for (const auto& [x, also] : more) add_option(found, x, both(on, also));
  };
  const Formula always = z3_.bool_val(true);
  switch (e.op) {
    case Op::Constant:
      for (const Integer x : e.set) found.emplace(x, always);
      return found;
    case Op::SetOf:
      for (const Expr& arg : e.args) add(always, values(arg));
      return found;
    case Op::Range: {
      const std::array ends{values(e.args[0]), values(e.args[1])};
      for (const auto& [low, on] : ends[0]) {
        for (const auto& [high, also] : ends[1]) {
          const Integer width = high < low ? -1 : arithmetic(Op::Subtract, high, low).value_or(limits::set_size);
          if (width >= limits::set_size) throw Uncountable("so long a range", e.where);
          setting_.spend(width + 1);
          for (Integer i = 0; i <= width; ++i) add_option(found, low + i, both(on, also));
        }
      }
      return found;
    }
    case Op::Filter:
      each(e, [&](const Item& item) { add_option(found, item.key, both(item.in, truth(e.args[1]))); });
      return found;
    case Op::If:
    case Op::Index: branches(e, [&](const Formula& on, const Expr& value) { add(on, members(value)); }); return found;
    case Op::Previous:
    case Op::Initially: earlier(e, [&] { found = members(e.args[0]); }); return found;
    case Op::Unite:
      for (const Expr& arg : e.args) add(always, members(arg));
      return found;
    case Op::Intersect:
    case Op::Without: break;
    default: out_of_place(e);
  }
  const std::array sides{members(e.args[0]), members(e.args[1])};
  for (const auto& [x, on] : sides[0])
    add_option(found, x,
               both(on, negated(sides[1].contains(x) ? sides[1].at(x) : negated(always), e.op == Op::Without)));
  return found;
}

// Those without a name are all in the set or all outside it, whichever needs fewer names.
Reader::Crowd Reader::crowd_of_numbers(const Expr& set) {
  const Options numbers = members(set);
  const auto sure = [&](Integer x) { return numbers.contains(x) && numbers.at(x).is_true(); };
  Integer certain = 0;
  for (const auto& entry : numbers) {
    if (!setting_.is_process(entry.first)) throw Uncountable("a set of both processes and other numbers", set->where);
    certain += sure(entry.first) ? 1 : 0;
  }
  const bool most = setting_.n != all_processes && 2 * certain > setting_.n;
  for (Integer x = 1; most && x <= setting_.n; ++x) {
    if (!sure(x)) need(x);
  }
  for (auto entry = numbers.begin(); !most && entry != numbers.end(); ++entry) need(entry->first);
  Crowd in;
  for (const Group& group : view_->groups) {
    const Integer name = group.state.name;
    in.push_back(numbers.contains(name) ? numbers.at(name) : z3_.bool_val(most && name == 0));
  }
  return in;
}

Reader::Crowd Reader::crowd(const Expr& set) {
  const ExprNode& e = *set;
  const std::size_t count = view_->groups.size();
  setting_.spend(static_cast<Integer>(count));
  Crowd in(count, z3_.bool_val(setting_.is_all(set)));
  if (setting_.is_all(set)) return in;
  if (!is_crowd(set)) return crowd_of_numbers(set);
  const auto add = [&](const Formula& on, const Crowd& more) {
    for (std::size_t g = 0; g < count; ++g) in[g] = either(in[g], both(on, more[g]));
  };
  switch (e.op) {
    case Op::HeardBy:
    case Op::Heard:
      if (e.op == Op::HeardBy && !view_->one_receiver) throw Uncountable("this use of heard_by", e.where);
      for (std::size_t g = 0; g < count; ++g) in[g] = view_->groups[g].heard;
      return in;
    case Op::SetOf:
      for (const Expr& arg : e.args) {
        if (is_process(arg)) in[group_of(arg)] = z3_.bool_val(true);
        if (!is_process(arg)) add(z3_.bool_val(true), crowd_of_numbers(apply(Op::SetOf, {arg}, arg->where)));
      }
      return in;
    case Op::Filter: each(e, [&](const Item& item) { in[item.key] = both(item.in, truth(e.args[1])); }); return in;
    case Op::If:
    case Op::Index: branches(e, [&](const Formula& on, const Expr& value) { add(on, crowd(value)); }); return in;
    case Op::Previous:
    case Op::Initially: earlier(e, [&] { in = crowd(e.args[0]); }); return in;
    case Op::Unite:
      for (const Expr& arg : e.args) add(z3_.bool_val(true), crowd(arg));
      return in;
    case Op::Intersect:
    case Op::Without: break;
    default: out_of_place(e);
  }
  const std::array sides{crowd(e.args[0]), crowd(e.args[1])};
  for (std::size_t g = 0; g < count; ++g) in[g] = both(sides[0][g], negated(sides[1][g], e.op == Op::Without));
  return in;
}

}  // namespace heardof::census
