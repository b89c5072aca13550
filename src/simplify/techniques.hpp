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
  bool counting = true;
  /// If not, counting is kept for the proofs that nothing else can give: for every n, and of an algorithm for all
  /// rounds.
  bool shortcuts = true;

  [[nodiscard]] constexpr bool counts_at_one_size() const { return counting && shortcuts; }

  static constexpr Techniques none() { return {false, false, false, false, false, false, true, false}; }
};

struct TechniqueName {
  std::string_view name;
  bool Techniques::*flag;
};

inline constexpr std::array<TechniqueName, 7> technique_names{{{"rewriting", &Techniques::rewriting},
                                                               {"lemmas", &Techniques::lemmas},
                                                               {"symmetry", &Techniques::symmetry},
                                                               {"envelopes", &Techniques::envelopes},
                                                               {"slicing", &Techniques::slicing},
                                                               {"thresholds", &Techniques::thresholds},
                                                               {"counting", &Techniques::counting}}};

}  // namespace heardof
