// PETSc's Krylov methods round the library's kernels and factors. PETSc's options come last, so
// they override all that is set here.
#pragma once

#include <algorithm>
#include <cmath>
#include <exception>
#include <new>
#include <string_view>
#include <vector>

#include "xdgfit/linear/krylov.hpp"
#include "xdgfit/petsc/calls.hpp"

namespace XDGFIT_DETAIL {

class PetscKrylov final : public Krylov {
  using OwnedMat = Owned<Mat, MatDestroy>;
  using OwnedVec = Owned<Vec, VecDestroy>;

 public:
  explicit PetscKrylov(MPI_Comm ranks) : ranks_(ranks) {}

  bool factor_coarse(int size, Entries entries) override {
    const PetscCalls call;
    call(KSPCreate(ranks_, coarse_.anew()));
    assemble(size, std::move(entries), coarse_matrix_);
    call(MatCreateVecs(coarse_matrix_, coarse_x_.anew(), coarse_b_.anew()));
    call(KSPSetOptionsPrefix(coarse_, "coarse_"));
    call(KSPSetOperators(coarse_, coarse_matrix_, coarse_matrix_));
    call(KSPSetType(coarse_, KSPPREONLY));
    PC factors = nullptr;
    call(KSPGetPC(coarse_, &factors));
#ifdef PETSC_HAVE_MUMPS
    call(PCSetType(factors, PCLU));
    call(PCFactorSetMatSolverType(factors, MATSOLVERMUMPS));
#else
    call(PCSetType(factors, PCREDUNDANT));
#endif
    call(KSPSetFromOptions(coarse_));
    widen_workspace(factors);
    call(KSPSetUp(coarse_));
    PCFailedReason reason = PC_NOERROR;
    call(PCGetFailedReason(factors, &reason));
    if (on_any_rank(reason == PC_FACTOR_OUTMEMORY)) {
      throw std::bad_alloc();
    }
    return !on_any_rank(reason != PC_NOERROR);
  }

  void solve_coarse(List<double>& x, bool transposed) override {
    const PetscCalls call;
    copy(x, coarse_b_);
    call((transposed ? KSPSolveTranspose : KSPSolve)(coarse_, coarse_b_, coarse_x_));
    copy(coarse_x_, x);
  }

  Outcome solve(const System& system, List<double>& x, double tolerance,
                int most_iterations) override {
    const PetscCalls call;
    system_ = &system;
    prepare(x.count(), tolerance, most_iterations);
    copy(x, b_);
    call(KSPSolve(fine_, b_, x_));
    PetscInt count = 0;
    call(KSPGetIterationNumber(fine_, &count));
    const double defect = thrown_ ? HUGE_VAL : relative_defect();
    if (thrown_) {
      std::rethrow_exception(std::exchange(thrown_, nullptr));
    }
    copy(x_, x);
    return {defect, static_cast<int>(count)};
  }

 private:
  [[nodiscard]] bool on_any_rank(bool holds) const {
    int count = holds ? 1 : 0;
    MPI_Allreduce(MPI_IN_PLACE, &count, 1, MPI_INT, MPI_MAX, ranks_);
    return count > 0;
  }

  // MUMPS's own margin is too small for delayed pivots. This fixes the package, so it must follow
  // the options. MUMPS's own options are read later still.
  static void widen_workspace([[maybe_unused]] PC factors) {
#ifdef PETSC_HAVE_MUMPS
    constexpr int workspace_control = 14;
    constexpr int spare_percent = 100;
    const PetscCalls call;
    PCType type = nullptr;
    MatSolverType package = nullptr;
    call(PCGetType(factors, &type));
    if (std::string_view(type) == PCLU) {
      call(PCFactorGetMatSolverType(factors, &package));
    }
    if (package != nullptr && std::string_view(package) == MATSOLVERMUMPS) {
      Mat mumps = nullptr;
      call(PCFactorSetUpMatSolverType(factors));
      call(PCFactorGetMatrix(factors, &mumps));
      call(MatMumpsSetIcntl(mumps, workspace_control, spare_percent));
    }
#endif
  }

  static void copy(const List<double>& from, Vec to) {
    const PetscCalls call;
    double* data = nullptr;
    call(VecGetArrayWrite(to, &data));
    std::ranges::copy(from, data);
    call(VecRestoreArrayWrite(to, &data));
  }

  static void copy(Vec from, List<double>& to) {
    const PetscCalls call;
    const double* data = nullptr;
    call(VecGetArrayRead(from, &data));
    std::copy_n(data, to.count(), to.data());
    call(VecRestoreArrayRead(from, &data));
  }

  void assemble(int size, Entries entries, OwnedMat& matrix) const {
    const PetscCalls call;
    std::vector<PetscInt> rows;
    std::vector<PetscInt> columns;
    bool short_of_memory = false;
    try {
      rows.assign(entries.rows.begin(), entries.rows.end());
      entries.rows = List<int>();
      columns.assign(entries.columns.begin(), entries.columns.end());
      entries.columns = List<int>();
    } catch (const std::bad_alloc&) {
      short_of_memory = true;
    }
    if (on_any_rank(short_of_memory)) {  // the others must not wait in PETSc
      throw std::bad_alloc();
    }
    call(MatCreate(ranks_, matrix.anew()));
    call(MatSetSizes(matrix, size, size, PETSC_DETERMINE, PETSC_DETERMINE));
    call(MatSetType(matrix, MATAIJ));
    call(MatSetPreallocationCOO(matrix, std::ssize(rows), rows.data(), columns.data()));
    call(MatSetValuesCOO(matrix, entries.values.data(), INSERT_VALUES));
  }

  // The preconditioner works in floats, so it is not quite linear, and GMRES must be flexible.
  void prepare(int size, double tolerance, int most_iterations) {
    const PetscCalls call;
    call(KSPCreate(ranks_, fine_.anew()));
    call(MatCreateShell(ranks_, size, size, PETSC_DETERMINE, PETSC_DETERMINE, this, shell_.anew()));
    // NOLINTNEXTLINE(cppcoreguidelines-pro-type-reinterpret-cast): as PETSc asks
    call(MatShellSetOperation(shell_, MATOP_MULT, reinterpret_cast<void (*)()>(multiply)));
    call(MatCreateVecs(shell_, x_.anew(), b_.anew()));
    call(KSPSetOperators(fine_, shell_, shell_));
    call(KSPSetType(fine_, KSPFGMRES));
    call(KSPGMRESSetRestart(fine_, most_iterations));
    call(KSPSetTolerances(fine_, tolerance, PETSC_DEFAULT, PETSC_DEFAULT, most_iterations));
    PC preconditioner = nullptr;
    call(KSPGetPC(fine_, &preconditioner));
    call(PCSetType(preconditioner, PCSHELL));
    call(PCShellSetName(preconditioner, "xdgfit: degree 0, then overlapping block ILU"));
    call(PCShellSetContext(preconditioner, this));
    call(PCShellSetApply(preconditioner, precondition));
    PetscBool other = PETSC_FALSE;
    call(PetscOptionsHasName(nullptr, nullptr, "-pc_type", &other));
    if (other == PETSC_TRUE) {
      assemble(size, system_->entries(), assembled_);
      call(KSPSetOperators(fine_, shell_, assembled_));
    }
    call(KSPSetFromOptions(fine_));
  }

  // An option may have the method watch another norm, or none.
  double relative_defect() {
    const PetscCalls call;
    double length = 0;
    call(VecNorm(b_, NORM_2, &length));
    KSPNormType watched = KSP_NORM_DEFAULT;
    call(KSPGetNormType(fine_, &watched));
    double defect = 0;
    if (watched == KSP_NORM_UNPRECONDITIONED) {
      call(KSPGetResidualNorm(fine_, &defect));
    } else {
      OwnedVec rest;
      call(VecDuplicate(b_, rest.anew()));
      call(MatMult(shell_, x_, rest));
      call(VecAXPY(rest, -1, b_));
      call(VecNorm(rest, NORM_2, &defect));
    }
    return defect / length;
  }

  // No exception may pass through PETSc. An image that is not finite ends its iterations instead.
  PetscErrorCode apply(const Map& map, Vec x, Vec image) noexcept {
    const double* from = nullptr;
    double* to = nullptr;
    PetscInt size = 0;
    if (VecGetLocalSize(x, &size) != 0 || VecGetArrayRead(x, &from) != 0 ||
        VecGetArrayWrite(image, &to) != 0) {
      return PETSC_ERR_ARG_WRONGSTATE;
    }
    try {
      if (!thrown_) {
        map(from, to);
      }
    } catch (...) {
      thrown_ = std::current_exception();
    }
    if (thrown_) {
      std::fill_n(to, size, HUGE_VAL);
    }
    const PetscErrorCode code = VecRestoreArrayRead(x, &from);
    return code != 0 ? code : VecRestoreArrayWrite(image, &to);
  }

  static PetscErrorCode multiply(Mat shell, Vec x, Vec image) {
    PetscKrylov* own = nullptr;
    const PetscErrorCode code = MatShellGetContext(shell, static_cast<void*>(&own));
    return code != 0 ? code : own->apply(own->system_->multiply, x, image);
  }

  static PetscErrorCode precondition(PC shell, Vec x, Vec image) {
    PetscKrylov* own = nullptr;
    const PetscErrorCode code = PCShellGetContext(shell, static_cast<void*>(&own));
    return code != 0 ? code : own->apply(own->system_->precondition, x, image);
  }

  MPI_Comm ranks_;
  const System* system_ = nullptr;
  std::exception_ptr thrown_;
  OwnedMat shell_;
  OwnedMat assembled_;
  OwnedVec x_;
  OwnedVec b_;
  Owned<KSP, KSPDestroy> fine_;
  OwnedMat coarse_matrix_;
  OwnedVec coarse_x_;
  OwnedVec coarse_b_;
  Owned<KSP, KSPDestroy> coarse_;
};

}  // namespace XDGFIT_DETAIL
