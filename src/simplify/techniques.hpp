// The reductions that can be switched off. No verdict depends on them.
#pragma once

#include <array>
#include <string_view>

namespace heardof {

struct Techniques {
  bool rewriting = true;
  bool lemmas = true;
  bool symmetry = true;
  bool envelopes = true;
  bool slicing = true;
  bool thresholds = true;

  static constexpr Techniques none() { return {false, false, false, false, false, false}; }
};

struct TechniqueName {
  std::string_view name;
  bool Techniques::*flag;
};

inline constexpr std::array<TechniqueName, 6> technique_names{{{"rewriting", &Techniques::rewriting},
                                                               {"lemmas", &Techniques::lemmas},
                                                               {"symmetry", &Techniques::symmetry},
                                                               {"envelopes", &Techniques::envelopes},
                                                               {"slicing", &Techniques::slicing},
                                                               {"thresholds", &Techniques::thresholds}}};

}  // namespace heardof
