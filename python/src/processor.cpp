// The extension module xdgfit._processor. It runs on any processor, and says what that can do.
#include <Python.h>

namespace {

bool runs_avx2() {
#if defined(__x86_64__) && defined(__GNUC__)
  return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
#else
  return false;
#endif
}

}  // namespace

PyMODINIT_FUNC PyInit__processor() {  // NOLINT(bugprone-reserved-identifier): Python's name
  static PyModuleDef definition{PyModuleDef_HEAD_INIT,
                                "_processor",
                                nullptr,
                                -1,
                                nullptr,
                                nullptr,
                                nullptr,
                                nullptr,
                                nullptr};
  PyObject* const module = PyModule_Create(&definition);
  if (module != nullptr && PyModule_AddIntConstant(module, "runs_avx2", runs_avx2() ? 1 : 0) != 0) {
    Py_DECREF(module);
    return nullptr;
  }
  return module;
}
