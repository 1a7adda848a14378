// Lays the knots of a 3D front to suit the cells that it crosses.
#pragma once

#include <ranges>

#include "xdgfit/geometry/cutting/mesh_3d.hpp"

namespace XDGFIT_DETAIL {

class SheetSeeder {
  // A finer spline than the flow behind it would only ripple.
  static constexpr double cells_per_span = 2;
  // The knots run across the whole front, and each span in a large cell far from small ones costs.
  static constexpr double least_cells_per_span = 0.12;
  // Spans along the stream are this much longer. An oblique front changes slowly that way, and is
  // too weak to damp its ripples.
  static constexpr double along_stream = 2;
  static constexpr double grading = 0.4;      // the most that a span grows with the way
  static constexpr double spare_spans = 1.5;  // past the place where the front leaves the domain
  // In the smallest cells. Those at a tip see too little of the flow to place a span of their own.
  static constexpr double tip_span = 8;
  static constexpr double widest_angle = std::numbers::pi / 4;

 public:
  /// The front gives the chart, the kinds of the ends and the shape.
  SheetSeeder(const Sheet& front, const CellTree<3>& cells) : front_(front) {
    for (int cell = 0; cell < cells.n_cells(); ++cell) {
      note(cells.cell(cell));
    }
    if (needs_[0].empty()) {
      fail(Status::front_left_domain, "the front has left the domain from ", cells.domain().lower,
           " to ", cells.domain().upper, "; enlarge the domain");
    }
  }

  [[nodiscard]] Sheet seeded(int degree) const {
    Sheet sheet = Sheet::fitted(front_.chart, {knots(0, degree), knots(1, degree)},
                                [&](const Point<2>& s) { return continued(s); });
    for (int j = 0; j < sheet.knots[1].n_splines() && !sheet.chart.polar; ++j) {
      for (int i = 0; i < sheet.knots[0].n_splines(); ++i) {
        sheet.cell_ways[sheet.unknown(i, j)] =
            cell_way({sheet.knots[0].place(i), sheet.knots[1].place(j)});
      }
    }
    sheet.seeded = sheet.depths;
    return sheet;
  }

 private:
  // What one cell asks of a coordinate.
  struct Need {
    double place;
    double reach;  // of the front in the cell, each way
    double cell;   // the way that crosses one
  };

  void note(const Box<3>& box) {
    const Point<3> size = box.upper - box.lower;
    const auto [value, gradient] = front_.with_gradient(centre(box));
    double extent = 0;
    for (int d = 0; d < 3; ++d) {
      extent += std::abs(gradient[d]) * size[d] / 2;
    }
    if (std::abs(value) > extent) {
      return;
    }
    smallest_ = std::min(smallest_, shortest_side(box));
    const Point<3> foot = centre(box) - (value / dot(gradient, gradient)) * gradient;
    const Sheet::Basis basis = front_.basis_at(clamped(box, foot));
    const auto gradients = front_.chart.gradients(basis.s);
    for (int k = 0; k < 2; ++k) {
      const Point<3>& own = gradients[k == 0 ? 0 : 1];
      if (norm(own) == 0) {
        continue;
      }
      Point<3> tangent = (1 / dot(own, own)) * own;
      tangent -= (dot(tangent, gradient) / along_stream) * front_.stream();
      for (int d = 0; d < 3; ++d) {
        tangent[d] /= size[d];
      }
      needs_[k].push_back({basis.s[k], 0.5 / norm(tangent), 1 / norm(tangent)});
    }
  }

  // Of the nearest cell. In a chart that is not polar, each cell has both needs.
  [[nodiscard]] Point<2> cell_way(const Point<2>& s) const {
    const int k = std::ranges::min(std::views::iota(0, needs_[0].count()), {}, [&](int i) {
      return std::pow(needs_[0][i].place - s[0], 2) + std::pow(needs_[1][i].place - s[1], 2);
    });
    return {needs_[0][k].cell, needs_[1][k].cell};
  }

  [[nodiscard]] double spacing(int k, double s) const {
    double wanted = HUGE_VAL;
    double least = 0;
    for (const Need& need : needs_[k]) {
      const double gap = std::max(std::abs(s - need.place) - need.reach, 0.0);
      wanted = std::min(wanted, cells_per_span * need.cell + grading * gap);
      least = std::max(least, least_cells_per_span * need.cell - grading * gap);
    }
    return std::max({wanted, least, front_.chart.polar ? tip_span * smallest_ : 0});
  }

  [[nodiscard]] Knots knots(int k, int degree) const {
    constexpr int steps_per_span = 4;
    const Knots& old = front_.knots[k == 0 ? 0 : 1];
    const bool is_angle = front_.chart.polar && k == 1;
    const auto [low, high] = std::ranges::minmax(needs_[k], {}, &Need::place);
    const double first = old.ends()[0] == KnotEnd::open
                             ? low.place - spare_spans * spacing(k, low.place)
                             : old.breaks().front();
    const double last = old.ends()[1] == KnotEnd::open
                            ? high.place + spare_spans * spacing(k, high.place)
                            : old.breaks().back();
    const double even = is_angle ? std::min(widest_angle, cells_per_span * typical_cell(k)) : 0;
    List<double> fine{first};
    while (fine.back() < last) {
      fine.push_back(fine.back() + (is_angle ? even : spacing(k, fine.back())) / steps_per_span);
    }
    const double n_steps =
        fine.count() - 1 - (fine.back() - last) / (fine.back() - fine[fine.count() - 2]);
    const int n_spans = std::max(static_cast<int>(std::ceil(n_steps / steps_per_span - 0.01)), 3);
    List<double> breaks;
    for (int i = 0; i < n_spans; ++i) {
      const double at = n_steps * i / n_spans;
      const auto step = static_cast<int>(at);
      breaks.push_back(std::lerp(fine[step], fine[step + 1], at - step));
    }
    breaks.push_back(last);
    return {std::move(breaks), degree, old.ends()};
  }

  // The first quartile.
  [[nodiscard]] double typical_cell(int k) const {
    List<Need> sorted = needs_[k];
    std::ranges::sort(sorted, {}, &Need::cell);
    return sorted[sorted.count() / 4].cell;
  }

  // The old depth, which goes on along its tangent past the old knots.
  [[nodiscard]] double continued(const Point<2>& s) const {
    const Point<2> inside{front_.knots[0].clamp(s[0]), front_.knots[1].clamp(s[1])};
    const auto [depth, slopes] = front_.depth(front_.basis(inside));
    return depth + std::abs(slopes[0] * (s[0] - inside[0])) +
           std::abs(slopes[1] * (s[1] - inside[1]));
  }

  const Sheet& front_;
  List<Need> needs_[2];
  double smallest_ = HUGE_VAL;  // cell
};

/// Whether the front has come close to the end of its knots.
inline bool needs_seeding(const Mesh<3>& mesh) {
  return std::ranges::any_of(mesh.faces, [&](const Face<3>& face) {
    return face.kind == FaceKind::front && mesh.fronts.basis_at(face.from).beyond > 0;
  });
}

}  // namespace XDGFIT_DETAIL
