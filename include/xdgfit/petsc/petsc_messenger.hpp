// Messages through MPI, and through PETSc's star forests.
#pragma once

#include <limits>
#include <map>
#include <memory>
#include <numeric>

#include "xdgfit/petsc/petsc_krylov.hpp"

namespace XDGFIT_DETAIL {

class PetscRoute final : public Route {
 public:
  /// `units` gives MPI's type for a block of so many numbers.
  PetscRoute(MPI_Comm ranks, int n_own, const List<Address>& copies,
             std::function<MPI_Datatype(int)> units)
      : units_(std::move(units)) {
    const PetscCalls call;
    std::vector<PetscSFNode> roots;
    for (const auto& [rank, index] : copies) {
      roots.push_back({rank, index});
    }
    call(PetscSFCreate(ranks, forest_.anew()));
    call(PetscSFSetGraph(forest_, n_own, copies.count(), nullptr, PETSC_COPY_VALUES, roots.data(),
                         PETSC_COPY_VALUES));
    call(PetscSFSetUp(forest_));
  }

  void fill_copies(int width, const double* own, double* copies) const override {
    const PetscCalls call;
    call(PetscSFBcastBegin(forest_, units_(width), own, copies, MPI_REPLACE));
    call(PetscSFBcastEnd(forest_, units_(width), own, copies, MPI_REPLACE));
  }

  void add_copies(int width, const double* copies, double* own) const override {
    const PetscCalls call;
    call(PetscSFReduceBegin(forest_, units_(width), copies, own, MPI_SUM));
    call(PetscSFReduceEnd(forest_, units_(width), copies, own, MPI_SUM));
  }

 private:
  std::function<MPI_Datatype(int)> units_;
  Owned<PetscSF, PetscSFDestroy> forest_;
};

class PetscMessenger final : public Messenger {
 public:
  explicit PetscMessenger(MPI_Comm ranks) {
    PetscCalls()(PetscCommDuplicate(ranks, &ranks_, nullptr));
    MPI_Comm_rank(ranks_, &rank_);
    MPI_Comm_size(ranks_, &size_);
    MPI_Comm machine = MPI_COMM_NULL;
    MPI_Comm_split_type(ranks_, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Comm_size(machine, &n_on_this_machine_);
    MPI_Comm_free(&machine);
  }
  PetscMessenger(const PetscMessenger&) = delete;
  PetscMessenger(PetscMessenger&&) = delete;
  PetscMessenger& operator=(const PetscMessenger&) = delete;
  PetscMessenger& operator=(PetscMessenger&&) = delete;

  ~PetscMessenger() override {
    solvers_.clear();
    if (petsc_is_running()) {
      for (auto& [width, unit] : units_) {
        MPI_Type_free(&unit);
      }
      static_cast<void>(PetscCommDestroy(&ranks_));
    }
  }

  [[nodiscard]] int rank() const override { return rank_; }
  [[nodiscard]] int size() const override { return size_; }
  [[nodiscard]] int n_on_this_machine() const override { return n_on_this_machine_; }

  /// PETSc duplicates a communicator only once.
  [[nodiscard]] bool has_ranks_of(const Messenger& other) const override {
    const auto* own = dynamic_cast<const PetscMessenger*>(&other);
    return own != nullptr && own->ranks_ == ranks_;
  }

  void reduce(Reduction kind, std::span<double> values) const override {
    require(petsc_is_running(), "PETSc has ended; read a shared flow before PetscFinalize");
    MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_DOUBLE,
                  kind == Reduction::sum ? MPI_SUM : MPI_MAX, ranks_);
  }

  [[nodiscard]] std::string gather(std::string_view bytes, bool to_all) const override {
    List<double> sizes(size_);
    sizes[rank_] = static_cast<double>(bytes.size());
    reduce(Reduction::sum, sizes);
    const double total = std::accumulate(sizes.begin(), sizes.end(), 0.0);
    require(total <= std::numeric_limits<int>::max(), "the ranks would gather ", total,
            " bytes, and MPI counts only to 2 GiB; give a coarser grid");
    List<int> counts;
    List<int> starts{0};
    for (const double own : sizes) {
      counts.push_back(static_cast<int>(own));
      starts.push_back(starts.back() + counts.back());
    }
    std::string all(to_all || rank_ == 0 ? static_cast<std::size_t>(total) : 0, '\0');
    if (to_all) {
      MPI_Allgatherv(bytes.data(), counts[rank_], MPI_BYTE, all.data(), counts.data(),
                     starts.data(), MPI_BYTE, ranks_);
    } else {
      MPI_Gatherv(bytes.data(), counts[rank_], MPI_BYTE, all.data(), counts.data(), starts.data(),
                  MPI_BYTE, 0, ranks_);
    }
    return all;
  }

  /// The messenger must outlive it.
  [[nodiscard]] std::shared_ptr<const Route> route(int n_own,
                                                   const List<Address>& copies) const override {
    return std::make_shared<PetscRoute>(ranks_, n_own, copies,
                                        [this](int width) { return unit_of(width); });
  }

  [[nodiscard]] std::shared_ptr<Krylov> krylov() const override {
    return solvers_.emplace_back(std::make_shared<PetscKrylov>(ranks_));
  }

  // Destroying a solver needs all ranks, so that waits for a moment at which they are in step.
  void tidy() const override {
    std::erase_if(solvers_, [](const auto& solver) { return solver.use_count() == 1; });
  }

 private:
  // A star forest knows its buffers by these.
  [[nodiscard]] MPI_Datatype unit_of(int width) const {
    const auto [entry, is_new] = units_.try_emplace(width);
    if (is_new) {
      MPI_Type_contiguous(width, MPI_DOUBLE, &entry->second);
      MPI_Type_commit(&entry->second);
    }
    return entry->second;
  }

  MPI_Comm ranks_ = MPI_COMM_NULL;
  int rank_ = 0;
  int size_ = 1;
  int n_on_this_machine_ = 1;
  mutable std::map<int, MPI_Datatype> units_;
  mutable std::vector<std::shared_ptr<Krylov>> solvers_;  // in the same order on all ranks
};

}  // namespace XDGFIT_DETAIL
