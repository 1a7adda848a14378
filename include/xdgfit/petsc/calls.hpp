// Calls of PETSc, and its objects, in the manner of C++.
#pragma once

#include <petscksp.h>
#include <petscsf.h>

#include <concepts>
#include <string>
#include <utility>

#include "xdgfit/core/errors.hpp"

namespace XDGFIT_DETAIL {

static_assert(std::same_as<PetscScalar, double>,
              "xdgfit needs a PETSc with real numbers in double precision");

/// While one lives, PETSc's errors come back as codes, which `operator()` turns into InputError.
/// PETSc's own handler would put all ranks but the first to sleep.
class PetscCalls {
 public:
  PetscCalls() { static_cast<void>(PetscPushErrorHandler(note, &words_)); }
  PetscCalls(const PetscCalls&) = delete;
  PetscCalls(PetscCalls&&) = delete;
  PetscCalls& operator=(const PetscCalls&) = delete;
  PetscCalls& operator=(PetscCalls&&) = delete;
  ~PetscCalls() { static_cast<void>(PetscPopErrorHandler()); }

  void operator()(PetscErrorCode code) const {
    require(code == 0, "PETSc fails with the code ", static_cast<int>(code), ": ", words_,
            "; check its options");
  }

 private:
  static PetscErrorCode note(MPI_Comm /*ranks*/, int /*line*/, const char* /*function*/,
                             const char* /*file*/, PetscErrorCode code, PetscErrorType type,
                             const char* words, void* kept) {
    if (type == PETSC_ERROR_INITIAL && words != nullptr) {
      *static_cast<std::string*>(kept) = words;
    }
    return code;
  }

  mutable std::string words_;
};

/// A solution may outlive PETSc.
inline bool petsc_is_running() {
  PetscBool begun = PETSC_FALSE;
  PetscBool ended = PETSC_FALSE;
  return PetscInitialized(&begun) == 0 && PetscFinalized(&ended) == 0 && begun == PETSC_TRUE &&
         ended == PETSC_FALSE;
}

/// Owns an object of PETSc.
template <std::regular Handle, PetscErrorCode (*Destroy)(Handle*)>
class Owned {
 public:
  Owned() = default;
  Owned(const Owned&) = delete;
  Owned(Owned&&) = delete;
  Owned& operator=(const Owned&) = delete;
  Owned& operator=(Owned&&) = delete;
  ~Owned() { anew(); }

  operator Handle() const { return handle_; }

  /// Where PETSc is to put the next one.
  Handle* anew() {
    if (handle_ != nullptr && petsc_is_running()) {
      static_cast<void>(Destroy(&handle_));
    }
    return &handle_;
  }

 private:
  Handle handle_ = nullptr;
};

}  // namespace XDGFIT_DETAIL
