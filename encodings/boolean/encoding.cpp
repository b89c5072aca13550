#include "encodings/boolean/encoding.hpp"

#include <fmt/format.h>

namespace heardof {

const Encoding counting_encoding{"counting", "", false, nullptr, nullptr, nullptr};

const std::vector<const Encoding*>& encodings() {
  static const std::vector<const Encoding*> table{&lockstep_encoding, &timing_encoding, &steps_encoding,
                                                  &counting_encoding};
  return table;
}

const Encoding* encoding_named(std::string_view name) {
  const auto found =
      std::find_if(encodings().begin(), encodings().end(), [&](const Encoding* e) { return e->name == name; });
  return found == encodings().end() ? nullptr : *found;
}

const Encoding& encoding_for(const Encoding* wanted, const Term& strategy) {
  const auto exact = [&](const Encoding* e) { return strategy->lookahead == 0 || e->not_for_lookahead.empty(); };
  if (wanted == nullptr || wanted == &counting_encoding)
    return **std::find_if(encodings().begin(), encodings().end(), exact);
  if (exact(wanted)) return *wanted;
  throw InputError(Code::Unsupported,
                   fmt::format("the {} encoding is not exact for this strategy, which looks ahead: {}", wanted->name,
                               wanted->not_for_lookahead),
                   strategy->where);
}

}  // namespace heardof
