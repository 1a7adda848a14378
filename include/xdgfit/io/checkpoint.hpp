// Checkpoints: a Solution on disk, whole.
//
// All numbers are little-endian. `i` is a 32-bit integer, `d` a double, and [x] an `i` that counts
// the x after it. `k` names a cell: an `i` for its level, then two indices on that level, or three
// in 3D, as 64-bit integers. (2) and (3) mark what came with that version.
//
// The envelope is the same in every version: the 8 bytes XDGFITCP, 4 for the version, 8 for the
// payload's size, the payload, and the CRC-32 (as in zlib) of everything before it. The payload:
//
//   i i d      Dimension, variables, gamma. (2) For a real gas, minus the mean speed of sound of
//              the elements' means, by which another gas is refused. 0 for other equations
//   i d        Degree P, time
//   i i i      Phase (done, searching, capturing, fitting, advancing; in version 1 also fitting
//              with viscosity), target degree, steps without progress
//   d d d [d]  Least residual, pseudo-time step, latest residual, the conserved total if any
//   i i        (2) How often the damping was lowered; 1 if the march to the tolerance has begun
//   d i i      (2) Time-accurate in 1D: the debt of steps, the count of fronts so far, the steps
//              since the last search for shocks
//   [d]        (2) Steady in 1D: the least and the greatest place of each front at this degree
//   [d]        For each axis, the grid's nodes
//   [k]        (2) The cells that are split, with their ancestors
//   ...        The mesh, as below
//   i [d]      Axisymmetric; the area's Legendre coefficients of degree P + 2 on each element, or
//              on each part of it between kinks
//   [d]        (2) The kinks of the area
//   [d]        The upstream state: none, one, or Legendre coefficients of degree P + 2 on each cell
//   [d]        Speeds of the 1D fronts
//   [d]        Coefficients by element, then mode, then variable
//   [d...]     (3) In viscous flow, for each point of the walls: the viscous flux of each variable
//              into the wall, and its temperature
//   d          (3) The gas constant of an ideal gas; else 0
//
// The mesh in 1D and 2D. A segment `s` is its degree, the x and y coefficient of each power of t in
// [0, 1] and its end point, and (2) an `i`, 1 for a support. An end `e` is its kind (sliding,
// square, pinned, leaving, arriving, aimed) and side (left, right, bottom, top), and (2) its
// junction or -1 and the direction of an aimed end.
//
//   d i                     Agglomeration threshold; whether the upstream side has unknowns
//   [s]                     The body, whose solid is on the right
//   [s s [d] i]             (3) The collar's stations: wall, rim, the faces of the layers from 0 to
//                           1, and the end at which the wall meets its mirror image, or -1
//   [k i] [d...]            (2) Damped cells with their grades; the corners that are damped
//   1D: [d i i i i d]       Fronts: position, 1 if downstream is left, role (shock, contact, left
//                           edge, right edge, ray; (2) 7 for a vacuum edge, 8 for a piston), wave
//                           family, (2) its number, (2) a vacuum edge's speed at its birth
//   2D: [i i e e [d] d...   Arcs: degree, closed, its two ends, knots, x and y of each marker, role
//        i i i]             (as in 1D up to ray, then late ray, seam), the regions on the left and
//                           on the right (0 upstream). Seams come last
//   2D: [i d d i i]         (2) Junctions: the JunctionKind, x and y, 1 if on the body, the side
//                           that it slides along or -1
//   1D: [i]                 The nodes that merging has removed
//   2D: [i i i]             Pieces, ascending: cell, region, the piece that it merges with
//
// In 2D version 1 has one spline, without count, role or regions; a lone degree of 0 stands for
// none. Its pieces are [i]: for the piece 2 cell + side, the piece that it merges with, or -1.
//
// (3) The mesh in 3D. `a` is a set of axes: the origin, then three directions.
//
//   d i                Agglomeration threshold; the degree that the rules were made for
//   d...               The body's lower and upper corner, its nose and its frontal area
//   a [i d] d...       Its axes; each mirror's side and coordinate; its level set at eight places
//   i, and if 0 [d] [d]  For each cell: 1 in the gas, -1 in the body, -2 in its support, 0 on the
//                      wall. Then the Bernstein coefficients of the level set, and of the way
//                      behind the start of the support
//   [k i] [d...] i     Damped cells with their grades; damped tips; the least grade of all cells
//   [d] a i            The front's depths; its axes; 1 if its coordinates are polar. With no
//                      depths, the pieces follow at once
//   [d] i i i, twice   Each coordinate's knots, degree, and ends (open, mirror, periodic, pinned)
//   d d d              For each depth: the way across one cell in each coordinate, and the depth
//                      when the knots were laid
//   [i i i]            Pieces, as in 2D
//
// Cells are numbered by the grid cell that holds them, then depth first; both run along x first.
// Elements run from left to right in 1D, and else in the order of the pieces that they merge with.
// The collar's come last, station by station from the wall outwards. Modes ascend in total degree,
// then in the degree in y; in 3D, then in that in y and z together, and then in z. They are the
// Gram-Schmidt orthonormalisation, in the element's weighted mean, of Legendre polynomials in the
// lower-triangular coordinates that give the element the centroid and covariance of [-1, 1] in each
// direction. In the collar the coordinates are the station's parameter and the share of the way to
// its rim.
#pragma once

#include <algorithm>
#include <filesystem>
#include <memory>
#include <string>

#include "xdgfit/io/checkpoint/checkpoint_geometry.hpp"
#include "xdgfit/io/files.hpp"
#include "xdgfit/solution.hpp"

namespace XDGFIT_DETAIL {

/// A user's function cannot be stored, so its Legendre coefficients on each box stand in for it.
template <int N, int D, std::invocable<const Point<D>&> F>
void append_expansion(List<double>& coefficients, const Box<D>& box, int degree, const F& f) {
  const int n_modes = count_modes<D>(degree);
  const Frame<D> frame = Frame<D>::of_box(box);
  coefficients.resize(coefficients.count() + n_modes * N);
  Box<D> reference;
  for (int d = 0; d < D; ++d) {
    reference.lower[d] = -1;
    reference.upper[d] = 1;
  }
  for_each_point(
      Patch<D>{reference}, Cuts<D>{}, degree + 1, 0, [&](const Point<D>& xi, double weight) {
        double modes[count_modes<D>(max_degree + 2)];
        legendre_modes<false>(degree, xi, modes, 1);
        const Vector<double, N> value = f(frame.global(xi));
        spread(n_modes,
               (weight / measure(reference)) * (finite(value) ? value : Vector<double, N>{}), modes,
               1, &coefficients[coefficients.count() - n_modes * N]);
      });
}

template <int N, int D>
Vector<double, N> expansion_at(const List<double>& coefficients, int index, const Box<D>& box,
                               int degree, const Point<D>& x) {
  double modes[count_modes<D>(max_degree + 2)];
  legendre_modes<false>(degree, Frame<D>::of_box(box).local(x), modes, 1);
  return combine<N>(count_modes<D>(degree),
                    &coefficients[Offset{index} * count_modes<D>(degree) * N], modes);
}

/// The stretches on which a 1D area law is smooth: the elements, divided at its kinks.
template <int D>
List<Box<D>> smooth_stretches(const Mesh<D>& mesh, const CrossSection<D>& section) {
  List<Box<D>> boxes;
  for (const Patch<D>& patch : mesh.patches) {
    boxes.push_back(patch.box);
    for (const double kink : section.kinks_in(patch.box.lower[0], patch.box.upper[0])) {
      boxes.back().upper[0] = kink;
      boxes.emplace_back(patch.box).lower[0] = kink;
    }
  }
  return boxes;
}

/// The area law, which interpolates at the elements' own Gauss points and so gives the same bases.
template <int D>
List<double> area_coefficients(const Space<D>& space) {
  List<double> coefficients;
  if (space.section().area) {
    for (const Box<D>& box : smooth_stretches(space.mesh(), space.section())) {
      append_expansion<1>(coefficients, box, space.degree() + 2, space.section());
    }
  }
  return coefficients;
}

template <int D>
CrossSection<D> get_section(BinaryReader& in, const Mesh<D>& mesh, int degree) {
  CrossSection<D> section{{}, in.integer("axisymmetric flag", 0, D == 2 ? 1 : 0) == 1};
  List<double> area = in.reals("area coefficients");
  section.kinks = in.version() >= 2 ? in.reals("kinks") : List<double>();
  require(std::is_sorted(section.kinks.begin(), section.kinks.end()) &&
              (section.kinks.empty() || !area.empty()),
          "its area law has misplaced kinks");
  if (area.empty()) {
    return section;
  }
  List<Box<D>> boxes = smooth_stretches(mesh, section);
  require(D == 1 && area.count() == Offset{boxes.count()} * (degree + 3),
          "its area law does not fit its grid");
  if constexpr (D == 1) {
    section.area = [boxes = std::move(boxes), area = std::move(area), degree](double x) {
      const auto box = std::partition_point(boxes.begin(), boxes.end() - 1,
                                            [&](const Box<1>& b) { return b.upper[0] <= x; });
      return std::max(0.0, expansion_at<1, 1>(area, static_cast<int>(box - boxes.begin()), *box,
                                              degree + 2, x)[0]);
    };
  }
  return section;
}

/// Nothing, one state, or an expansion on each cell.
template <Equations E>
List<double> upstream_coefficients(const Snapshot<E>& snapshot) {
  const Mesh<E::dimension>& mesh = snapshot.field.space->mesh();
  List<double> coefficients;
  if (const auto& state = snapshot.upstream.constant()) {
    coefficients.insert(coefficients.end(), state->begin(), state->end());
  } else if (snapshot.upstream) {
    for (int cell = 0; cell < mesh.cells().n_cells(); ++cell) {
      append_expansion<E::n_variables>(
          coefficients, mesh.cells().cell(cell), snapshot.field.space->degree() + 2,
          [&](const Point<E::dimension>& x) {
            try {
              return snapshot.upstream(x, snapshot.time);
            } catch (const InputError&) {  // far behind the front the function may have no meaning
              return State<E>{};
            }
          });
    }
  }
  return coefficients;
}

template <Equations E>
Field<E> get_upstream(BinaryReader& in, const std::shared_ptr<const Domain<E::dimension>>& domain,
                      int degree) {
  constexpr int n = E::n_variables;
  List<double> values = in.reals("upstream coefficients");
  if (values.empty() && domain->solve_upstream) {
    return {};
  }
  if (values.count() == n) {
    return load_vector<n>(values.data());
  }
  require(values.count() ==
                  Offset{domain->cells.n_cells()} * count_modes<E::dimension>(degree + 2) * n &&
              E::dimension == 2,
          "its upstream state does not fit its grid");
  return [domain, degree, values = std::move(values)](const Point<E::dimension>& x) {
    const int cell = domain->cells.cell_at(x);
    return expansion_at<n>(values, cell, domain->cells.cell(cell), degree + 2, x);
  };
}

/// What tells the equations apart: an ideal gas's gamma, or minus a real gas's speed of sound,
/// averaged over the elements' means. Else 0.
template <Equations E>
double mark_of([[maybe_unused]] const Snapshot<E>& snapshot) {
  if constexpr (IdealGas<E>) {
    return snapshot.equations.gamma;
  } else if constexpr (Real<E>) {
    double sum = 0;
    const Mesh<E::dimension>& mesh = snapshot.field.mesh();
    for (int e = 0; e < mesh.n_own(); ++e) {
      sum += snapshot.equations.sound_speed(mean_of<E::n_variables>(snapshot.field, e));
    }
    return -mesh.ranks().sum(sum) / mesh.n_all();
  } else {
    return 0;
  }
}

template <Equations E>
double gas_constant_of([[maybe_unused]] const E& equations) {
  if constexpr (IdealGas<E>) {
    return equations.gas_constant;
  }
  return 0;
}

template <Equations E>
void get_viscous_parts(BinaryReader& in, const Mesh<E::dimension>& mesh, int degree,
                       Snapshot<E>& snapshot) {
  snapshot.wall_loads.resize(in.count("wall loads", sizeof(WallLoad<E>)));
  for (WallLoad<E>& load : snapshot.wall_loads) {
    load = {in.vector<E::n_variables>(), in.real()};
  }
  [[maybe_unused]] const double gas_constant = in.real();
  if constexpr (IdealGas<E>) {
    snapshot.equations.gas_constant = gas_constant;
  }
  Offset n_points = 0;
  if constexpr (E::dimension == 2) {
    n_points = Offset{wall_faces(mesh).count()} * (count_gauss_points<2>(degree) + 1);
  }
  require(snapshot.wall_loads.empty() || snapshot.wall_loads.count() == n_points,
          "its heat fluxes do not fit its wall");
}

/// Of ranks that share the flow, only the first gets the bytes.
template <Equations E>
std::string encode(const Snapshot<E>& snapshot) {
  const Space<E::dimension>& space = *snapshot.field.space;
  const Progress& progress = snapshot.progress;
  const double mark = mark_of(snapshot);
  const List<double> coefficients =
      space.mesh().part.on_first(snapshot.field.u, space.n_modes() * E::n_variables);
  if (!space.mesh().ranks().is_first()) {
    return {};
  }
  BinaryWriter out;
  out.integer(E::dimension);
  out.integer(E::n_variables);
  out.real(mark);
  out.integer(space.degree());
  out.real(snapshot.time);
  out.integer(static_cast<int>(progress.phase));
  out.integer(progress.target_degree);
  out.integer(progress.idle_steps);
  out.vector(Vector<double, 3>{std::min(progress.least, 1e300), progress.step, progress.residual});
  out.reals(progress.total ? std::vector{*progress.total} : std::vector<double>{});
  out.integer(progress.fadings);
  out.integer(progress.finishing ? 1 : 0);
  out.real(progress.tally.debt);
  out.integer(progress.tally.n_born);
  out.integer(progress.tally.n_unsearched);
  out.reals(progress.visited);
  put(out, space.mesh());
  out.integer(space.section().axisymmetric ? 1 : 0);
  out.reals(area_coefficients(space));
  out.reals(space.section().area ? space.section().kinks : List<double>());
  out.reals(upstream_coefficients(snapshot));
  out.reals(snapshot.front_speeds);
  out.reals(coefficients);
  out.integer(snapshot.wall_loads.count());
  for (const WallLoad<E>& load : snapshot.wall_loads) {
    out.vector(load.flux);
    out.real(load.temperature);
  }
  out.real(gas_constant_of(snapshot.equations));
  require(out.bytes.size() + 24 <= max_checkpoint_bytes, "the checkpoint would have ",
          out.bytes.size(), " bytes; the limit is 2 GiB");
  return seal(out.bytes);
}

inline Progress get_progress(BinaryReader& in, int degree) {
  Progress progress{static_cast<Phase>(in.integer("phase", 0, static_cast<int>(Phase::damped))),
                    in.integer("target degree", 0, max_degree),
                    in.integer("step count", 0, 1 << 20),
                    in.real(),
                    in.real(),
                    in.real()};
  if (const List<double> total = in.reals("totals"); !total.empty()) {
    progress.total = total[0];
  }
  progress.phase = progress.phase == Phase::damped ? Phase::fitting : progress.phase;
  if (in.version() >= 2) {
    progress.fadings = in.integer("count of fadings", 0, 1 << 20);
    progress.finishing = in.integer("mark of the last march", 0, 1) == 1;
    progress.tally = {in.real(), in.integer("count of fronts", 0, 1 << 30),
                      in.integer("count of steps", 0, 1 << 20)};
    progress.visited = in.reals("places of the fronts");
  }
  require(progress.phase == Phase::done || degree <= progress.target_degree,
          "its degree is above its target degree");
  return progress;
}

template <Equations E>
Snapshot<E> decode(std::string_view bytes, E equations, const Ranks& ranks = {}) {
  constexpr int dim = E::dimension;
  BinaryReader in = unseal(bytes);
  const int stored_dimension = in.integer("dimension", 1, 3);
  const int stored_variables = in.integer("number of variables", 1, 1 << 20);
  const double mark = in.real();
  require(stored_dimension == dim && stored_variables == E::n_variables &&
              (mark > 1) == IdealGas<E> && (mark < 0) == Real<E>,
          "it holds a ", stored_dimension, "D flow of ",
          mark > 1 ? "an ideal gas" : (mark < 0 ? "a real gas" : "other equations"), " with ",
          stored_variables, " variables; load it with those equations");
  if constexpr (IdealGas<E>) {
    equations.gamma = mark;
  }
  const int degree = in.integer("degree", 0, max_degree);
  Snapshot<E> snapshot{std::move(equations), {}, {}, in.real(), get_progress(in, degree)};
  require(!ranks || dim == 3, "ranks share only a 3D flow; leave out the communicator");
  Mesh<dim> mesh = get_mesh<dim>(in, ranks);
  CrossSection<dim> section = get_section(in, mesh, degree);
  snapshot.upstream = get_upstream<E>(in, mesh.domain, degree);
  snapshot.front_speeds = in.reals("front speeds");
  snapshot.field.u = in.reals("coefficients");
  if (in.version() >= 3) {
    get_viscous_parts(in, mesh, degree, snapshot);
  }
  bool fits =
      in.left() == 0 && !mesh.elements.empty() &&
      snapshot.field.u.count() == Offset{mesh.n_all()} * count_modes<dim>(degree) * E::n_variables;
  if constexpr (dim == 3) {
    fits = fits && mesh.segments.degree == degree;
  } else {
    fits =
        fits && mesh.patches.count() <= 64 * Offset{mesh.elements.count() + mesh.segments.count()};
  }
  if constexpr (dim == 1) {
    fits = fits && snapshot.front_speeds.count() == mesh.fronts.count() &&
           std::all_of(mesh.fronts.begin(), mesh.fronts.end(),
                       [](const FrontPoint& front) { return front.family < E::n_variables; });
  }
  require(fits, "its coefficients do not fit its grid");
  snapshot.field.space =
      std::make_shared<const Space<dim>>(std::move(mesh), degree, std::move(section));
  if (ranks) {
    snapshot.field.u =
        coefficients_for<E::n_variables>(*snapshot.field.space, Part(), snapshot.field.u);
  }
  const double own_mark = mark_of(snapshot);
  constexpr double same = 1e-6;  // far above what another machine's round-off makes of it
  require(std::abs(own_mark - mark) <= same * std::abs(mark), "its mean speed of sound is ", -mark,
          ", but ", -own_mark, " in the gas given; load it with the gas that it was solved for");
  return snapshot;
}

template <Equations E>
Solution<E> solution_from(std::string_view bytes, const E& equations, std::string_view name,
                          const Ranks& ranks = {}) {
  ranks.check();
  try {
    return Access::make<Solution<E>>(
        ranks.result_of([&] { return decode(bytes, equations, ranks); }));
  } catch (const InputError& error) {
    refuse("cannot load the checkpoint ", name, ": ", error.what());
  } catch (const Failure& failure) {
    refuse("cannot load the checkpoint ", name, ": ", failure.what());
  }
}

}  // namespace XDGFIT_DETAIL

namespace xdgfit {

/// Saves a solution with all that a run needs to resume from it. A crash or a full disk leaves the
/// old file whole. Throws InputError if it cannot write.
template <Equations E>
void save_checkpoint(const std::filesystem::path& path, const Solution<E>& solution) {
  const detail::Snapshot<E>& flow = *detail::Access::data(solution);
  const detail::Ranks& ranks = flow.field.mesh().ranks();
  ranks.alike([&] {
    if (const std::string bytes = detail::encode(flow); ranks.is_first()) {
      detail::write_file(path, bytes);
    }
  });
}

/// Loads a solution. An ideal gas gets the stored constants; other equations keep the parameters
/// given here, and a real gas must be the one that was solved for. Throws InputError, with the
/// cause, for a file that is damaged, newer or of other equations.
template <Equations E>
Solution<E> load_checkpoint(const std::filesystem::path& path, const E& equations = {}) {
  return detail::solution_from(detail::read_checkpoint(path), equations, detail::path_text(path));
}

/// The same for a 3D flow, shared among any number of ranks. Each of them reads the file.
template <Equations E>
Solution<E> load_checkpoint(const std::filesystem::path& path, const E& equations,
                            const Communicator& communicator) {
  const detail::Ranks& ranks = detail::Access::data(communicator);
  return ranks.result_of([&] {
    return detail::solution_from(detail::read_checkpoint(path), equations, detail::path_text(path),
                                 ranks);
  });
}

/// Whether a file begins as a checkpoint does.
inline bool is_checkpoint(const std::filesystem::path& path) {
  std::error_code error;
  const detail::File file(std::filesystem::is_regular_file(path, error)
                              ? std::fopen(path.string().c_str(), "rb")
                              : nullptr);
  std::string start(detail::checkpoint_magic.size(), ' ');
  return file && std::fread(start.data(), 1, start.size(), file.get()) == start.size() &&
         start == detail::checkpoint_magic;
}

}  // namespace xdgfit
