// Neither counting nor clauses win everywhere, and the text of a claim does not tell which will. So each gets a slice
// of time for a round. One that runs out starts afresh with a longer slice, after the other has had its turn. Both find
// the least bound, so the verdict does not depend on who wins.
#include "driver/algorithm_methods/methods.hpp"

namespace heardof {
namespace {

class Rivals : public RunMethod {
 public:
  explicit Rivals(const Context& context) : context_(context) {
    // Clauses grow with the square of n, and counts do not grow.
    constexpr double first_slice = 0.4;
    constexpr double even_at = 16;
    const double lead = std::max(1.0, context.n / even_at);
    rivals_.push_back({counted_rounds_method, first_slice * lead * lead, nullptr});
    rivals_.push_back({unrolled_rounds_method, first_slice * 2, nullptr});
  }

  RunFinding attempt(const RunGoal& goal) override {
    constexpr double growth = 3;
    while (!rivals_.empty()) {
      Rival& rival = rivals_.front();
      if (!rival.method) rival.method = rival.make(goal, context_);
      RunFinding finding;
      if (rival.method && !take_turn(rival, goal, finding)) {
        rival.method.reset();
        rival.seconds *= growth;
        std::rotate(rivals_.begin(), rivals_.begin() + 1, rivals_.end());
      } else if (std::holds_alternative<Declined>(finding)) {
        if (rival.method && must_count(context_)) obstacle_ = rival.method->obstacle();
        rivals_.pop_front();
      } else {
        return finding;
      }
    }
    return Declined{};
  }

  bool may_reach(const Step& assignment) override { return rivals_.front().method->may_reach(assignment); }
  [[nodiscard]] std::string_view encoding() const override { return rivals_.front().method->encoding(); }
  [[nodiscard]] std::string obstacle() const override { return obstacle_; }

 private:
  struct Rival {
    RunMethodMaker* make = nullptr;
    double seconds = 0;
    std::unique_ptr<RunMethod> method;
  };

  // Whether it ended in time. One that hits a limit declines, unless it is the last.
  bool take_turn(Rival& rival, const RunGoal& goal, RunFinding& finding) {
    const auto work = [&] { finding = rival.method->attempt(goal); };
    if (rivals_.size() == 1 || must_count(context_)) {
      work();
      return true;
    }
    try {
      return context_.session.within(rival.seconds, work);
    } catch (const OutOfTime&) {
      throw;
    } catch (const GaveUp&) {
      return true;
    }
  }

  const Context& context_;
  /// The one whose turn it is comes first.
  std::deque<Rival> rivals_;
  std::string obstacle_;
};

}  // namespace

std::unique_ptr<RunMethod> rivals_method(const RunGoal& /*goal*/, const Context& context) {
  return std::make_unique<Rivals>(context);
}

}  // namespace heardof
