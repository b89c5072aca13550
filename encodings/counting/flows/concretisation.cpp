#include "encodings/counting/flows/concretisation.hpp"

#include <numeric>
#include <random>
#include <utility>

namespace heardof::flows {
namespace {

class Dealer {
 public:
  Dealer(const CounterSystem& counters, const z3::model& model, unsigned variant)
      : counters_(counters), model_(model), variant_(variant), random_(variant) {
    const auto n = static_cast<std::size_t>(value_in(model, counters.setup.sizes.n()));
    members_.resize(n);
    groups_.resize(n, nullptr);
    for (std::size_t i = n - value_in(model, counters.byzantine); i < n; ++i) members_[i].end = FinalState::Byzantine;
  }

  std::vector<ConcreteProcess> deal() {
    for (const Edge& edge : counters_.edges) follow(edge);
    // Those that ask for more choose first.
    for (const int demands : {3, 2, 1, 0}) {
      for (const Group& group : counters_.groups) {
        if ((group.muted ? 2 : 0) + (group.arrival != Arrival::Any ? 1 : 0) == demands) fill(group);
      }
    }
    return numbered();
  }

 private:
  [[nodiscard]] std::vector<std::size_t> everyone() const {
    std::vector<std::size_t> all(members_.size());
    std::iota(all.begin(), all.end(), 0);
    return all;
  }

  /// At most `count` of the members that pass a test.
  template <class Test>
  std::vector<std::size_t> some(const z3::expr& count, const Test& test) {
    std::vector<std::size_t> found = everyone();
    std::erase_if(found, [&](std::size_t i) { return !test(i); });
    for (std::size_t i = found.size(); variant_ > 0 && i > 1; --i) std::swap(found[i - 1], found[random_() % i]);
    found.resize(std::min<std::size_t>(found.size(), value_in(model_, count)));
    return found;
  }

  // The edges come in the order of their targets, so all who will be in a round are there before any leaves it.
  void follow(const Edge& edge) {
    const auto ready = [&](bool crashed) {
      return [this, &edge, crashed](std::size_t i) {
        const ConcreteProcess& member = members_[i];
        return member.end == FinalState::GoesOn && member.path.back() == std::max(edge.from, 1) &&
               (member.crash != far) == crashed;
      };
    };
    std::vector<std::size_t> crashed = some(edge.silent, ready(true));
    std::vector<std::size_t> others = some(edge.taken - edge.silent, ready(false));
    for (Integer count = value_in(model_, edge.crash); count > 0; --count) {
      members_[others.back()].crash = edge.to;
      crashed.push_back(others.back());
      others.pop_back();
    }
    Integer wait = value_in(model_, edge.wait);
    const auto move = [&](const std::vector<std::size_t>& movers, const z3::expr& ending) {
      Integer left = value_in(model_, ending);
      for (const std::size_t i : movers) {
        if (edge.from > 0) members_[i].path.push_back(edge.to);
        if (left-- > 0) members_[i].end = wait-- > 0 ? FinalState::Waits : FinalState::Halts;
      }
    };
    move(crashed, edge.last_crashed);
    move(others, edge.wait + edge.halt - edge.last_crashed);
  }

  void fill(const Group& group) {
    const auto fits = [&](std::size_t i) {
      const std::vector<Round>& path = members_[i].path;
      if (members_[i].end != FinalState::Waits || groups_[i] != nullptr || path.back() != group.position) return false;
      if (group.muted && members_[i].crash == far) return false;
      return group.arrival == Arrival::Any ||
             (path[path.size() - 2] + 1 == group.position) == (group.arrival == Arrival::FromLastRound);
    };
    for (const std::size_t i : some(group.size, fits)) {
      groups_[i] = &group;
      members_[i].restarts = group.restarted;
      members_[i].drops = group.drops.first;
    }
  }

  // Each group takes its least and its greatest number, and then the free ones between them.
  void seat_groups(std::vector<std::size_t>& order) const {
    std::vector<const Group*> seated(order.size(), nullptr);
    const auto seat = [&](const Group& group, std::size_t place) {
      for (std::size_t i = 0; i < order.size() && seated.at(place) == nullptr; ++i) {
        if (groups_[order[i]] != &group || seated[i] != nullptr) continue;
        std::swap(order[i], order[place]);
        seated[place] = &group;
      }
    };
    for (const bool ends : {true, false}) {
      for (const Group& group : counters_.groups) {
        if (value_in(model_, group.size) == 0) continue;
        const Integer lowest = value_in(model_, group.lowest) - 1;
        const Integer highest = value_in(model_, group.highest) - 1;
        for (Integer place = lowest; place <= highest; ++place) {
          if (!ends || place == lowest || place == highest) seat(group, place);
        }
      }
    }
  }

  // Those who get furthest come first, unless the product wants a certain process to wait.
  std::vector<ConcreteProcess> numbered() {
    std::vector<std::size_t> order = everyone();
    const auto rank = [&](std::size_t i) { return std::pair(members_[i].end, -members_[i].path.back()); };
    std::stable_sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) { return rank(a) < rank(b); });
    if (const Expr& product = counters_.setup.product; product && product->reads.self) seat_groups(order);
    std::vector<ConcreteProcess> members;
    members.reserve(order.size());
    for (const std::size_t i : order) members.push_back(members_[i]);
    return members;
  }

  const CounterSystem& counters_;
  const z3::model& model_;
  unsigned variant_;
  std::mt19937 random_;
  std::vector<ConcreteProcess> members_;
  std::vector<const Group*> groups_;
};

}  // namespace

std::vector<ConcreteProcess> concretise(const CounterSystem& counters, const z3::model& model, unsigned variant) {
  return Dealer(counters, model, variant).deal();
}

}  // namespace heardof::flows
