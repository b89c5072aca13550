// Expressions as linear arithmetic over the sizes of groups.
#pragma once

#include <array>
#include <variant>

#include "encodings/counting/local_states/view.hpp"

namespace heardof::census {

/// The possible values of a number or members of a set, each with the formula that says whether it is one.
using Options = std::map<Integer, Formula>;

/// Each function throws NeedsName, and Uncountable where an expression tells apart the processes of a group or is not
/// linear. What it gives is exact wherever evaluation does not go wrong.
class Reader {
 public:
  Reader(Setting& setting, View& view)
      : setting_(setting), z3_(setting.z3()), view_(&view), path_(z3_.bool_val(true)) {}

  Formula truth(const Expr& expr);
  /// Of a number or a Boolean. A number that counts is split over `domain`, and it is a hazard if it lies outside.
  Options values(const Expr& expr, const Expr& domain = nullptr);
  Options members(const Expr& expr);
  /// True at least where the evaluation of something that was asked for so far goes wrong.
  [[nodiscard]] Formula hazards() const { return any_of(z3_, hazards_); }

 private:
  /// A linear term, and about how large it can be.
  struct Sum {
    Count term;
    double reach = 0;
  };
  using Amount = std::variant<Options, Sum>;
  /// A set of processes: for each group, whether it lies in the set.
  using Crowd = std::vector<Formula>;
  struct Member {
    std::size_t group = 0;
  };
  /// One value of a binder's variable: a number, or the position of a group.
  struct Item {
    Integer key = 0;
    /// Whether it is in the domain.
    Formula in;
    /// How many it stands for.
    Count count;
  };
  using Binding = std::variant<std::monostate, Integer, Member>;

  Formula compare(const ExprNode& e);
  Formula quantified(const ExprNode& e);
  Formula once(const ExprNode& e);
  Formula about_graph(const Expr& expr);
  void hazard(const Formula& when) { hazards_.push_back(both(path_, when)); }
  [[nodiscard]] Round round() const { return lag_ == at_start ? 0 : std::max(0, view_->round - lag_); }
  /// Calls `body` with the guard of each branch of an If or an Index, and that branch.
  void branches(const ExprNode& e, const std::function<void(const Formula&, const Expr&)>& body);
  void under(const Formula& guard, const std::function<void()>& body);
  void earlier(const ExprNode& e, const std::function<void()>& body);

  // In reader_numbers.cpp.
  Amount amount(const Expr& expr);
  Amount calculate(const ExprNode& e);
  Amount counted(const ExprNode& e);
  Amount chosen(const ExprNode& e);
  Options stored(const ExprNode& e);
  Options extreme(const ExprNode& e);
  Sum sum_of(const Amount& amount);

  // In reader_sets.cpp.
  [[nodiscard]] bool is_process(const Expr& expr) const;
  [[nodiscard]] bool is_crowd(const Expr& set) const;
  [[nodiscard]] bool binds_processes(const ExprNode& binder) const;
  [[nodiscard]] std::size_t group_of(const Expr& process) const;
  [[nodiscard]] Integer name_of(const Expr& process) const;
  void need(Integer name) const;
  /// The groups that a process or its number may be in. A number outside 1..n is in none.
  std::vector<std::pair<std::size_t, Formula>> groups_of(const Expr& process, bool must_exist);
  Formula same_process(const Expr& a, const Expr& b);
  Formula contains(const Expr& set, const Expr& element);
  Formula within(const Expr& a, const Expr& b);
  Crowd crowd(const Expr& set);
  Crowd crowd_of_numbers(const Expr& set);
  void each(const ExprNode& binder, const std::function<void(const Item&)>& body);

  Setting& setting_;
  z3::context& z3_;
  View* view_;
  /// How many rounds before the view's the expression is read.
  int lag_ = 0;
  Formula path_;
  std::vector<Formula> hazards_;
  std::array<Binding, 64> bindings_{};
};

/// options[x] |= on
void add_option(Options& options, Integer x, const Formula& on);

}  // namespace heardof::census
