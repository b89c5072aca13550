// The sizes of Venn regions, by variable elimination along a tree decomposition. An integer that the formula names,
// such as a receiver, has a Boolean for its membership in each set. The other processes are only counted, region by
// region.
//
// All regions of k sets would be 2^k numbers, but a size mentions few sets. Call sets linked if one size or lower bound
// mentions them together. Sets are eliminated one by one, which links their neighbours, and each gets a table: a count
// for each region of itself and the sets that it is still linked to. Taken in the opposite order, the tables build
// actual sets: the new set splits each region of the linked ones in two, in the numbers that its table gives. Any
// actual sets have such tables, so nothing is lost. Hidden sets (those under the inner quantifier of formula.hpp) are
// eliminated first, which makes their tables a choice that comes after all the others.
#include <algorithm>

#include "encodings/counting/regions/regions.hpp"

namespace heardof::regions {
namespace {

bool in_region(const std::vector<int>& bases, std::uint64_t region, int base) {
  return (region >> (std::find(bases.begin(), bases.end(), base) - bases.begin()) & 1U) != 0;
}

z3::expr conjunction(z3::context& z3, const std::vector<z3::expr>& parts) {
  z3::expr_vector kept(z3);
  for (const z3::expr& part : parts) {
    if (!part.is_true()) kept.push_back(part);
  }
  return z3::mk_and(kept);
}

}  // namespace

void Regions::relate_bounds() {
  for (const Base& base : bases_) {
    if (!base.bound) continue;
    const Set own = both(all_, base.set);
    require(equal(size(own), greater_of(z3_.int_val(0), lesser_of(*base.bound, sizes_.n()))));
    for (const Base& other : bases_) {
      if (other.bound && &other != &base)
        require(provided(at_most(*base.bound, *other.bound), empty(without(own, other.set))));
    }
  }
}

void Regions::relate_named() {
  for (const Base& base : bases_) {
    for (int i = 0; i < std::ssize(named_) && !base.bound && alive(base.scope); ++i) {
      std::vector<z3::expr>& parts = scopes_[base.scope].parts;
      const z3::expr member = at_named(base.set, i);
      parts.push_back(both(provided(member, is_process(named_[i].first)), provided(at_named(base.lower, i), member)));
      for (int j = 0; j < i; ++j)
        parts.push_back(provided(equal(named_[i].first, named_[j].first), member == at_named(base.set, j)));
    }
  }
}

void Regions::order_bases() {
  constexpr std::size_t most_linked = 40;
  std::map<int, std::set<int>> linked;
  const auto link = [&](const std::set<int>& bases) {
    for (const int base : bases) linked[base].insert(bases.begin(), bases.end());
  };
  for (const Base& base : bases_) {
    if (alive(base.scope)) link(support(either(base.set, base.lower)));
  }
  for (const auto& [key, measure] : measures_) {
    if (alive(measure.scope)) link(support(measure.set));
  }
  while (!linked.empty()) {
    const auto cost = [&](const auto& entry) { return std::pair(bases_[entry.first].scope == 0, entry.second.size()); };
    auto next = linked.extract(std::min_element(linked.begin(), linked.end(),
                                                [&](const auto& a, const auto& b) { return cost(a) < cost(b); }));
    std::set<int>& others = next.mapped();
    others.erase(next.key());
    if (others.size() > most_linked) throw Uncountable("this many sets at once");
    link(others);
    for (const int other : others) linked[other].erase(next.key());
    order_.push_back(next.key());
    std::vector<int>& bases = tables_[next.key()].bases = {next.key()};
    bases.insert(bases.end(), others.begin(), others.end());
  }
}

const Regions::Table& Regions::table_of(const std::set<int>& bases) const {
  const auto first = std::find_if(order_.begin(), order_.end(), [&](int base) { return bases.contains(base); });
  return first == order_.end() ? root_ : tables_.at(*first);
}

void Regions::fill_table(int base) {
  constexpr std::size_t most_regions = 3000;
  sizes_.session.poll();
  Table& table = tables_.at(base);
  const Table& parent = table_of({table.bases.begin() + 1, table.bases.end()});
  std::map<std::uint64_t, std::vector<z3::expr>> merged;
  for (const auto& [region, count] : parent.counts) {
    std::uint64_t own = 0;
    for (std::size_t i = 1; i < table.bases.size(); ++i)
      own |= in_region(parent.bases, region, table.bases[i]) ? std::uint64_t{1} << i : 0;
    merged[own].push_back(count);
  }
  // Those in a set's lower bound and not in the set.
  Set impossible = none();
  for (const int other : table.bases) {
    const std::set<int> needed = support(bases_[other].lower);
    const auto present = [&](int b) { return std::count(table.bases.begin(), table.bases.end(), b) > 0; };
    if (std::all_of(needed.begin(), needed.end(), present))
      impossible = either(impossible, without(bases_[other].lower, bases_[other].set));
  }
  const int scope = bases_[base].scope;
  std::vector<z3::expr>& parts = scopes_[scope].parts;
  for (const auto& [others, counts] : merged) {
    std::vector<z3::expr> halves;
    for (const std::uint64_t region : {others, others | 1U}) {
      const z3::expr excluded = at_unnamed(impossible, [&](int b) { return in_region(table.bases, region, b); });
      if (excluded.is_true()) continue;
      const z3::expr count = unknown("region", false, scope);
      parts.push_back(both(count >= 0, provided(excluded, count <= 0)));
      table.counts.emplace(region, count);
      halves.push_back(count);
    }
    parts.push_back(sum_of_all(z3_, halves) == sum_of_all(z3_, counts));
  }
  if ((regions_ += table.counts.size()) > most_regions) throw Uncountable("this many sets at once");
}

Formula Regions::close(const z3::expr& body) {
  relate_bounds();
  relate_named();
  const z3::expr one = z3_.int_val(1);
  const z3::expr zero = z3_.int_val(0);
  // An integer with several names is counted under the first.
  std::vector<z3::expr> first;
  std::vector<z3::expr> everyone{unknown("unnamed", false, 0)};
  for (std::size_t i = 0; i < named_.size(); ++i) {
    first.push_back(z3_.bool_val(true));
    for (std::size_t j = 0; j < i; ++j) first[i] = both(first[i], negated(equal(named_[i].first, named_[j].first)));
    everyone.push_back(choose(both(first[i], is_process(named_[i].first)), one, zero));
  }
  require(everyone.front() >= 0 && sum_of_all(z3_, everyone) == sizes_.n());
  root_.counts.emplace(0, everyone.front());
  order_bases();
  std::for_each(order_.rbegin(), order_.rend(), [&](int base) { fill_table(base); });

  for (const auto& [key, measure] : measures_) {
    if (!alive(measure.scope)) continue;
    sizes_.session.poll();
    const Table& table = table_of(support(measure.set));
    std::vector<z3::expr> counts;
    for (const auto& entry : table.counts) {
      const z3::expr inside = at_unnamed(measure.set, [&](int b) { return in_region(table.bases, entry.first, b); });
      counts.push_back(choose(inside, entry.second, zero));
    }
    for (int i = 0; i < std::ssize(named_); ++i)
      counts.push_back(choose(both(first[i], at_named(measure.set, i)), one, zero));
    scopes_[measure.scope].parts.push_back(measure.size == sum_of_all(z3_, counts));
  }
  std::vector<Hidden> hidden;
  for (const Scope& scope : scopes_) {
    if (scope.flag) hidden.push_back({*scope.flag, conjunction(z3_, scope.parts), scope.unknowns});
  }
  require(body);
  Statistics& statistics = sizes_.session.statistics;
  statistics.variables = std::max<std::int64_t>(statistics.variables, std::int64_t(regions_ + measures_.size()));
  statistics.clauses = std::max<std::int64_t>(statistics.clauses, std::ssize(scopes_.front().parts));
  return {sizes_, conjunction(z3_, scopes_.front().parts), std::move(hidden)};
}

// For each unnamed process, in the order of their numbers, the bases that have it.
std::vector<std::vector<bool>> Regions::unnamed_in(const z3::model& model) const {
  std::vector<std::vector<bool>> unnamed(value_in(model, root_.counts.at(0)), std::vector<bool>(bases_.size()));
  for (auto base = order_.rbegin(); base != order_.rend() && bases_[*base].scope == 0; ++base) {
    const Table& table = tables_.at(*base);
    std::map<std::uint64_t, std::int64_t> left;
    for (const auto& [region, count] : table.counts) left[region] = value_in(model, count);
    for (std::vector<bool>& process : unnamed) {
      std::uint64_t region = 1;
      for (std::size_t i = 1; i < table.bases.size(); ++i)
        region |= process[table.bases[i]] ? std::uint64_t{1} << i : 0;
      process[*base] = left[region]-- > 0;
    }
  }
  const auto ranges = [&](const std::vector<bool>& process) {
    int count = 0;
    for (std::size_t i = 0; i < bases_.size(); ++i) count += bases_[i].bound && process[i] ? 1 : 0;
    return count;
  };
  std::stable_sort(unnamed.begin(), unnamed.end(), [&](const auto& a, const auto& b) { return ranges(a) > ranges(b); });
  return unnamed;
}

std::vector<ProcessSet> Regions::read(const z3::model& model, const std::vector<Set>& sets) {
  std::map<std::int64_t, int> names;
  for (int i = 0; i < std::ssize(named_); ++i) names.emplace(value_in(model, named_[i].first), i);
  const std::vector<std::vector<bool>> unnamed = unnamed_in(model);
  std::vector<ProcessSet> members(sets.size());
  std::size_t used = 0;
  for (const Process p : processes(static_cast<int>(value_in(model, sizes_.n())))) {
    const auto known = names.find(p.number());
    const std::vector<bool>* own = known == names.end() ? &unnamed.at(used++) : nullptr;
    for (std::size_t i = 0; i < sets.size(); ++i) {
      const z3::expr member = own != nullptr ? at_unnamed(sets[i], [&](int base) { return (*own)[base]; })
                                             : at_named(sets[i], known->second);
      members[i].set(p, member.is_true() || (!member.is_false() && holds_in(model, member)));
    }
  }
  return members;
}

}  // namespace heardof::regions
