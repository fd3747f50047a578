// What the Python bindings share. A binding checks every size and index that Python hands it, and
// releases the GIL while the kernel works.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "budget.hpp"

namespace polystate {

namespace nb = nanobind;

template <class T, std::size_t Dimensions>
using Input = nb::ndarray<const T, nb::ndim<Dimensions>, nb::c_contig, nb::device::cpu>;

template <class T>
using Output = nb::ndarray<nb::numpy, T>;

using WithoutGil = nb::call_guard<nb::gil_scoped_release>;

template <class Work>
auto without_gil(Work&& work) {
  nb::gil_scoped_release release;
  return work();
}

inline void require(bool holds, const char* what) {
  if (!holds) throw std::invalid_argument(what);
}

// Hands a buffer to NumPy without copying it.
template <class T>
Output<T> to_numpy(Buffer<T> buffer, std::initializer_list<std::size_t> shape) {
  buffer.reserve(1);
  auto* owned = new Buffer<T>(std::move(buffer));
  nb::capsule owner(owned, [](void* held) noexcept { delete static_cast<Buffer<T>*>(held); });
  return Output<T>(owned->data(), shape, owner);
}

void bind_diagram(nb::module_& module);
void bind_store(nb::module_& module);
void bind_cut_sets(nb::module_& module);
void bind_vectors(nb::module_& module);
void bind_counting(nb::module_& module);
void bind_frontier(nb::module_& module);
namespace products {
void bind(nb::module_& module);
}
namespace gates {
void bind(nb::module_& module);
}
namespace design {
void bind(nb::module_& module);
}
namespace delivery {
void bind(nb::module_& module);
}
namespace sampling {
void bind(nb::module_& module);
}

}  // namespace polystate
