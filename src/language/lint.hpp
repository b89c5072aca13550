// Conditions that read what they may not, and terms that are legal but probably not what was meant.
#pragma once

#include "language/names.hpp"

namespace heardof {

/// Throws InputError if a condition reads something that its atom does not have.
void check_reads(const Expr& condition, Form atom);

/// For a constant that stands for a process, or for a set of them.
void lint_processes(const Expr& constant, int n, std::vector<Warning>& warnings);
void lint(const Term& term, int n, std::vector<Warning>& warnings);

}  // namespace heardof
