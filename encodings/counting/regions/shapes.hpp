// What counting reads off the text of terms. It needs no n, so it applies to a Family too.
#pragma once

#include <functional>

#include "analysis/predicate_symmetries.hpp"
#include "simplify/composition.hpp"

namespace heardof::regions {

/// How many rounds before the current one a strategy reads. Empty if that is not plain to see, or has no bound.
std::optional<Round> depth_of(const Term& strategy);

/// A predicate that is made of crashes. Whether it has a collection depends only on whether all, some or none of the
/// receivers get each message.
bool of_crashes(const Term& predicate);
/// k, if the condition says that at least k messages of the current round have come, and k reads no state.
Expr threshold_in(const Expr& condition);

/// Whether a binder ranges over 1..r.
bool over_the_past(const Expr& binder);
/// A strategy that first rejects a growing history in the same round as this one: where this one asks something of each
/// round so far, it asks it of the current round.
Term without_repeated_tests(const Term& strategy);

/// Whether a quantifier's variable is used as a receiver.
bool over_receivers(const Expr& quantifier);
/// A number k such that, if the condition of an every_round has this value, there are k receivers that show it: it has
/// the value whenever its quantifiers over receivers range over some that include those. Empty if none is known.
std::optional<int> receivers_to_show(const Expr& condition, bool value);
/// Whether quantifiers over receivers range over `all`, and look only at what their receivers hear.
bool only_hears(const Expr& condition, const std::function<bool(const Expr&)>& is_all);
/// What the condition of an every_round says where all receivers hear the same, which it calls `heard`.
Expr for_one_receiver(const Expr& condition);
/// The constant arguments of heard_by.
IntegerSet named_receivers(const Term& term);

}  // namespace heardof::regions
