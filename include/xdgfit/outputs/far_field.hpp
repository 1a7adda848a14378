// The stream that a problem's body stands in, and what the box gets wrong if that is subsonic.
#pragma once

#include <optional>

#include "xdgfit/discrete/iterate.hpp"

namespace XDGFIT_DETAIL {

/// The uniform stream that is prescribed, or that comes in through a side.
template <Equations E>
std::optional<State<E>> free_stream(const Model<E>& model) {
  if (model.upstream) {
    return model.upstream.constant();
  }
  for (const BoxSide side : box_sides<E::dimension>) {
    const auto& given = model.boundary(side).given.constant();
    if (given && dot(drift(model.equations, *given), side.normal<E::dimension>()) < 0) {
      return given;
    }
  }
  return std::nullopt;
}

/// Whether the box stands for an unbounded subsonic stream round a body: that stream is given on
/// sides that face different ways. A channel has it only at its ends.
template <Equations E>
bool has_far_field(const Model<E>& model) {
  const auto stream = free_stream(model);
  if (!stream || model.domain->body.empty() || mach_of(model.equations, *stream) >= 1) {
    return false;
  }
  int n_axes = 0;
  for (int d = 0; d < E::dimension; ++d) {
    const auto has_stream = [&](bool high) {
      return model.boundary(BoxSide{d, high}).given.constant() == stream;
    };
    n_axes += has_stream(false) || has_stream(true) ? 1 : 0;
  }
  return n_axes > 1;
}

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
  if (!has_far_field(model)) {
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
