// The viscous terms as the drivers see them. Only a program that has such terms compiles them.
#pragma once

#include <memory>

#include "xdgfit/assembly/fronts/front_shapes.hpp"
#include "xdgfit/assembly/matrices/block_matrix.hpp"
#include "xdgfit/physics/viscous/viscous_law.hpp"
#include "xdgfit/space/space.hpp"

namespace XDGFIT_DETAIL {

template <Equations E>
struct Model;

/// What the gas does to a point of a wall, beyond its pressure.
template <Equations E>
struct WallLoad {
  State<E> flux{};  // into the wall, by the numerical flux
  double temperature = 0;

  void add(double factor, const WallLoad& other) {
    flux += factor * other.flux;
    temperature += factor * other.temperature;
  }
};

/// The same with its derivatives by the coefficients of the element.
template <Equations E>
struct LinearisedLoad {
  WallLoad<E> load;
  List<WallLoad<E>> slopes{};
};

template <Equations E>
class ViscousTerms {
  static constexpr int dim = E::dimension;

 public:
  explicit ViscousTerms(std::unique_ptr<const ViscousLaw<E>> law) : law_(std::move(law)) {}
  ViscousTerms(const ViscousTerms&) = delete;
  ViscousTerms(ViscousTerms&&) = delete;
  ViscousTerms& operator=(const ViscousTerms&) = delete;
  ViscousTerms& operator=(ViscousTerms&&) = delete;
  virtual ~ViscousTerms() = default;

  [[nodiscard]] const ViscousLaw<E>& law() const { return *law_; }

  /// Returns what the terms bring into the flow, through its boundaries and as sources.
  virtual State<E> add_residual(const Model<E>& model, const Space<dim>& space,
                                const List<double>& u, double* r) const = 0;

  /// The matrix must have a block for each face.
  virtual void add_jacobian(const Model<E>& model, const Space<dim>& space,
                            const FrontShapes<dim>& shapes, const List<double>& u,
                            BlockMatrix& matrix) const = 0;

  /// At the points of a face on a wall, or on a side of the domain.
  [[nodiscard]] virtual List<LinearisedLoad<E>> wall_loads(const Model<E>& model,
                                                           const Space<dim>& space,
                                                           const List<double>& u, int face,
                                                           bool with_slopes) const = 0;

 private:
  std::unique_ptr<const ViscousLaw<E>> law_;
};

}  // namespace XDGFIT_DETAIL
