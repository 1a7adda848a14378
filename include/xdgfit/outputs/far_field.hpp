// What the box gets wrong where it stands for an unbounded subsonic stream.
#pragma once

#include <optional>

#include "xdgfit/discrete/iterate.hpp"

namespace XDGFIT_DETAIL {

/// A far field lets no part of the body's disturbance in, though about as much would come in as
/// goes out.
template <Equations E>
struct BoxError {
  double mean = 0;           // of that disturbance along the far field, relative to the stream
  List<State<E>> defects{};  // what it could add to the residual of each element's mean
};

template <Equations E>
BoxError<E> box_error(const Model<E>& model, const Iterate<E::dimension>& at) {
  const Space<E::dimension>& space = *at.space;
  BoxError<E> error{0, List<State<E>>(space.n_elements())};
  if (!model.in_open_air()) {
    return error;
  }
  double length = 0;
  for (const int f : space.special_faces()) {
    const Face<E::dimension>& face = at.mesh().faces[f];
    if (face.kind != FaceKind::boundary || !model.boundary(face).given.constant()) {
      continue;
    }
    const State<E>& stream = *model.boundary(face).given.constant();
    const State<E> scale = scale_of(model.equations, stream);
    for (int q = 0; q < space.face(f).n_points; ++q) {
      const double size =
          scaled_size(trace_on<E::n_variables>(space, at.u, f, 0, q) - stream, scale);
      error.mean += space.point(f, q).length * size;
      length += space.point(f, q).length;
      error.defects[face.left] += (size * signal_speed(model.equations, stream) *
                                   space.face_weight(f, q) / space.element(face.left).measure()) *
                                  scale;
    }
  }
  error.mean /= length > 0 ? length : 1;
  return error;
}

}  // namespace XDGFIT_DETAIL
