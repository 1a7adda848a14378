// The XDG space: on each element, polynomials that are orthonormal in the mean over it.
// Mode 0 is the constant 1, so coefficient 0 is the element's mean.
#pragma once

#include <cstdint>
#include <utility>

#include "xdgfit/core/parallel.hpp"
#include "xdgfit/core/storage/arena.hpp"
#include "xdgfit/core/storage/buckets.hpp"
#include "xdgfit/geometry/cutting/locate.hpp"
#include "xdgfit/geometry/cutting/mesh_1d.hpp"
#include "xdgfit/geometry/cutting/mesh_2d.hpp"
#include "xdgfit/space/by_parts.hpp"
#include "xdgfit/space/rules.hpp"
#include "xdgfit/space/wall_modes.hpp"

namespace XDGFIT_DETAIL {

/// A standard element is a box without a cross-section, and shares the reference tables.
template <int D>
struct ElementBasis {
  Frame<D> frame;
  double volume = 0;
  bool standard = true;
  int n_points = 0;
  int stride = 0;
  Offset table = 0;
  Offset transform = 0;

  /// What residuals are divided by.
  [[nodiscard]] double measure() const { return volume != 0 ? volume : 1; }
};

template <int D>
struct FacePoint {
  Point<D> x;
  Point<D> normal;
  double length;  // quadrature weight
  double area;    // cross-section
  double t;       // 2D: the parameter on a curved face; 3D: see CutPoint::share
};

/// A plain face lies between two standard elements. It stores no points.
struct FaceBasis {
  bool plain = true;
  int n_points = 0;
  int first = 0;
  Offset values[2] = {0, 0};  // of the left and the right element, mode by mode
};

/// A face as one of its elements sees it.
struct FaceSide {
  int face = none;
  int side = 0;  // 0 if the element is the left one

  /// Turns the face's normal out of the element.
  [[nodiscard]] double sign() const { return side == 0 ? 1 : -1; }
};

/// The mesh with other fronts, or a domain that has moved a little, and the same merge map. Fails
/// if an element vanishes.
template <int D>
Mesh<D> with_same_elements(const Mesh<D>& mesh, Fronts<D> fronts,
                           const DomainPtr<D>& domain = nullptr) {
  Mesh<D> moved = make_mesh(domain ? domain : mesh.domain, std::move(fronts), &mesh.merges,
                            Merging::keep, cutting_of(mesh));
  if (moved.n_all() != mesh.n_all()) {
    fail(Status::not_converged, "the front swept a whole element in one step");
  }
  return moved;
}

/// What a space takes over from one with the same elements and slightly other fronts.
enum class Inherit : std::uint8_t { frames, bases };

template <int D>
class Space {
 public:
  Space(Mesh<D> mesh, int degree, CrossSection<D> section, int threads = 1,
        const Space* parent = nullptr, Inherit inherit = Inherit::frames)
      : mesh_(std::move(mesh)),
        degree_(degree),
        n_modes_(count_modes<D>(degree)),
        section_(std::move(section)),
        inherited_(parent != nullptr),
        elements_(mesh_.elements.count()),
        faces_(mesh_.faces.count()) {
    lay_out_elements(parent);
    lay_out_faces();
    data_.ensure(size_);
    fill_reference();
    const Space* bases = inherit == Inherit::bases ? parent : nullptr;
    parallel_for(n_elements(), threads, [&](int e, int) { fill_element(e, parent, bases); });
    parallel_for(faces_.count(), threads, [&](int f, int) { fill_face(f); });
    if constexpr (D == 3) {
      parallel_for(n_elements(), threads, [&](int e, int) { balance_slopes(e); });
    }
  }

  [[nodiscard]] const Mesh<D>& mesh() const { return mesh_; }
  [[nodiscard]] const CrossSection<D>& section() const { return section_; }
  [[nodiscard]] int degree() const { return degree_; }
  [[nodiscard]] int n_modes() const { return n_modes_; }
  [[nodiscard]] int n_elements() const { return elements_.count(); }
  [[nodiscard]] const ElementBasis<D>& element(int e) const { return elements_[e]; }
  [[nodiscard]] const FaceBasis& face(int f) const { return faces_[f]; }
  [[nodiscard]] const FacePoint<D>& point(int f, int q) const {
    return points_[faces_[f].first + q];
  }

  [[nodiscard]] std::span<const FaceSide> faces_of(int e) const { return adjacent_[e]; }

  /// Mode m of the element on one side of a face is at [m * n_points + q].
  [[nodiscard]] const double* face_values(int f, int side) const {
    return &data_[faces_[f].values[side]];
  }

  /// The array that holds all tables of modes.
  [[nodiscard]] std::span<const double> tables() const { return data_.all(); }

  /// An element's measure in the space of the grid, without the cross-section.
  [[nodiscard]] double extent(int e) const {
    const ElementBasis<D>& basis = elements_[e];
    if (section_.axisymmetric) {
      return basis.volume / y_of(basis.frame.centre);
    }
    return D == 1 ? basis.frame.size() : basis.volume;
  }

  /// Quadrature weight times cross-section.
  [[nodiscard]] double face_weight(int f, int q) const {
    if (!faces_[f].plain) {
      return point(f, q).length * point(f, q).area;
    }
    const Face<D>& face = mesh_.faces[f];
    return face.size() * tensor_point<D>(gauss_rule(n_gauss()), q, face.axis()).second;
  }

  /// Those of all points of a face, over the full turn.
  [[nodiscard]] List<double> face_areas(int f) const {
    List<double> areas;
    for (int q = 0; q < faces_[f].n_points; ++q) {
      areas.push_back(section_.turn() * face_weight(f, q));
    }
    return areas;
  }

  [[nodiscard]] VolumeTable<D> table(int e) const {
    return {&data_[elements_[e].table], elements_[e].stride, elements_[e].n_points, n_modes_};
  }

  /// From Legendre modes to the element's own; null if they are the same.
  [[nodiscard]] const double* transform(int e) const {
    return elements_[e].standard ? nullptr : &data_[elements_[e].transform];
  }

  /// An element's modes at local coordinates, followed by their local derivatives if `Slopes`.
  template <bool Slopes = false>
  void modes_at(int e, const Point<D>& xi, double* values) const {
    write_legendre<Slopes>(e, 1, [&](int) { return xi; }, values, 1);
    for (int k = 0; k < (Slopes ? 1 + D : 1) && !elements_[e].standard; ++k) {
      apply_transform(n_modes_, transform(e), values + Offset{k} * n_modes_, 1);
    }
  }

  /// Writes an element's modes at some points, and their local derivatives, row by row.
  void tabulate_at(int e, const List<FacePoint<D>>& points, double* rows) const {
    const int count = points.count();
    write_legendre<true>(
        e, count, [&](int q) { return elements_[e].frame.local(points[q].x); }, rows, count);
    for (int k = 0; k <= D && !elements_[e].standard; ++k) {
      apply_transform(n_modes_, transform(e), rows + Offset{k} * n_modes_ * count, count);
    }
  }

  /// The polynomial of element e at x. `u` holds all coefficients.
  template <int N>
  [[nodiscard]] Vector<double, N> evaluate(const List<double>& u, int e, const Point<D>& x) const {
    double values[max_modes<D>];
    modes_at(e, elements_[e].frame.local(x), values);
    return combine<N>(n_modes_, &u[Offset{e} * n_modes_ * N], values);
  }

  /// Moves the 1D fronts, and stretches the elements beside them. Nothing is allocated.
  void slide(const double* positions)
    requires(D == 1)
  {
    for (const int f : special_faces_) {
      if (Face<1>& face = mesh_.faces[f]; face.kind == FaceKind::front) {
        face.from = face.to = mesh_.fronts[face.front].position = positions[face.front];
        if (f > 0) {
          mesh_.patches[f - 1].box.upper = face.from;
        }
        if (f < n_elements()) {
          mesh_.patches[f].box.lower = face.from;
        }
      }
    }
    for (const int f : special_faces_) {
      if (mesh_.faces[f].kind == FaceKind::front) {
        for (int e = std::max(f - 1, 0); e <= std::min(f, n_elements() - 1); ++e) {
          fill_element(e, nullptr, nullptr);
          fill_face(e);
          fill_face(e + 1);
        }
      }
    }
  }

  /// The faces that are not plain.
  [[nodiscard]] const List<int>& special_faces() const { return special_faces_; }

 private:
  [[nodiscard]] int n_gauss() const { return count_gauss_points<D>(degree_); }
  [[nodiscard]] int n_face_points() const { return count_tensor_points<D - 1>(n_gauss()); }
  // The modes that an element's own are made of, at the local coordinates xi(q).
  template <bool Slopes, std::invocable<int> Local>
  void write_legendre(int e, int n_points, const Local& xi, double* values, Offset stride) const {
    if constexpr (D == 2) {
      if (const CollarCell cell = mesh_.elements[e].collar) {
        const WallModes modes(mesh_.domain->collar, cell, elements_[e].frame);
        for (int q = 0; q < n_points; ++q) {
          modes.write<Slopes>(degree_, xi(q), values + q, stride);
        }
        return;
      }
    }
    for (int q = 0; q < n_points; ++q) {
      legendre_modes<Slopes>(degree_, xi(q), values + q, stride);
    }
  }

  Offset reserve(Offset n) { return std::exchange(size_, size_ + n); }

  // The parts of an element that each have a rule. A 1D element may slide over more kinks.
  [[nodiscard]] int most_parts(int e) const {
    if constexpr (D == 1) {
      const Box<1> reach = widened(
          mesh_.patches[e].box,
          mesh_.elements[e].whole ? 0 : 2 * measure(mesh_.cells().cell(mesh_.elements[e].cell)));
      return 1 + static_cast<int>(section_.kinks_in(reach.lower[0], reach.upper[0]).size());
    }
    return mesh_.elements[e].patches.count();
  }

  [[nodiscard]] int most_points(int e) const {
    const Element& element = mesh_.elements[e];
    if constexpr (D == 3) {
      int count = 0;
      for (int p = element.patches.begin; p < element.patches.end; ++p) {
        const int own = mesh_.patches[p].points.count();
        count += own > 0 ? own : reference_.n_points;
      }
      return count;
    }
    return most_parts(e) *
           (element.whole || D == 1 ? reference_.n_points : count_patch_points<D>(n_gauss()));
  }

  void lay_out_elements(const Space* parent) {
    const int n = n_gauss();
    const int rows = VolumeTable<D>::count_rows(n_modes_);
    reference_.n_points = n * n_face_points();
    reference_.stride = padded<NativePack>(reference_.n_points);
    const int derivatives = VolumeTable<D>::count_derivatives(n_modes_);
    reserve(Offset{rows} * reference_.stride + derivatives);
    for (int e = 0; e < n_elements(); ++e) {
      ElementBasis<D>& basis = elements_[e] = reference_;
      basis.standard = !section_.varies() && ((D == 1 && !inherited_) || mesh_.elements[e].whole) &&
                       (section_.kinks.empty() || most_parts(e) == 1) &&
                       (parent == nullptr || parent->element(e).standard);
      if (!basis.standard) {
        basis.stride = padded<NativePack>(most_points(e));
        basis.table = reserve(Offset{rows + 1} * basis.stride + derivatives);
        basis.transform = reserve(Offset{n_modes_} * n_modes_);
      }
    }
  }

  void lay_out_faces() {
    const Offset per_side = Offset{n_modes_} * n_face_points();
    reference_faces_ = reserve(2 * D * per_side);
    int n_points = 0;
    for (int f = 0; f < faces_.count(); ++f) {
      const Face<D>& face = mesh_.faces[f];
      FaceBasis& basis = faces_[f];
      basis.plain = face.kind == FaceKind::interior;
      basis.n_points = face.points.count() > 0
                           ? face.points.count()
                           : n_face_points() + (face.arc.segment == none ? 0 : 1);
      for (int side = 0; side < 2; ++side) {
        const int e = face.element(side);
        if (e == none) {
          continue;
        }
        adjacent_.add(e, {f, side});
        const BoxSide own{face.axis(), (face.normal[face.axis()] > 0) == (side == 0)};
        const bool shared = elements_[e].standard && face.whole;
        basis.values[side] = shared ? reference_faces_ + own.index() * per_side
                                    : reserve(Offset{n_modes_} * basis.n_points);
        basis.plain = basis.plain && shared;
      }
      if (!basis.plain) {
        basis.first = std::exchange(n_points, n_points + basis.n_points);
        special_faces_.push_back(f);
      }
    }
    adjacent_.close(n_elements());
    points_.resize(n_points);
  }

  // Corrects a duct's flare by what the rule gets wrong in integrating by parts. A uniform pressure
  // then moves nothing, whatever the area.
  void balance_flare(int e, const Box<D>& box, const VolumeTable<D, double>& table) const
    requires(D == 1)
  {
    const ElementBasis<D>& basis = elements_[e];
    // In a thinner element the rule is exact, and the correction would be round-off.
    if (!(measure(box) > 1e-3 * measure(mesh_.cells().cell(mesh_.elements[e].cell)))) {
      return;
    }
    double low[max_modes<D>];
    double high[max_modes<D>];
    modes_at(e, inherited_ ? basis.frame.local(box.lower) : axis_vector<D>(0, -1.0), low);
    modes_at(e, inherited_ ? basis.frame.local(box.upper) : axis_vector<D>(0, 1.0), high);
    const Point<2> areas{section_(box.lower), section_(box.upper)};
    for (int m = 0; m < n_modes_; ++m) {
      double missing = (areas[1] * high[m] - areas[0] * low[m]) / basis.volume;
      for (int q = 0; q < table.n_points; ++q) {
        missing -= table.weight()[q] * (basis.frame.gradient[0][0] * table.slope(0, m)[q] +
                                        table.flare(0)[q] * table.value(m)[q]);
      }
      add_scaled(table.n_points, missing, table.value(m), table.flare(0));
    }
  }

  void balance_slopes(int e)
    requires(D == 3)
  {
    const ElementBasis<D>& basis = elements_[e];
    if (basis.standard || degree_ == 0) {
      return;
    }
    PartsBalance balance({&data_[basis.table], basis.stride, basis.n_points, n_modes_});
    for (int d = 0; d < D; ++d) {
      const Point<D> axis = basis.frame.global(axis_vector<D>(d)) - basis.frame.centre;
      for (const FaceSide entry : faces_of(e)) {
        balance.add_face(face_values(entry.face, entry.side), faces_[entry.face].n_points,
                         [&](int q) {
                           const FacePoint<D>& at = point(entry.face, q);
                           return entry.sign() * at.length * dot(at.normal, axis) / basis.volume;
                         });
      }
      balance.close(d);
    }
  }

  void fill_reference() {
    const VolumeTable<D, double> table{data_.data(), reference_.stride, reference_.n_points,
                                       n_modes_};
    std::fill(table.flare(0), table.value(0), 0.0);
    fill_box_rule(n_gauss(), table);
    tabulate(table, degree_);
    const int n = n_face_points();
    for (const BoxSide side : box_sides<D>) {
      for (int q = 0; q < n; ++q) {
        const Point<D> xi =
            side.normal<D>() + tensor_point<D>(gauss_rule(n_gauss()), q, side.axis).first;
        legendre_modes<false>(
            degree_, xi, &data_[reference_faces_ + Offset{side.index()} * n_modes_ * n + q], n);
      }
    }
  }

  [[nodiscard]] Frame<D> cut_frame([[maybe_unused]] const Element& element,
                                   const VolumeTable<D, double>& table) const {
    if constexpr (D == 2) {
      if (element.collar) {
        return WallModes::frame_of(mesh_.domain->collar, element.collar);
      }
    }
    return frame_of(table);
  }

  void fill_element(int e, const Space* frames, const Space* bases) {
    ElementBasis<D>& basis = elements_[e];
    const Element& element = mesh_.elements[e];
    if (element.patches.count() == 0) {
      fail(Status::not_converged, "an element vanished near ",
           centre(mesh_.cells().cell(element.cell)));
    }
    const Box<D>& box = mesh_.patches[element.patches.begin].box;
    basis.frame = Frame<D>::of_box(box);
    basis.volume = measure(box);
    if (basis.standard) {
      return;
    }
    VolumeTable<D, double> table{&data_[basis.table], basis.stride, reference_.n_points, n_modes_};
    std::fill(table.flare(0), table.value(0), 0.0);
    const bool boxed = D == 1 || element.whole;
    if (!section_.kinks.empty()) {
      fill_split_rule(n_gauss(), section_, box, table);
    } else if (boxed) {
      fill_box_rule(n_gauss(), table);
    } else if constexpr (D > 1) {
      fill_cut_rule(n_gauss(), mesh_, e, table);
      basis.frame = cut_frame(element, table);
      basis.volume = 1;
    }
    const Frame<D> own = basis.frame;
    basis.frame = frames != nullptr ? frames->element(e).frame : own;
    basis.n_points = table.n_points;
    double sum = 0;
    for (int q = 0; q < table.n_points; ++q) {
      const Point<D> x = boxed ? own.global(table.local(q)) : table.local(q);
      if (!boxed || frames != nullptr) {
        store_vector(table.coordinate(0) + q, basis.frame.local(x), table.stride);
      }
      if (section_.varies()) {
        store_vector(table.flare(0) + q, section_.flare(x, 0.008 * own.size()), table.stride);
        table.weight()[q] *= std::max(section_(x), 1e-300);
      }
      sum += table.weight()[q];
    }
    const double volume = basis.volume * sum;
    const double divisor = bases != nullptr ? bases->element(e).volume / basis.volume : sum;
    std::for_each(table.weight(), table.weight() + table.n_points,
                  [&](double& w) { w /= divisor; });
    basis.volume = bases != nullptr ? bases->element(e).volume : volume;
    fill_modes(table, &data_[basis.transform], bases, e);
    if constexpr (D == 1) {
      if (section_.area) {
        balance_flare(e, box, table);
      }
    }
  }

  void fill_modes(const VolumeTable<D, double>& table, double* factors, const Space* bases,
                  int e) const {
    if (mesh_.elements[e].collar) {
      pad_rule(table);
      write_legendre<true>(
          e, table.stride, [&](int q) { return table.local(q); }, table.value(0), table.stride);
    } else {
      tabulate(table, degree_);
    }
    if (bases == nullptr) {
      orthonormalise(table, factors,
                     table.row(table.count_rows(n_modes_)) + table.count_derivatives(n_modes_));
    } else {
      for (int k = 0; k < n_modes_ * n_modes_; ++k) {
        const double identity = k % (n_modes_ + 1) == 0 ? 1 : 0;
        factors[k] = bases->element(e).standard ? identity : bases->transform(e)[k];
      }
      apply_transform(n_modes_, factors, table.value(0), table.stride);
    }
    transform_slopes(table, factors);
  }

  void fill_face(int f) {
    const Face<D>& face = mesh_.faces[f];
    const FaceBasis& basis = faces_[f];
    if (basis.plain) {
      return;
    }
    FacePoint<D>* next = &points_[basis.first];
    for_each_point(face, mesh_.segments, n_gauss(),
                   [&](const Point<D>& x, double w, const Point<D>& normal, double t) {
                     *next++ = {x, normal, w, section_(x), t};
                   });
    for (int side = 0; side < 2; ++side) {
      const int e = face.element(side);
      if (e == none || (elements_[e].standard && face.whole)) {
        continue;
      }
      const auto local = [&](int q) {
        // In 1D it is exact even for an element of no width.
        return D == 1 && !inherited_ ? axis_vector<D>(0, e == f ? -1 : 1)
                                     : elements_[e].frame.local(point(f, q).x);
      };
      write_legendre<false>(e, basis.n_points, local, &data_[basis.values[side]], basis.n_points);
      if (!elements_[e].standard) {
        apply_transform(n_modes_, transform(e), &data_[basis.values[side]], basis.n_points);
      }
    }
  }

  Mesh<D> mesh_;
  int degree_;
  int n_modes_;
  CrossSection<D> section_;
  bool inherited_;
  ElementBasis<D> reference_;
  List<ElementBasis<D>> elements_;
  List<FaceBasis> faces_;
  List<FacePoint<D>> points_;
  List<int> special_faces_;
  Buckets<FaceSide> adjacent_;
  Arena<double> data_;
  Offset size_ = 0;
  Offset reference_faces_ = 0;
};

}  // namespace XDGFIT_DETAIL
