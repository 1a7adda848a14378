// The first front of a 3D body, and the cells that it and its shock layer need.
#pragma once

#include "xdgfit/geometry/implicit/sheet_seeding.hpp"
#include "xdgfit/predict/bow_sheet.hpp"
#include "xdgfit/predict/resolution.hpp"

namespace XDGFIT_DETAIL {

inline Sheet sketch_of(const Sheet& front) { return front; }

template <Equations E>
Sheet seed(const Model<E>& /*model*/, const CellTree<3>& cells, const Sheet& front, int degree) {
  return front.empty() ? front : SheetSeeder(front, cells).seeded(surface_degree(degree));
}

inline double leading_position(const Sheet& front) {
  return front.empty() ? 0 : front.chart.point(front.depth(front.basis({})).first, {})[0];
}

inline double largest_ripple(const Sheet& /*front*/) { return 0; }

template <>
class Resolver<3> {
  struct Needs {
    double across;  // cells across the shock layer, at least
    double turn;    // of the wall within a cell, at most, in radians
  };
  // A cell costs a hundred times what it does in 2D, and a polynomial spans a thin layer well.
  static constexpr Needs workable{0.3, 1.1};
  static constexpr Needs sound{0.35, 0.9};
  static constexpr Needs fine{0.7, 0.5};
  // Over the model's length: the smallest cells along an edge, and at a tip.
  static constexpr double edge_cell = 1.0 / 8;
  static constexpr double tip_cell = 1.0 / 16;
  // In cells. A thinner layer has too little of its element, and the front may hit the wall.
  static constexpr double thinnest = 0.15;

 public:
  Resolver() = default;

  template <Equations E>
  Resolver(const Setup<E>& setup, const Domain<3>& domain) : length_(setup.model.length) {
    const E& gas = setup.model.equations;
    const State<E> stream = *setup.model.upstream.constant();
    require(mach_of(gas, stream) > 1, "the stream is subsonic, at Mach ", mach_of(gas, stream),
            "; a steady shock needs a Mach number above 1");
    if constexpr (Reflecting<E>) {
      predict(domain, heading(gas, stream), attached_shocks(gas, stream, true));
    }
  }

  [[nodiscard]] const Sheet& shock() const { return shock_; }
  [[nodiscard]] const List<NoseZone<3>>& noses() const { return noses_; }

  [[nodiscard]] static Resolution after(Resolution tried) {
    return tried == Resolution::as_given ? tried : Resolution::fine;
  }

  [[nodiscard]] DomainPtr<3> for_start(const DomainPtr<3>& domain, const Sheet& front,
                                       Resolution resolution) const {
    if (resolution == Resolution::as_given) {
      return domain;
    }
    const Needs needs = resolution == Resolution::fine
                            ? fine
                            : (resolution == Resolution::sound ? sound : workable);
    Refinement<3> cells(domain->cells);
    for (int cell = 0; cell < domain->cells.n_cells(); ++cell) {
      descend(*domain, front, needs, domain->cells.key(cell), cells);
    }
    Domain<3> result = *domain;
    result.damping.points = radius_ > 0 ? List<Point<3>>() : List<Point<3>>{nose_};
    return with_cells(std::move(result), cells.tree());
  }

  /// Splits the cells in which the front has come much closer to a blunt body than it was guessed.
  [[nodiscard]] DomainPtr<3> for_march(const Mesh<3>& mesh, Resolution resolution) const {
    if (resolution == Resolution::as_given || radius_ == 0) {
      return nullptr;
    }
    List<CellKey> thin;
    for (const Face<3>& face : mesh.faces) {
      const int cell =
          face.kind == FaceKind::front && mesh.owns(face) ? mesh.cells().cell_at(face.from) : none;
      const double size = cell != none ? shortest_side(mesh.cells().cell(cell)) : 0;
      if (size > std::min(radius_, length_) * edge_cell &&
          gap_at(mesh.domain->body, face.from, size) < thinnest * size) {
        thin.push_back(mesh.cells().key(cell));
      }
    }
    Refinement<3> cells(mesh.cells());
    for (const CellKey& key : mesh.ranks().joined(std::move(thin))) {
      cells.split(key);
    }
    return cells.changed() ? with_cells(*mesh.domain, cells.tree()) : nullptr;
  }

 private:
  void predict(const Domain<3>& domain, const Point<3>& stream, const AttachedShocks& gas) {
    const Hull& body = domain.body;
    const Axes axes = Axes::along(stream, body.nose());
    const Sight sight(body.shape(), body.mount().axes.inverse().then(axes), gas.limit());
    const Box<3> box = box_in(axes, domain.cells.domain());
    const double reach = diagonal(without_axis(box, 0));
    std::array<int, 2> sides{};
    Point<2> mirrors;
    for (const auto& [side, place] : body.mount().mirrors) {
      require(std::abs(stream[side.axis]) < 1e-6, "the stream's direction ", stream,
              " crosses the wall on the ", side.name(),
              " side; at incidence, solve on both sides of the body and leave that boundary unset");
      const Point<3> inward = -axes.local_direction(side.normal<3>());
      const int d = std::abs(inward[1]) > std::abs(inward[2]) ? 1 : 2;
      sides[d == 1 ? 0 : 1] = inward[d] > 0 ? 1 : -1;
      mirrors[d - 1] = axes.local(side.middle(domain.cells.domain()))[d];
    }
    const ShockEnvelope envelope(sight, gas, 2 * reach);
    shock_ = sheet_of(envelope, sight, axes, reach, sides, mirrors);
    nose_ = body.mount().folded(axes.global(sight.nose));
    standoff_ = envelope.standoff();
    if (!sight.pointed) {
      radius_ = blunt_radius(sight, gas);
      noses_.push_back({nose_, radius_});
    }
  }

  void descend(const Domain<3>& domain, const Sheet& front, const Needs& needs, const CellKey& key,
               Refinement<3>& cells) const {
    if (is_coarse(domain, front, needs, domain.cells.box(key)) && cells.split(key)) {
      for (int k = 0; k < CellTree<3>::n_children; ++k) {
        descend(domain, front, needs, key.child(k), cells);
      }
    }
  }

  [[nodiscard]] bool is_coarse(const Domain<3>& domain, const Sheet& front, const Needs& needs,
                               const Box<3>& box) const {
    const double size = shortest_side(box);
    const double from_nose = norm(clamped(box, nose_) - nose_);
    const auto [ahead, slope] =
        front.empty() ? std::pair(HUGE_VAL, Point<3>{1, 0, 0}) : front.with_gradient(centre(box));
    const double reach = norm(slope) * diagonal(box) / 2;
    const double least = radius_ > 0 ? std::min(radius_, length_) * edge_cell : length_ * tip_cell;
    if (ahead < -reach || size < least) {
      return false;
    }
    if (ahead < reach) {
      const Point<3> foot = front.nearest(centre(box));
      const double gap = gap_at(domain.body, foot, size);
      if (contains(box, foot, size / 4) && size * needs.across > std::max(gap, standoff_ / 2)) {
        return true;
      }
    }
    const bool at_nose = from_nose < std::max(2 * radius_, size);
    return (at_nose || size > length_ * edge_cell) && turn_in(domain.body, box) > needs.turn;
  }

  // About the distance from the wall.
  static double gap_at(const Hull& body, const Point<3>& x, double cell) {
    const auto level = [&](const Point<3>& at) { return body.bare(at); };
    return level(x) / norm(gradient_of(level, x, 1e-3 * cell));
  }

  // Twice the greatest angle between the wall's normal and its mean.
  static double turn_in(const Hull& body, const Box<3>& box) {
    const auto wall = body.in_cell(box, surface_degree(0));
    if (wall->sign != 0) {
      return 0;
    }
    const HeightSettings settings{3, 0, 0};
    HeightRule<3> rule;
    HeightQuadrature<3>(settings, true, rule).add({{wall->level, 1}}, box);
    Point<3> mean;
    for (const auto& point : rule.zeros) {
      mean += point.area;
    }
    double least = 1;
    for (const auto& point : rule.zeros) {
      least = std::min(least, dot(unit(point.area), unit(mean)));
    }
    return 2 * std::acos(std::max(least, -1.0));
  }

  Sheet shock_;
  List<NoseZone<3>> noses_;
  Point<3> nose_;
  double length_ = 1;
  double radius_ = 0;  // of a blunt nose
  double standoff_ = 0;
};

}  // namespace XDGFIT_DETAIL
