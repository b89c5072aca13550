// Why a condition is false, with the values that make it so.
#pragma once

#include "report/words/phrases.hpp"
#include "report/words/quoter.hpp"

namespace heardof {

/// A rule speaks of the one process that it keeps waiting, and other conditions of values.
enum class Voice { Rule, Condition };

/// A line for each part that makes the condition false in the scene. The condition has no free variable.
Lines why_false(const Expr& condition, const Scene& scene, Voice voice, Quoter& quoter);

/// The same for a condition that is false for each of these values of the variable `id`, under the heading `subject`.
Lines why_never(const std::string& subject, const Expr& condition, Integer id, const IntegerSet& values,
                const Scene& scene, Quoter& quoter);

}  // namespace heardof
