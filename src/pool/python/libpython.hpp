#pragma once

// The stable ABI, so that one build works with every Python from 3.8 on.
#define Py_LIMITED_API 0x03080000
#include <Python.h>

#include <string>

namespace poolbench::python {

/// The libpython of the user's Python, loaded when first needed. Python's own macros and inline
/// functions would need it at link time, so use only these.
class Libpython {
  // These come first, since the members below are made from them.
  [[nodiscard]] void* find(const char* name) const;
  void* library_;

 public:
  /// Throws InputError.
  explicit Libpython(const std::string& path);

#define POOLBENCH_LIBPYTHON(name) \
  decltype(&Py##name) const name = reinterpret_cast<decltype(&Py##name)>(find("Py" #name))
#define POOLBENCH_LIBPYTHON_(name) \
  decltype(&Py_##name) const name = reinterpret_cast<decltype(&Py_##name)>(find("Py_" #name))
  POOLBENCH_LIBPYTHON_(DecRef);
  POOLBENCH_LIBPYTHON_(DecodeLocale);
  POOLBENCH_LIBPYTHON_(IncRef);
  POOLBENCH_LIBPYTHON_(InitializeEx);
  POOLBENCH_LIBPYTHON(Bool_FromLong);
  POOLBENCH_LIBPYTHON(Bytes_AsStringAndSize);
  POOLBENCH_LIBPYTHON(Bytes_FromStringAndSize);
  POOLBENCH_LIBPYTHON(Err_Clear);
  POOLBENCH_LIBPYTHON(Err_Fetch);
  POOLBENCH_LIBPYTHON(Err_NormalizeException);
  POOLBENCH_LIBPYTHON(Err_Occurred);
  POOLBENCH_LIBPYTHON(Eval_RestoreThread);
  POOLBENCH_LIBPYTHON(Eval_SaveThread);
  POOLBENCH_LIBPYTHON(Float_AsDouble);
  POOLBENCH_LIBPYTHON(Float_FromDouble);
  POOLBENCH_LIBPYTHON(GILState_Ensure);
  POOLBENCH_LIBPYTHON(GILState_Release);
  POOLBENCH_LIBPYTHON(Import_ImportModule);
  POOLBENCH_LIBPYTHON(List_Insert);
  POOLBENCH_LIBPYTHON(Long_AsLongAndOverflow);
  POOLBENCH_LIBPYTHON(Long_FromUnsignedLong);
  POOLBENCH_LIBPYTHON(Long_Type);
  POOLBENCH_LIBPYTHON(OS_AfterFork_Child);
  POOLBENCH_LIBPYTHON(OS_AfterFork_Parent);
  POOLBENCH_LIBPYTHON(OS_BeforeFork);
  POOLBENCH_LIBPYTHON(Object_CallFunctionObjArgs);
  POOLBENCH_LIBPYTHON(Object_GetAttrString);
  POOLBENCH_LIBPYTHON(Object_IsTrue);
  POOLBENCH_LIBPYTHON(Sequence_GetItem);
  POOLBENCH_LIBPYTHON(Sequence_Size);
  POOLBENCH_LIBPYTHON(Sys_GetObject);
  POOLBENCH_LIBPYTHON(Tuple_New);
  POOLBENCH_LIBPYTHON(Tuple_SetItem);
  POOLBENCH_LIBPYTHON(Type_FromSpec);
  POOLBENCH_LIBPYTHON(Type_GenericAlloc);
  POOLBENCH_LIBPYTHON(Unicode_AsEncodedString);
  POOLBENCH_LIBPYTHON(Unicode_DecodeFSDefault);
  POOLBENCH_LIBPYTHON(MemoryView_FromMemory);
#undef POOLBENCH_LIBPYTHON
#undef POOLBENCH_LIBPYTHON_
  // Deprecated, but what replaces them is not in the stable ABI.
  int* const UTF8Mode = static_cast<int*>(find("Py_UTF8Mode"));
  void (*const SetProgramName)(const wchar_t*) =
      reinterpret_cast<void (*)(const wchar_t*)>(find("Py_SetProgramName"));
};

}  // namespace poolbench::python
