// Boolean algebra with Presburger arithmetic (Kuncak, Nguyen and Rinard, 2005): unknown sets of processes are
// represented by the sizes of the regions of their Venn diagram, so a formula does not grow with n.
#pragma once

#include <map>

#include "encodings/counting/regions/formula.hpp"
#include "encodings/counting/regions/logic.hpp"
#include "terms/process.hpp"

namespace heardof::regions {

/// What an integer must satisfy to be a member: the connectives of logic.hpp over what Regions hands out. A set whose
/// size is taken has no members but processes and named integers.
using Set = z3::expr;

class Regions {
 public:
  explicit Regions(const Sizes& sizes);

  [[nodiscard]] const Set& all() const { return all_; }
  [[nodiscard]] Set none() const { return z3_.bool_val(false); }
  /// An unknown set of processes that contains `lower`.
  Set above(const Set& lower);
  /// Names an integer, which need not be a process.
  Set only(const z3::expr& number);
  /// The integers up to a bound.
  Set up_to(const z3::expr& bound);
  /// All integers if a condition holds, and otherwise none.
  Set given(const z3::expr& condition);

  z3::expr size(const Set& set);
  z3::expr empty(const Set& set) { return at_most(size(set), z3_.int_val(0)); }
  z3::expr has(const Set& set, const z3::expr& number);

  z3::expr integer(const std::string& role);
  /// Must hold of unknowns that are not hidden.
  void require(const z3::expr& formula) { scopes_.front().parts.push_back(formula); }

  /// A flag, to be used only negated, for "the unknowns that `build` makes have values that make its result true".
  z3::expr hide(const std::function<z3::expr()>& build);
  [[nodiscard]] bool hiding() const { return scope_ != 0; }
  /// Differs from one call of `hide` to the next.
  [[nodiscard]] int scope() const { return scope_; }
  [[nodiscard]] bool is_hidden(const z3::expr& term) const;

  /// Nothing can be added after this. Throws Uncountable if there are too many regions.
  Formula close(const z3::expr& body);
  /// The members of sets that are not hidden, in a model of the closed formula.
  std::vector<ProcessSet> read(const z3::model& model, const std::vector<Set>& sets);

 private:
  struct Atom {
    enum class Kind { All, Base, Named, Given } kind = Kind::All;
    int index = 0;
  };
  struct Base {
    Set set;
    int scope = 0;
    Set lower;
    /// If it is a set of the integers up to a bound.
    std::optional<z3::expr> bound;
    /// Whether it has each named integer.
    std::map<int, z3::expr> named{};
  };
  struct Measure {
    Set set;
    z3::expr size;
    int scope = 0;
  };
  struct Scope {
    std::vector<z3::expr> parts;
    std::set<unsigned> unknowns{};
    /// Empty for the outermost, and for one that was abandoned.
    std::optional<z3::expr> flag{};
  };
  /// How many unnamed processes are in each region of some bases. Bit i of a region is for bases[i].
  struct Table {
    std::vector<int> bases;
    std::map<std::uint64_t, z3::expr> counts;
  };
  using Inside = std::function<z3::expr(const Atom&)>;

  Set atom(Atom::Kind kind, std::size_t index);
  z3::expr unknown(const std::string& role, bool boolean, int scope);
  int name(const z3::expr& number);
  [[nodiscard]] z3::expr is_process(const z3::expr& number) const;
  [[nodiscard]] std::set<int> support(const Set& set) const;
  [[nodiscard]] int scope_of(const Set& set) const;
  [[nodiscard]] z3::expr value(const Set& set, const Inside& inside) const;
  z3::expr at_named(const Set& set, int named);
  [[nodiscard]] z3::expr at_unnamed(const Set& set, const std::function<bool(int)>& in_base) const;

  [[nodiscard]] bool alive(int scope) const { return scope == 0 || scopes_[scope].flag.has_value(); }
  void relate_bounds();
  void relate_named();
  void order_bases();
  void fill_table(int base);
  [[nodiscard]] const Table& table_of(const std::set<int>& bases) const;
  [[nodiscard]] std::vector<std::vector<bool>> unnamed_in(const z3::model& model) const;

  const Sizes& sizes_;
  z3::context& z3_;
  std::map<unsigned, std::pair<Set, Atom>> atoms_;
  std::vector<Base> bases_;
  std::vector<std::pair<z3::expr, Set>> named_;
  std::vector<std::pair<z3::expr, Set>> conditions_;
  std::map<std::pair<unsigned, int>, Measure> measures_;
  std::vector<Scope> scopes_;
  /// Held so that the ids in the scopes are not used again.
  std::vector<z3::expr> hidden_;
  int scope_ = 0;
  Set all_;

  /// The bases in the order in which they are eliminated, and the table of each.
  std::vector<int> order_;
  std::map<int, Table> tables_;
  Table root_;
  std::size_t regions_ = 0;
};

}  // namespace heardof::regions
