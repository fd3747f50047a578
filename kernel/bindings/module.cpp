#include <nanobind/stl/function.h>

#include "bindings.hpp"

namespace polystate {
namespace {

void bind_budget(nb::module_& module) {
  nb::class_<Budget>(module, "Budget")
      .def("__init__",
           [](Budget* self, double seconds, std::size_t bytes, unsigned threads,
              std::function<void(double)> report) {
             new (self) Budget(seconds, bytes, threads, [report](double share) {
               nb::gil_scoped_acquire acquire;
               if (PyErr_CheckSignals() != 0) throw nb::python_error();
               report(share);
             });
           })
      .def("check", &Budget::check)
      .def("reserve", [](Budget& self, std::size_t bytes) { self.account()->reserve(bytes); })
      .def("set_progress", &Budget::set_progress)
      .def_prop_ro("seconds_left", &Budget::seconds_left)
      .def_prop_ro("threads", &Budget::threads)
      .def_prop_ro("memory_limit", [](const Budget& self) { return self.account()->limit(); })
      .def_prop_ro("memory_used", [](const Budget& self) { return self.account()->used(); });

  nb::register_exception_translator([](const std::exception_ptr& thrown, void*) {
    try {
      std::rethrow_exception(thrown);
    } catch (const LimitReached& limit) {
      const nb::object type = nb::module_::import_("polystate.errors").attr("LimitError");
      PyErr_SetObject(type.ptr(), type(limit.what(), limit.kind).ptr());
    }
  });
}

}  // namespace
}  // namespace polystate

NB_MODULE(_kernel, module) {
  using namespace polystate;
  // A traceback that is alive at exit may hold kernel objects, which is no leak.
  nb::set_leak_warnings(false);
  bind_budget(module);
  bind_diagram(module);
  bind_store(module);
  bind_cut_sets(module);
  bind_vectors(module);
  bind_counting(module);
  bind_frontier(module);
  products::bind(module);
  gates::bind(module);
  design::bind(module);
  delivery::bind(module);
  sampling::bind(module);
}
