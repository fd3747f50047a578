// Several scenarios side by side, in the widest registers that the processor has.
#pragma once

#include <cstdint>
#include <type_traits>

#include "platform.hpp"

namespace polystate {

// A template argument would lose the alignment of a bare vector type, so each is wrapped.
struct One {
  double lanes;
};
struct Four {
  FourDoubles lanes;
};
struct Eight {
  EightDoubles lanes;
};

// Calls work(arity), with a constant for the usual arities, so that loops over states unroll.
template <class Work>
void with_arity(std::uint32_t arity, Work work) {
  if (arity == 2) return work(std::integral_constant<std::uint32_t, 2>{});
  if (arity == 3) return work(std::integral_constant<std::uint32_t, 3>{});
  if (arity == 4) return work(std::integral_constant<std::uint32_t, 4>{});
  work(arity);
}

}  // namespace polystate
