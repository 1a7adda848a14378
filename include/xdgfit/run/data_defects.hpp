// What the elements' rules get wrong in integrating the problem's data, by comparing finer ones.
#pragma once

#include "xdgfit/discrete/iterate.hpp"
#include "xdgfit/run/problem_data.hpp"

namespace XDGFIT_DETAIL {

/// The finer rules repeat a Gauss rule so often along each axis. Where the data jump, they are then
/// wrong by a fifth of what they find.
inline constexpr int n_rule_parts = 5;

/// The mean of the user's source over an element by the finer rule, less that by its own.
template <Equations E, int D = E::dimension>
State<E> source_defect(const Model<E>& model, const Iterate<D>& at, int e) {
  const Space<D>& space = *at.space;
  const Mesh<D>& mesh = at.mesh();
  const auto source = [&](const Point<D>& x) {
    const State<E> u = space.template evaluate<E::n_variables>(at.u, e, x);
    return model.source(usable(model.equations, u) ? u : mean_of<E::n_variables>(at, e), x,
                        model.time);
  };
  const GaussRule& rule = gauss_rule(count_gauss_points<D>(space.degree()));
  const int n = n_rule_parts * rule.n;
  State<E> sum;
  double volume = 0;
  const auto add = [&](const Patch<D>& patch) {
    for (int q = 0; q < count_tensor_points<D>(n); ++q) {
      Point<D> local;
      double weight = 1;
      for (int d = 0, rest = q; d < D; ++d, rest /= n) {
        const int part = rest % n / rule.n;
        local[d] = (part + rule.node[rest % rule.n]) / n_rule_parts;
        weight *= rule.weight[rest % rule.n];
      }
      if (const auto [x, jacobian] = map_point(patch, mesh.segments, local); jacobian > 0) {
        weight *= jacobian * model.section(x);
        sum += weight * source(x);
        volume += weight;
      }
    }
  };
  for (int p = mesh.elements[e].patches.begin; p < mesh.elements[e].patches.end; ++p) {
    space.section().for_each_part(mesh.patches[p], add);
  }
  const VolumeTable<D> table = space.table(e);
  for (int q = 0; q < table.n_points; ++q) {
    sum -= (volume * table.weight()[q]) * source(space.element(e).frame.global(table.local(q)));
  }
  return volume > 0 ? (1 / volume) * sum : State<E>{};
}

/// The flux of the state that is given outside a face by the finer rule, less that by its own.
template <Equations E, int D = E::dimension>
State<E> flux_defect(const Model<E>& model, const Iterate<D>& at, const Face<D>& face) {
  State<E> sum;
  const auto add = [&](const Face<D>& part, double sign) {
    for_each_point(
        part, at.mesh().segments, count_gauss_points<D>(at.degree()),
        [&](const Point<D>& x, double weight, const Point<D>& normal, double /*t*/) {
          const State<E> outside = face.left == none
                                       ? model.upstream(x, model.time)
                                       : model.ghost(face, mean_of<E::n_variables>(at, face.left),
                                                     x, normal, model.time);
          sum += model.equations.flux(outside, (sign * weight * model.section(x)) * normal);
        });
  };
  for (int k = 0; k < n_rule_parts; ++k) {
    const Point<2> ends{1.0 * k / n_rule_parts, (k + 1.0) / n_rule_parts};
    Face<D> part = face;
    if (face.arc.segment == none) {
      part.from = face.from + ends[0] * (face.to - face.from);
      part.to = face.from + ends[1] * (face.to - face.from);
    } else {
      part.arc.t0 = std::lerp(face.arc.t0, face.arc.t1, ends[0]);
      part.arc.t1 = std::lerp(face.arc.t0, face.arc.t1, ends[1]);
    }
    add(part, 1);
  }
  add(face, -1);
  return sum;
}

/// For each element, by how much the residual of its mean is in doubt, because its rules do not
/// integrate the source, the boundaries' states and the stream exactly. No entry is negative.
template <Equations E>
List<State<E>> data_defects(const Model<E>& model, const Iterate<E::dimension>& at) {
  const Space<E::dimension>& space = *at.space;
  List<State<E>> defects(space.n_elements());
  [[maybe_unused]] const auto add = [&](int e, const State<E>& defect) {
    for (int v = 0; v < E::n_variables; ++v) {
      defects[e][v] += std::abs(defect[v]);
    }
  };
  if constexpr (E::dimension < 3) {  // a 3D problem has no source, and a uniform stream
    parallel_for(model.source ? space.n_elements() : 0, model.threads, [&](int e, int) {
      model.deadline.check();
      add(e, source_defect(model, at, e));
    });
  }
  if constexpr (E::dimension == 2) {
    for (const int f : space.special_faces()) {
      const Face<E::dimension>& face = at.mesh().faces[f];
      if (face.left == none ? !model.upstream.constant()
                            : face.kind == FaceKind::boundary && may_vary(model.boundary(face))) {
        const int e = face.left == none ? face.right : face.left;
        add(e, (1 / space.element(e).measure()) * flux_defect(model, at, face));
      }
    }
  }
  return defects;
}

}  // namespace XDGFIT_DETAIL
