// The DG residual: minus the time derivative of the coefficients, with the fronts at rest.
//
// An evaluation has three stages. `trace` finds the states on the faces, a front model then sets
// the fluxes of the front points, and `integrate` does the rest. In 1D and 2D none of them
// allocates.
#pragma once

#include <algorithm>
#include <span>

#include "xdgfit/assembly/kernels/box_kernel.hpp"
#include "xdgfit/assembly/kernels/lattice_kernel.hpp"
#include "xdgfit/assembly/kernels/volume_kernel.hpp"
#include "xdgfit/assembly/layer_flux.hpp"
#include "xdgfit/core/bundle.hpp"

namespace XDGFIT_DETAIL {

/// One quadrature point of a face. On a front the two sides may get different fluxes.
template <Equations E>
struct Trace {
  State<E> state[2];
  Point<E::dimension> normal;
  State<E> flux[2];
  int face = none;
  int q = 0;
  double layering = 0;  // see layering_of
};

template <Equations E, Pack T = NativePack>
class Residual {
  static constexpr int dim = E::dimension;
  static constexpr int n = E::n_variables;
  using Kernel = FluxKernel<E, T>;
  static constexpr int n_packs = 2;  // in one call of a flux kernel
  static constexpr int chunk = n_packs * lanes<T>;
  static constexpr int batch = 32;  // points of a face at a time

 public:
  Residual(const Model<E>& model, const Kernels<E, T>& kernels)
      : model_(model), kernels_(kernels), scratch_(model.threads) {}

  bool with_source = true;  // off while a stiff source is applied by itself

  /// Prepares for a space, which must outlive the evaluations. With `all_traces` plain faces keep
  /// their traces too, as the Jacobian needs.
  void bind(const Space<dim>& space, bool all_traces = false) {
    space_ = &space;
    fast_ = !all_traces && kernels_.lattice != nullptr && space.degree() == kernels_.degree &&
            !model_.has_source() && !model_.section.varies();
    if (fast_) {
      lattice_.bind(space, n);
    }
    list_faces();
    elements_.clear();
    boxes_.clear();
    int stride = 0;
    for (int e = 0; e < space.n_elements(); ++e) {
      if (dim == 3 && !model_.has_source() && space.element(e).standard) {
        boxes_.push_back(e);
      }
      const auto faces = space.faces_of(e);
      if (std::any_of(faces.begin(), faces.end(),
                      [&](FaceSide entry) { return first_[entry.face] != none; })) {
        elements_.push_back(e);
        stride = std::max(stride, space.element(e).stride);
      }
    }
    produced_.assign(elements_.count(), {});
    for (List<double>& scratch : scratch_) {
      scratch.resize(VolumeKernel<E, T>::scratch_size(stride));
    }
  }

  void trace(const double* u, double time) {
    parallel_for(faces_.count(), model_.threads,
                 [&](int k, int) { trace_face(faces_[k], u, time); });
  }

  void integrate(const double* u, double time, double* r) {
    for_each_chunk(kernels_.flux.values, 1, [&](int i, const double* out) {
      Trace<E>& point = traces_[i];
      point.flux[0] = load_vector<n>(out, lanes<T>);
      blend_layer_flux(model_.equations, point.state, point.normal, point.layering, point.flux[0]);
      point.flux[1] = point.flux[0];
    });
    if (fast_) {
      kernels_.lattice(lattice_, *space_, model_.equations, kernels_.flux, u, r, model_.threads);
    }
    if constexpr (dim == 3) {
      BoxKernel<E, T>::run(model_, *space_, boxes_, u, r);
    }
    const Offset size = block_size();
    parallel_for(elements_.count(), model_.threads, [&](int k, int thread) {
      const int e = elements_[k];
      if ((!fast_ && boxes_.empty()) || !space_->element(e).standard) {
        VolumeKernel<E, T>::run(model_, *space_, e, u + e * size, time, r + e * size,
                                scratch_[thread].data(), with_source);
        if (space_->element(e).volume ==
            0) {  // it has no mean, and its residual is per unit volume
          store_vector(r + e * size, State<E>{});
        }
        produced_[k] = -space_->element(e).volume * load_vector<n>(r + e * size);
      }
      lift(e, r + e * size);
    });
  }

  /// Runs a flux kernel with `n_outputs` states per point on all points off the fronts, and calls
  /// take(trace index, its first output), where outputs are a pack apart.
  template <std::invocable<int, const double*> Take>
  void for_each_chunk(const typename Kernel::Function& kernel, int n_outputs,
                      const Take& take) const {
    parallel_for((n_ordinary_ + chunk - 1) / chunk, model_.threads, [&](int c, int) {
      alignas(64) double in[n_packs * Kernel::input_size];
      alignas(64) double out[n_packs * 2 * n * Kernel::state_size];
      const int count = std::min(chunk, n_ordinary_ - c * chunk);
      for (int k = 0; k < padded<T>(count); ++k) {
        pack_input(traces_[c * chunk + std::min(k, count - 1)],
                   in + k / lanes<T> * Kernel::input_size + k % lanes<T>);
      }
      kernel(model_.equations, in, out, padded<T>(count) / lanes<T>);
      for (int k = 0; k < count; ++k) {
        take(c * chunk + k, out + k / lanes<T> * n_outputs * Kernel::state_size + k % lanes<T>);
      }
    });
  }

  /// The numerical flux of a single point.
  [[nodiscard]] State<E> flux_at(const Trace<E>& point) const {
    alignas(64) double in[Kernel::input_size];
    alignas(64) double out[Kernel::state_size];
    for (int lane = 0; lane < lanes<T>; ++lane) {
      pack_input(point, in + lane);
    }
    kernels_.flux.values(model_.equations, in, out, 1);
    return load_vector<n>(out, lanes<T>);
  }

  [[nodiscard]] const Model<E>& model() const { return model_; }
  [[nodiscard]] const Kernels<E, T>& kernels() const { return kernels_; }
  [[nodiscard]] const Space<dim>& space() const { return *space_; }
  [[nodiscard]] Offset block_size() const { return Offset{space_->n_modes()} * n; }
  [[nodiscard]] const List<Trace<E>>& traces() const { return traces_; }
  [[nodiscard]] int first_trace(int face) const { return first_[face]; }
  /// The traces from this index on lie on fronts.
  [[nodiscard]] int n_ordinary() const { return n_ordinary_; }
  std::span<Trace<E>> front_traces() {
    return {traces_.data() + n_ordinary_, traces_.data() + traces_.size()};
  }

  /// What flows into the own elements through boundaries, walls and sources, after `integrate`.
  [[nodiscard]] State<E> inflow() const {
    State<E> sum;
    for (int k = 0; k < elements_.count() && space_->mesh().part.owns(elements_[k]); ++k) {
      sum += produced_[k];
    }
    for (const Trace<E>& point : traces_) {
      if (const Face<dim>& face = space_->mesh().faces[point.face];
          face.right == none && space_->mesh().owns(face)) {
        sum -= space_->face_weight(point.face, point.q) * point.flux[0];
      }
    }
    return sum;
  }

 private:
  static void pack_input(const Trace<E>& point, double* in) {
    store_vector(in, point.state[0], lanes<T>);
    store_vector(in + Kernel::state_size, point.state[1], lanes<T>);
    store_vector(in + 2 * Kernel::state_size, point.normal, lanes<T>);
  }

  void list_faces() {
    const List<Face<dim>>& faces = space_->mesh().faces;
    faces_.clear();
    traces_.clear();
    first_.assign(faces.count(), none);
    for (const bool fronts : {false, true}) {
      n_ordinary_ = traces_.count();
      for (int f = 0; f < faces.count(); ++f) {
        const FaceBasis& basis = space_->face(f);
        if ((fast_ && lattice_.covers(f)) || (faces[f].kind == FaceKind::front) != fronts) {
          continue;
        }
        faces_.push_back(f);
        first_[f] = traces_.count();
        const double layering = layering_of<E>(space_->mesh(), faces[f]);
        for (int q = 0; q < basis.n_points; ++q) {
          traces_.push_back(
              {{}, basis.plain ? faces[f].normal : space_->point(f, q).normal, {}, f, q, layering});
        }
      }
    }
  }

  void trace_face(int f, const double* u, double time) {
    const Face<dim>& face = space_->mesh().faces[f];
    const int n_points = space_->face(f).n_points;
    double own[2][batch * n];
    for (int q = 0; q < n_points; ++q) {
      for (int side = 0; side < 2 && q % batch == 0; ++side) {
        if (const int e = face.element(side); e != none) {
          mix<n, false, double>({space_->face_values(f, side) + q, 1, n_points}, space_->n_modes(),
                                u + e * block_size(), std::min(batch, n_points - q), own[side]);
        }
      }
      Trace<E>& point = traces_[first_[f] + q];
      point.state[0] = face.left != none ? load_vector<n>(own[0] + q % batch * n)
                                         : model_.upstream(space_->point(f, q).x, time);
      if (face.right != none) {
        point.state[1] = load_vector<n>(own[1] + q % batch * n);
      } else if (face.kind == FaceKind::boundary && model_.is_periodic(face.side)) {
        point.state[1] = opposite(face, space_->point(f, q).x, u, time);
      } else {
        point.state[1] =
            model_.ghost(face, point.state[0], space_->point(f, q).x, point.normal, time);
      }
    }
  }

  // The state across the domain from a point of a boundary face.
  [[nodiscard]] State<E> opposite(const Face<dim>& face, Point<dim> x, const double* u,
                                  [[maybe_unused]] double time) const {
    const Mesh<dim>& mesh = space_->mesh();
    const BoxSide other{face.side.axis, !face.side.high};
    Point<dim> local = other.normal<dim>();
    int e = other.high ? space_->n_elements() - 1 : 0;
    if constexpr (dim == 2) {
      x[other.axis] = other.coordinate(mesh.cells().domain());
      // A front that runs from this side to the other joins up only to within its error.
      const int region = has_end_across(mesh.fronts, other.axis) ? mesh.elements[face.left].region
                                                                 : region_at(mesh, x);
      if (region == upstream_region && !mesh.domain->solve_upstream) {
        return model_.upstream(x, time);
      }
      e = element_at(mesh, x, region);
      local = space_->element(e).frame.local(x);
    }
    double modes[max_modes<dim>];
    space_->modes_at(e, local, modes);
    return combine<n>(space_->n_modes(), u + e * block_size(), modes);
  }

  void lift(int e, double* r) const {
    const double inverse = 1 / space_->element(e).measure();
    for (const FaceSide entry : space_->faces_of(e)) {
      const int f = entry.face;
      const int side = entry.side;
      if (first_[f] == none) {
        continue;
      }
      const int n_points = space_->face(f).n_points;
      for (int first = 0; first < n_points; first += batch) {
        const int count = std::min(batch, n_points - first);
        double fluxes[batch * n];
        for (int q = first; q < first + count; ++q) {
          const double weight = entry.sign() * inverse * space_->face_weight(f, q);
          store_vector(fluxes + (q - first) * n, weight * traces_[first_[f] + q].flux[side]);
        }
        mix<n, true, double>({space_->face_values(f, side) + first, n_points, 1}, count, fluxes,
                             space_->n_modes(), r);
      }
    }
  }

  const Model<E>& model_;
  const Kernels<E, T>& kernels_;
  const Space<dim>* space_ = nullptr;
  bool fast_ = false;
  Lattice<dim, T> lattice_;
  List<int> faces_;     // that the lattice leaves out
  List<int> elements_;  // that have such a face
  List<int> boxes_;     // whose volume terms BoxKernel writes
  List<int> first_;
  List<Trace<E>> traces_;
  List<State<E>> produced_;  // by the sources of each listed element
  int n_ordinary_ = 0;
  List<List<double>> scratch_;
};

}  // namespace XDGFIT_DETAIL
