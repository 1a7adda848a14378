// All of three_d.hpp, on the ranks of an MPI communicator. It needs PETSc 3.18 or later.
#pragma once

#include "xdgfit/petsc/petsc_messenger.hpp"
#include "xdgfit/three_d.hpp"

namespace xdgfit {

/// For Options::communicator and load_checkpoint. All ranks must call it, after PetscInitialize;
/// else it throws InputError.
inline Communicator on_petsc(MPI_Comm ranks) {
  detail::require(detail::petsc_is_running(), "PETSc is not running; call PetscInitialize first");
  detail::require(ranks != MPI_COMM_NULL,
                  "the communicator is MPI_COMM_NULL; give one that this rank belongs to");
  return detail::Access::make<Communicator>(
      detail::Ranks(std::make_shared<const detail::PetscMessenger>(ranks)));
}

}  // namespace xdgfit
