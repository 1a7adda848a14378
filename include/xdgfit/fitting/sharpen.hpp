// Turns another solver's smeared 1D profile into a Solution with sharp fronts.
#pragma once

#include <algorithm>
#include <memory>

#include "xdgfit/assembly/positivity.hpp"
#include "xdgfit/detect/profile_fronts.hpp"
#include "xdgfit/solution.hpp"

namespace XDGFIT_DETAIL {

/// For each region, the samples outside the smeared zones and the states at its fronts.
template <Gasdynamic E>
List<List<Probe<E>>> clean_samples(const ProfileCells<E>& cells,
                                   const List<ProfileFront<E>>& fronts) {
  List<List<Probe<E>>> regions(fronts.count() + 1);
  int i = 0;
  for (int region = 0; region <= fronts.count(); ++region) {
    const bool last = region == fronts.count();
    if (region > 0) {
      regions[region].push_back({fronts[region - 1].position, fronts[region - 1].right});
    }
    for (; i < cells.count() && (last || cells.centre[i] < fronts[region].zone_begin); ++i) {
      if (region == 0 || cells.centre[i] > fronts[region - 1].zone_end) {
        regions[region].push_back({cells.centre[i], cells.state[i]});
      }
    }
    if (!last) {
      regions[region].push_back({fronts[region].position, fronts[region].left});
    }
  }
  return regions;
}

/// The polynomial through the nodes around x. Across the wide gap of a zone it is a straight line.
template <Gasdynamic E>
State<E> interpolate(const List<Probe<E>>& nodes, double x, int degree) {
  const auto above = std::partition_point(nodes.begin(), nodes.end(),
                                          [&](const auto& node) { return node.position[0] < x; });
  const int next = static_cast<int>(above - nodes.begin());
  const bool at_end = next <= 1 || next >= nodes.count() - 1;
  const int count = std::min(at_end ? 2 : std::max(degree, 1) + 1, nodes.count());
  const int first = std::clamp(next - (count + 1) / 2, 0, nodes.count() - count);
  State<E> sum;
  for (int i = first; i < first + count; ++i) {
    double weight = 1;
    for (int j = first; j < first + count; ++j) {
      const double gap = nodes[i].position[0] - nodes[j].position[0];
      weight *= gap == 0 ? (i <= j ? 1 : 0) : (x - nodes[j].position[0]) / gap;
    }
    sum += weight * nodes[i].state;
  }
  return sum;
}

}  // namespace XDGFIT_DETAIL

namespace xdgfit {

/// Settings of `sharpen`.
struct SharpenOptions {
  int degree = 2;   ///< Of the result's polynomials.
  double time = 0;  ///< Of the profile, and so of the result.
};

/// Finds the shocks and contacts of a captured profile, places each by conservation, and returns
/// the flow with true jumps there, on the samples' own cells. `advance` can go on from the result.
/// Throws InputError for bad data or a degree outside 0 to 8.
template <detail::Gasdynamic E = Euler<1>>
  requires(E::dimension == 1)
Solution<E> sharpen(const E& gas, const std::type_identity_t<Samples<E>>& samples,
                    const SharpenOptions& options = {}) {
  using namespace detail;
  constexpr int n = E::n_variables;
  const int degree = options.degree;
  require(degree >= 0 && degree <= max_degree, "the degree is ", degree, "; give 0 to ",
          max_degree);
  require(std::isfinite(options.time), "the time is ", options.time, "; give a finite time");
  const ProfileCells<E> cells = profile_cells(gas, samples);
  const List<ProfileFront<E>> found = ProfileSearch<E>(gas, cells).run();
  Snapshot<E> snapshot{gas, {}, {}, options.time};
  Fronts<1> fronts;
  for (const ProfileFront<E>& front : found) {
    const bool left = front.upstream_is_left;
    fronts.push_back(front.kind == FrontKind::contact
                         ? FrontPoint{front.position, 1, Role::contact, 1, fronts.count()}
                         : FrontPoint{front.position, left ? 1.0 : -1.0, Role::shock, left ? 0 : 2,
                                      fronts.count()});
    snapshot.front_speeds.push_back(front.speed);
  }
  const auto space = snapshot.field.space = std::make_shared<const Space<1>>(
      make_mesh(std::make_shared<const Domain<1>>(Domain<1>{Grid<1>(Axis::from_nodes(cells.face))}),
                fronts),
      degree, CrossSection<1>{});
  const auto regions = clean_samples(cells, found);
  List<double>& u = snapshot.field.u = project<1, n>(
      *space,
      {[&](const Point<1>& x, int region) { return interpolate(regions[region], x[0], degree); },
       true},
      {});
  for (int e = 0; e < space->n_elements(); ++e) {
    const Element& element = space->mesh().elements[e];
    const double x = cells.centre[element.cell];
    const bool smeared = (element.region > 0 && x < found[element.region - 1].zone_end) ||
                         (element.region < found.count() && x > found[element.region].zone_begin);
    double* own = &u[Offset{e} * space->n_modes() * n];
    if ((element.whole && !smeared) || !usable(gas, load_vector<n>(own))) {
      store_vector(own, cells.state[element.cell]);
    }
    limit_element(gas, *space, e, 1e-3, own);
  }
  return Access::make<Solution<E>>(std::move(snapshot));
}

/// The same for a type derived from the ideal gas.
template <std::derived_from<Euler<1>> Derived>
  requires(!detail::Gasdynamic<Derived>)
Solution<Euler<1>> sharpen(const Derived& gas, const Samples<Euler<1>>& samples,
                           const SharpenOptions& options = {}) {
  return sharpen<Euler<1>>(gas, samples, options);
}

}  // namespace xdgfit
