// Each question is a fresh query on one concrete box. The definitions check a witness, so it may come from simplified
// parts. "None" is asked again of the term as the user wrote it, so that a wrong rewrite cannot confirm its own
// counterexample, for as long as the budget for that lasts.
#include "engines/evidence/oracle.hpp"

#include "engines/bounded/projection.hpp"
#include "semantics/system.hpp"
#include "simplify/envelope.hpp"
#include "simplify/rewrite.hpp"

namespace heardof {
namespace {

/// Reads an answer out of a model.
template <class Answer>
using Reader = std::function<Answer(const Model&)>;

Box box_in(const Model& model, Frame& frame, const Question& question, int n) {
  Box box = question.box;
  for (Round r = 1; r <= box.rounds(); ++r) {
    for (const Process p : processes(box.width())) {
      const RowPtr& row = frame.row(r, question.term->strategy() ? question.self : p);
      box(r, p) = row ? Interval{set_in(model, row->must), set_in(model, row->may)} : anything(n);
    }
  }
  return box;
}

// The receivers that are kept from the most messages.
std::vector<Process> neediest(const Box& box, std::size_t most) {
  const auto allowed = [&](Process p) {
    int count = 0;
    for (Round r = 1; r <= box.rounds(); ++r) count += box(r, p).may.size();
    return count;
  };
  std::vector<Process> found = processes(box.width());
  std::stable_sort(found.begin(), found.end(), [&](Process a, Process b) { return allowed(a) < allowed(b); });
  found.resize(std::min(most, found.size()));
  return found;
}

std::ptrdiff_t receivers_asked(const Box& box, int n) {
  return std::count_if(processes(n).begin(), processes(n).end(), [&](Process p) {
    bool asked = false;
    for (Round r = 1; r <= box.rounds(); ++r) asked |= box(r, p) != anything(n);
    return asked;
  });
}

}  // namespace

const Term& SolverOracle::reduced(const Term& term) {
  Term& known = reduced_[term];
  if (!known) known = projected({Relation::Defined, simplify(term, n_, {}), nullptr, {}}, {session_, n_, {}}).left;
  return known;
}

// A witness names the parts of its term, so those are reduced one by one and stay apart.
Term SolverOracle::with_reduced_parts(const Term& term) {
  if (term->form != Form::Combination && term->form != Form::HeardOf) return term;
  TermNode node = *term;
  for (Term& part : node.parts) part = reduced(part);
  return std::make_shared<const TermNode>(std::move(node));
}

bool SolverOracle::may_have_member(const Question& question) {
  if (question.term->parts.empty()) return true;
  const bool one_view = !question.term->strategy() && receivers_asked(question.box, n_) == 1;
  std::vector<Term> terms{reduced(question.term)};
  if (one_view) terms.front() = for_one_receiver(terms.front(), {session_, n_, {}});
  for (const Term& envelope : envelopes(terms.front(), n_)) terms.push_back(envelope);
  // What no member gives to a few receivers, none gives to all.
  std::vector<Process> receivers;
  if (question.term->form == Form::HeardOf)
    receivers = neediest(question.box, question.term->body()->lookahead > 0 ? 3 : 1);
  Problem problem(session_, {n_, nullptr, true}, "replay, simplified");
  for (const Term& term : terms) {
    Frame frame(rows_of(question.box, n_), question.self);
    if (receivers.size() == 1) frame.only = receivers.front();
    if (!receivers.empty()) frame.examined.emplace();
    for (const Process p : receivers) frame.examined->set(p);
    problem.require(term, frame, question.round);
  }
  return problem.query.solve().has_value();
}

template <class Answer, class Ask>
std::optional<Answer> SolverOracle::answer(const Question& question, const Ask& ask) {
  std::optional<Answer> found;
  const auto solve = [&](const Term& term, double most_gates) {
    // The shares of a combination are read message by message.
    Problem problem(session_, {n_, nullptr, term != question.term && term->form == Form::HeardOf}, "replay");
    Frame frame(rows_of(question.box, n_), question.self);
    const Reader<Answer> reader = ask(problem, term, frame);
    if (static_cast<double>(problem.circuit.size()) > most_gates) return;
    if (const auto model = problem.query.solve()) found = reader(*model);
  };
  if (may_have_member(question)) {
    const Term quick = with_reduced_parts(question.term);
    solve(quick, std::numeric_limits<double>::infinity());
    if (found || same(quick, question.term)) return found;
  }
  // Z3 cannot be stopped while it takes a formula in or drops it.
  constexpr double work_for_a_gate = 16;
  if (as_written_ <= 0) return found;
  const Work before = session_.spent();
  session_.within(as_written_, [&] { solve(question.term, static_cast<double>(as_written_) / work_for_a_gate); });
  as_written_ -= session_.spent() - before;
  return found;
}

std::optional<std::vector<Box>> SolverOracle::boxes(const Question& question) {
  return answer<std::vector<Box>>(
      question, [&](Problem& problem, const Term& term, Frame& frame) -> Reader<std::vector<Box>> {
        Encoder& encoder = problem.required;
        if (term->form == Form::Combination) {
          problem.require(term, frame, question.round);
          return [&](const Model& model) {
            std::vector<Box> shares;
            for (const auto& factor : encoder.factor_frames(*term, frame))
              shares.push_back(box_in(model, *factor, question, n_));
            return shares;
          };
        }
        const auto member = std::make_shared<Frame>(
            [&](Round r, Process p) { return exact_row(encoder.chosen(frame, r, p)); }, question.self);
        problem.require(term, *member, question.round);
        return [&, member](const Model& model) { return std::vector{box_in(model, *member, question, n_)}; };
      });
}

std::optional<std::vector<Expr>> SolverOracle::values(const Question& question) {
  return answer<std::vector<Expr>>(question, [&](Problem& problem, const Term& term, Frame& frame) {
    Frame& inner = problem.required.choice_frame(*term, frame, 0, false);
    problem.query.require(problem.required.condition(*term, inner, {}, {}));
    problem.require(term->body(), inner, question.round);
    return [&](const Model& model) {
      std::vector<Expr> sets;
      for (const Binder& binder : term->binders) {
        IntegerSet members;
        for (const auto& [x, lit] : inner.sets.at(binder.id)) {
          if (model(lit)) members.push_back(x);
        }
        sets.push_back(constant_set(std::move(members)));
      }
      return sets;
    };
  });
}

std::optional<Execution> SolverOracle::execution(const Question& question) {
  const auto ask = [&](Problem& problem, const Term& term, Frame& frame) {
    EventReader reader;
    const Encoding& encoding = encoding_for(nullptr, term->body());
    problem.query.require(encoding.heard_of(problem.required, *term, frame, {0, question.round}, &reader));
    return [reader](const Model& model) { return reader(model, nullptr); };
  };
  // The fullest collection of the box is the smallest query, and the best answer.
  Question fullest = question;
  fullest.box = exactly(largest(question.box));
  auto events = answer<std::vector<Event>>(fullest, ask);
  if (!events && fullest.box != question.box) events = answer<std::vector<Event>>(question, ask);
  if (!events) return std::nullopt;

  Box needed(n_, horizon(question.round, question.term->body()->lookahead, n_), anything(n_));
  for (const Event& event : *events) {
    if (const auto* message = std::get_if<Deliver>(&event)) needed(message->round, message->to).must.set(message->from);
  }
  auto delivered = Definitions(n_, this).find(question.term->parts[1], needed);
  if (!delivered) throw InternalError("the solver's execution runs on no collection of the predicate");
  return Execution{std::move(*delivered), std::move(*events)};
}

}  // namespace heardof
