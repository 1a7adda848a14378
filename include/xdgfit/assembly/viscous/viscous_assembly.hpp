// Adds the viscous terms of all elements and faces to the residual and the Jacobian.
//
// A front has none. Its whole flux is that of the gas ahead, so the shock conserves energy.
#pragma once

#include "xdgfit/assembly/fronts/face_ends.hpp"
#include "xdgfit/assembly/fronts/front_points.hpp"
#include "xdgfit/assembly/viscous/viscous_face.hpp"

namespace XDGFIT_DETAIL {

/// One pass over a field.
template <Equations E>
class ViscousPass {
  static constexpr int dim = E::dimension;
  static constexpr int n = E::n_variables;
  using Jets = List<Jet<E>>;

 public:
  ViscousPass(const Model<E>& model, const Space<dim>& space, const List<double>& u)
      : model_(model), space_(space), mesh_(space.mesh()), u_(u) {}

  State<E> add_residual(double* r) {
    List<std::array<Jets, 2>> terms(mesh_.faces.count());
    prepare_faces([&](int f) { terms[f] = faces_[f]->terms(); });
    List<State<E>> gains(space_.n_elements());
    parallel_for(space_.n_elements(), model_.threads, [&](int e, int) {
      double* const own = r + Offset{e} * space_.n_modes() * n;
      const State<E> before = load_vector<n>(own);
      const ModeRows<E> rows(space_, e);
      rows.add_tested(1, in_volume(e, rows, 1), own);
      for (const auto [f, side] : space_.faces_of(e)) {
        if (faces_[f]) {
          faces_[f]->rows(side).add_tested(per_volume(e), side == 0 ? terms[f][0] : terms[f][1],
                                           own);
        }
      }
      gains[e] = space_.element(e).measure() * (before - load_vector<n>(own));
    });
    return std::accumulate(gains.begin(), gains.end(), State<E>{});
  }

  void add_jacobian(const FrontShapes<dim>& shapes, BlockMatrix& matrix) {
    List<std::array<Jets, 4>> slopes(mesh_.faces.count());
    prepare_faces([&](int f) { slopes[f] = faces_[f]->derivatives(); });
    parallel_for(space_.n_elements(), model_.threads, [&](int e, int) {
      model_.deadline.check();
      const ModeRows<E> rows(space_, e);
      rows.add_block(1, in_volume(e, rows, Jet<E>::size), rows, matrix.touch(e, e));
      for (const FaceSide entry : space_.faces_of(e)) {
        const std::optional<ViscousFace<E>>& face = faces_[entry.face];
        for (int by = 0; face && by < face->n_inputs(); ++by) {
          const int pair = 2 * entry.side + by;
          face->rows(entry.side)
              .add_block(per_volume(e), slopes[entry.face].at(static_cast<std::size_t>(pair)),
                         face->rows(by), matrix.touch(e, face->element(by)));
        }
        if (shapes.count() > 0) {
          face ? add_sliding_ends(shapes, entry, matrix) : add_swept_strip(shapes, entry, matrix);
        }
      }
    });
  }

  [[nodiscard]] List<LinearisedLoad<E>> wall_loads(int f, bool with_slopes) const {
    const Face<dim>& face = mesh_.faces[f];
    const ViscousFace<E> wall(model_, space_, u_, face, points_of(f),
                              {trace_constant(space_, face.left, model_.degree), 0});
    List<LinearisedLoad<E>> loads;
    for (int q = 0; q < space_.face(f).n_points; ++q) {
      loads.push_back(wall.load(q, with_slopes ? space_.n_modes() : 0));
    }
    return loads;
  }

 private:
  [[nodiscard]] double per_volume(int e) const { return 1 / space_.element(e).measure(); }
  [[nodiscard]] const double* coefficients(int e) const {
    return &u_[Offset{e} * space_.n_modes() * n];
  }

  [[nodiscard]] List<FacePoint<dim>> points_of(int f) const {
    List<FacePoint<dim>> points;
    for_each_point(mesh_.faces[f], mesh_.segments, count_gauss_points<dim>(space_.degree()),
                   [&](const Point<dim>& x, double w, const Point<dim>& normal, double t) {
                     points.push_back({x, normal, w, model_.section(x), t});
                   });
    return points;
  }

  [[nodiscard]] ViscousFace<E> face_at(const Face<dim>& face, List<FacePoint<dim>> points) const {
    return {model_,
            space_,
            u_,
            face,
            std::move(points),
            {constants_[face.left], constants_[std::max(face.right, 0)]}};
  }

  template <std::invocable<int> Work>
  void prepare_faces(const Work& work) {
    constants_.resize(space_.n_elements());
    parallel_for(space_.n_elements(), model_.threads,
                 [&](int e, int) { constants_[e] = trace_constant(space_, e, model_.degree); });
    faces_.resize(mesh_.faces.count());
    parallel_for(mesh_.faces.count(), model_.threads, [&](int f, int) {
      model_.deadline.check();
      if (mesh_.faces[f].kind != FaceKind::front) {
        faces_[f].emplace(face_at(mesh_.faces[f], points_of(f)));
        work(f);
      }
    });
  }

  // The weighted terms at the element's points; with `per_point` above 1, their derivatives.
  [[nodiscard]] Jets in_volume(int e, const ModeRows<E>& rows, int per_point) const {
    const VolumeTable<dim> table = space_.table(e);
    List<ViscousInput<E>> inputs;
    for (const Jet<E>& jet : rows.jets(coefficients(e))) {
      inputs.push_back({jet, load_vector<dim>(table.flare(0) + inputs.count(), table.stride)});
    }
    Jets results(inputs.count() * per_point);
    const ViscousLaw<E>& law = model_.viscous->law();
    per_point == 1 ? law.values(model_.equations, inputs, results.data())
                   : law.derivatives(model_.equations, inputs, results.data());
    for (int i = 0; i < results.count(); ++i) {
      results[i].add(table.weight()[i / per_point], std::exchange(results[i], {}));
    }
    return results;
  }

  double* column(BlockMatrix& matrix, int e, int unknown) const {
    return &matrix.touch(e, space_.n_elements() + unknown / front_node_size)(
        0, unknown % front_node_size);
  }

  // A front that moves hands a strip of the volume integral from one side to the other.
  void add_swept_strip(const FrontShapes<dim>& shapes, FaceSide entry, BlockMatrix& matrix) const {
    const Face<dim>& face = mesh_.faces[entry.face];
    const int e = face.element(entry.side);
    for (const FacePoint<dim>& point : points_of(entry.face)) {
      const ModeRows<E> rows(space_, e, {point});
      const Jets terms{model_.viscous->law()(
          model_.equations, {rows.jets(coefficients(e))[0], model_.section.flare(point.x, 1)})};
      shapes.for_each(mesh_, segment_of(face), point.t, [&](const Shape<dim>& shape) {
        const double swept = point.length * point.area * dot(shape.velocity, point.normal);
        rows.add_tested(entry.sign() * swept * per_volume(e), terms,
                        column(matrix, e, shape.unknown));
      });
    }
  }

  void add_sliding_ends(const FrontShapes<dim>& shapes, FaceSide entry, BlockMatrix& matrix) const {
    const Face<dim>& face = mesh_.faces[entry.face];
    const int e = face.element(entry.side);
    for (int k = 0; k < 2; ++k) {
      if (face.ends[k].segment == none) {
        continue;
      }
      const FaceLocus<dim> end = locus_on(mesh_, face, k == 0 ? face.arc.t0 : face.arc.t1);
      const ViscousFace<E> at = face_at(
          face, {{end.x, end.normal, (k == 0 ? -1 : 1) * end.speed, model_.section(end.x), 0}});
      const Jets terms = at.terms().at(static_cast<std::size_t>(entry.side));
      for_each_slide(mesh_, shapes, face, k, [&](int unknown, double slide) {
        if (finite(terms[0].value)) {
          at.rows(entry.side).add_tested(slide * per_volume(e), terms, column(matrix, e, unknown));
        }
      });
    }
  }

  const Model<E>& model_;
  const Space<dim>& space_;
  const Mesh<dim>& mesh_;
  const List<double>& u_;
  List<double> constants_;  // the trace constant of each element
  List<std::optional<ViscousFace<E>>> faces_;
};

template <Equations E>
class ViscousAssembly final : public ViscousTerms<E> {
  static constexpr int dim = E::dimension;

 public:
  using ViscousTerms<E>::ViscousTerms;

  State<E> add_residual(const Model<E>& model, const Space<dim>& space, const List<double>& u,
                        double* r) const override {
    return ViscousPass<E>(model, space, u).add_residual(r);
  }

  void add_jacobian(const Model<E>& model, const Space<dim>& space, const FrontShapes<dim>& shapes,
                    const List<double>& u, BlockMatrix& matrix) const override {
    ViscousPass<E>(model, space, u).add_jacobian(shapes, matrix);
  }

  [[nodiscard]] List<LinearisedLoad<E>> wall_loads(const Model<E>& model, const Space<dim>& space,
                                                   const List<double>& u, int face,
                                                   bool with_slopes) const override {
    return ViscousPass<E>(model, space, u).wall_loads(face, with_slopes);
  }
};

template <Equations E, std::copy_constructible Rule>
std::shared_ptr<const ViscousTerms<E>> viscous_terms_of(Rule rule) {
  return std::make_shared<const ViscousAssembly<E>>(
      std::make_unique<const PackedLaw<E, Rule>>(std::move(rule)));
}

}  // namespace XDGFIT_DETAIL
