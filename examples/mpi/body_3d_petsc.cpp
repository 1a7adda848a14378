// The program body_3d on many ranks. Flags with one dash are PETSc's.
//   mpirun -n 4 body_3d_petsc --body apollo --mach 10 --incidence 22.6 --accuracy 1e-4
//   mpirun -n 2 body_3d_petsc --spacing 0.1 --hold-grid -ksp_monitor -log_view
#include <cctype>
#include <iostream>
#include <sstream>
#include <xdgfit/petsc.hpp>

#include "support/solid_program.hpp"

int main(int argc, char** argv) {
  std::vector<char*> ours{argv[0]};
  std::vector<char*> petscs{argv[0]};
  bool for_petsc = false;
  for (int k = 1; k < argc; ++k) {
    const std::string_view word = argv[k];
    const bool has_one_dash =
        word.size() > 2 && word[0] == '-' && std::isalpha(static_cast<unsigned char>(word[1])) != 0;
    for_petsc = has_one_dash || (for_petsc && !word.starts_with("--"));
    (for_petsc ? petscs : ours).push_back(argv[k]);
  }
  int n_words = static_cast<int>(petscs.size());
  petscs.push_back(nullptr);
  char** words = petscs.data();
  if (PetscInitialize(&n_words, &words, nullptr, nullptr) != 0) {
    return 2;
  }
  int rank = 0;
  int n_ranks = 0;
  MPI_Comm_rank(PETSC_COMM_WORLD, &rank);
  MPI_Comm_size(PETSC_COMM_WORLD, &n_ranks);

  // All ranks have the same report, and the first prints it.
  std::stringbuf unheard;
  std::streambuf* const out = std::cout.rdbuf(rank == 0 ? std::cout.rdbuf() : &unheard);
  std::streambuf* const errors = std::cerr.rdbuf(rank == 0 ? std::cerr.rdbuf() : &unheard);
  const int code = example::run_solid_program(static_cast<int>(ours.size()), ours.data(),
                                              xdgfit::on_petsc(PETSC_COMM_WORLD), n_ranks);
  std::cout.rdbuf(out);
  std::cerr.rdbuf(errors);
  return PetscFinalize() == 0 ? code : 2;
}
