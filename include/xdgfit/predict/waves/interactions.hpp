// What becomes of the walls and waves that meet at a point: the steady Riemann problem, and its
// junction.
#pragma once

#include <algorithm>
#include <optional>

#include "xdgfit/predict/waves/diagram.hpp"
#include "xdgfit/predict/waves/new_fronts.hpp"

namespace XDGFIT_DETAIL {

/// The edges of a channel that meet, and where.
struct Meeting {
  Range edges;
  Point<2> x;  // local
  JunctionPoint node{};
  int junction = none;  // if it has a number already
};

template <PlaneGas E>
class Interactions {
  using Gas = Stream<E>;
  using NewFronts = List<NewFront<E>>;

 public:
  /// Without `solves_upstream`, fronts must enclose all that is not the upstream region.
  Interactions(const ChannelStepper<E>& stepper, WaveDiagram<E>& diagram, const StreamAxes& axes,
               const WaveSelection& selection, bool solves_upstream)
      : stepper_(stepper),
        waves_(stepper.waves()),
        maker_(waves_, selection),
        diagram_(diagram),
        axes_(axes),
        solves_upstream_(solves_upstream) {}

  /// Fronts meet in the open, or a slip line begins. Returns false if weak waves cannot part them.
  /// With a `pressure`, the streams need not leave parallel.
  bool in_open(Channel<E>& channel, Meeting& meeting, std::optional<double> pressure = {}) {
    const auto [first, end] = meeting.edges;
    const Strip<E>& below = channel.strips[first - 1];
    const Strip<E>& above = channel.strips[end - 1];
    const Gas lower = below.nodes.back();
    const Gas upper = above.nodes.front();
    if (below.duct || above.duct) {
      pressure = below.duct ? lower.pressure : upper.pressure;
    }
    pressure = pressure ? pressure : waves_.common_pressure(lower, upper);
    if (!pressure) {
      return false;
    }
    const bool fixed = meeting.node.freedom() == 0;
    const auto cause = [&](int family, const Strip<E>& ahead) {
      // Subsonic gas takes no wave, and sends it back.
      Cause own = cause_of(channel, meeting, below.duct || above.duct ? -family : family);
      own.needed =
          family == 0 ? meeting.node.kind == JunctionKind::trailing_edge || below.duct || above.duct
                      : is_given(ahead);
      own.fresh = own.fresh || fixed;
      return own;
    };
    const SteadyWave<E> down = waves_.wave(lower, -1, *pressure);
    const SteadyWave<E> up = waves_.wave(upper, 1, *pressure);
    NewFronts fronts = below.duct ? NewFronts() : maker_.of_wave(lower, -1, down, cause(-1, below));
    const Gas under =
        waves_.at(down.behind, down.behind.pressure, (below.duct ? up : down).behind.angle);
    append(fronts, maker_.of_slip(under, up.behind, cause(0, below)));
    append(fronts, above.duct ? NewFronts() : maker_.of_wave(upper, 1, up, cause(1, above)));
    if (fronts.empty()) {  // two regions never become one
      fronts = maker_.of_slip(down.behind, up.behind, {.needed = true});
    }
    replace(channel, meeting, std::move(fronts));
    return true;
  }

  /// Fronts meet a wall, or the wall turns. Returns false if no weak wave turns the gas along it.
  /// `cause` says why a wave may begin there though the wall does not turn. `tip` replaces the
  /// wave.
  bool on_wall(Channel<E>& channel, Meeting& meeting, int side, Cause cause = {},
               const std::optional<SteadyWave<E>>& tip = {}) {
    const StripEdge wall = channel.edges[side > 0 ? meeting.edges.begin : meeting.edges.end - 1];
    const Strip<E>& strip = inner_strip(channel, meeting, side);
    const Gas ahead = side > 0 ? strip.nodes.front() : strip.nodes.back();
    const double angle = wall.boundary->angle(meeting.x[0]);
    const auto pressure = tip ? tip->behind.pressure : waves_.wall_pressure(ahead, side, angle);
    if (!pressure) {
      return false;
    }
    const Cause incident = cause_of(channel, meeting, -side);
    cause = {incident.heir ? incident.heir : cause.heir, cause.needed && is_given(strip),
             meeting.node.freedom() == 0 || (incident.heir && incident.heir->role == Role::shock)};
    const SteadyWave<E> wave = tip ? *tip : waves_.wave(ahead, side, *pressure);
    const Gas on = waves_.at(wave.behind, wave.behind.pressure, angle);
    replace(channel, meeting,
            beside_boundary(maker_.of_wave(ahead, side, wave, cause), {wall, on, on}));
    return true;
  }

  /// The gas outside a side differs from that inside, and some of the waves between them come in.
  bool from_outside(Channel<E>& channel, Meeting& meeting, int side, const Gas& outside) {
    const StripEdge boundary =
        channel.edges[side > 0 ? meeting.edges.begin : meeting.edges.end - 1];
    const Strip<E>& strip = inner_strip(channel, meeting, side);
    const Gas inside = side > 0 ? strip.nodes.front() : strip.nodes.back();
    const auto pressure = side > 0 ? waves_.common_pressure(outside, inside)
                                   : waves_.common_pressure(inside, outside);
    if (!pressure) {
      return false;
    }
    const SteadyWave<E> wave = waves_.wave(inside, side, *pressure);
    NewFronts fronts = maker_.of_wave(inside, side, wave, {});
    std::erase_if(fronts, [&](const NewFront<E>& front) { return side * front.edge.slope <= 0; });
    const Gas on = fronts.empty() ? inside : wave.behind;
    replace(channel, meeting, beside_boundary(std::move(fronts), {boundary, on, on}));
    return true;
  }

  /// Fronts leave through an open side.
  void let_out(Channel<E>& channel, const Meeting& meeting, int side) {
    for (int i = meeting.edges.begin; i < meeting.edges.end; ++i) {
      if (channel.edges[i].track != none) {
        diagram_.tracks[channel.edges[i].track].add(meeting.x);
      }
    }
    const int n = meeting.edges.count() - 1;
    channel.edges.erase(channel.edges.begin() + meeting.edges.begin + (side > 0 ? 1 : 0),
                        channel.edges.begin() + meeting.edges.begin + (side > 0 ? 1 : 0) + n);
    channel.strips.erase(channel.strips.begin() + meeting.edges.begin,
                         channel.strips.begin() + meeting.edges.begin + n);
  }

  /// A stem replaces strip i at x. Each shock beside it branches into the stem, a slip line and a
  /// reflected shock. Returns false if three shocks cannot meet there.
  bool branch(Channel<E>& channel, int i, double x) {
    const Flanks regions{channel.strips[i].region, diagram_.add_region(none)};
    const double section = stepper_.area({x, channel.edges[i].y}, {x, channel.edges[i + 1].y});
    const Strip<E> ahead = std::exchange(channel.strips[i], {regions.right, {}, x});
    channel.strips[i].nodes = ahead.nodes;
    Track stem{.points = {{}, {}}, .regions = regions};
    const bool on_floor = channel.edges[i].boundary != nullptr;
    for (const int side : {1, -1}) {  // the upper one first, so that i stays valid
      const int edge = side > 0 ? i + 1 : i;
      const int k = side > 0 ? 1 : 0;
      if (channel.edges[edge].boundary == nullptr) {
        Meeting meeting{{edge, edge + 1}, {x, channel.edges[edge].y}, {JunctionKind::triple_point}};
        const int n_strips = channel.strips.count();
        if (!split_in_three(channel, meeting, side,
                            side > 0 ? ahead.nodes.back() : ahead.nodes.front())) {
          return false;
        }
        i += side > 0 ? 0 : channel.strips.count() - n_strips;
        stem.points[k] = meeting.x;
        stem.ends.at(static_cast<std::size_t>(k)) = {EndKind::arriving, {}, meeting.junction};
      }
    }
    Strip<E>& behind = channel.strips[i];
    const Gas slow = on_floor ? behind.nodes.back() : behind.nodes.front();
    behind.nodes.assign(behind.nodes.count(), slow);
    behind.duct = stepper_.duct_of(slow, section);
    for (const int k : {0, 1}) {
      if (const BoundaryArc* boundary = channel.edges[i + k].boundary) {
        add_foot(stem, k, *boundary);
      }
    }
    diagram_.tracks.push_back(std::move(stem));
    return true;
  }

 private:
  static void append(NewFronts& fronts, const NewFronts& more) {
    fronts.insert(fronts.end(), more.begin(), more.end());
  }

  static NewFronts beside_boundary(NewFronts fronts, const NewFront<E>& boundary) {
    fronts.insert(boundary.edge.boundary->fluid > 0 ? fronts.begin() : fronts.end(), boundary);
    return fronts;
  }

  static Strip<E>& inner_strip(Channel<E>& channel, const Meeting& meeting, int side) {
    return channel.beside(side > 0 ? meeting.edges.end - 1 : meeting.edges.begin, side);
  }

  [[nodiscard]] bool is_given(const Strip<E>& strip) const {
    return !solves_upstream_ && strip.region == upstream_region;
  }

  // Two Mach lines of a family that meet have become a shock.
  static Cause cause_of(const Channel<E>& channel, const Meeting& meeting, int family) {
    Cause cause;
    int n_jumps = 0;
    for (int i = meeting.edges.begin; i < meeting.edges.end; ++i) {
      const StripEdge& edge = channel.edges[i];
      n_jumps += edge.boundary == nullptr && !is_mach_line(edge.role) ? 1 : 0;
      if (edge.boundary == nullptr && edge.family == family) {
        const bool merged = cause.heir.has_value();
        cause.heir = merged && is_mach_line(edge.role) ? *cause.heir : edge;
        cause.heir->role = merged && family != 0 ? Role::shock : edge.role;
      }
    }
    cause.fresh = n_jumps > 1;
    return cause;
  }

  int junction_of(Meeting& meeting) {
    if (meeting.junction == none) {
      meeting.junction = diagram_.junctions.count();
      meeting.node.x = axes_.global(meeting.x);
      diagram_.junctions.push_back(meeting.node);
    }
    return meeting.junction;
  }

  // Ends the meeting's edges, and puts the fronts in their place.
  void replace(Channel<E>& channel, Meeting& meeting, NewFronts fronts) {
    const auto [first, end] = meeting.edges;
    for (int i = first; i < end; ++i) {
      if (const int track = channel.edges[i].track; track != none) {
        arrive(diagram_.tracks[track], meeting);
      }
    }
    const int origin = channel.strips[std::min(first, channel.strips.count() - 1)].origin;
    channel.edges.erase(channel.edges.begin() + first, channel.edges.begin() + end);
    channel.strips.erase(channel.strips.begin() + first, channel.strips.begin() + end - 1);
    for (int k = 0; k < fronts.count(); ++k) {
      fronts[k].edge.y = meeting.x[1];
      channel.edges.insert(channel.edges.begin() + first + k, fronts[k].edge);
      if (k > 0) {
        const int own = fronts[k - 1].edge.guide != nullptr && fronts[k - 1].edge.family < 0
                            ? channel.strips[first + k - 1].origin
                            : origin;
        channel.strips.insert(channel.strips.begin() + first + k - 1,
                              {diagram_.add_region(own), maker_.between(fronts[k - 1], fronts[k]),
                               meeting.x[0], own});
      }
    }
    if (first > 0) {
      channel.touching(first, -1) = fronts.front().below;
    }
    if (const int last = first + fronts.count() - 1; last < channel.strips.count()) {
      channel.touching(last, 1) = fronts.back().above;
    }
    for (int i = first; i < first + fronts.count(); ++i) {
      if (channel.edges[i].boundary == nullptr) {
        depart(channel, i, meeting, fronts[i - first].aim);
      }
    }
  }

  void arrive(Track& track, Meeting& meeting) {
    if (track.parent != none && track.points.count() == 1) {
      track.points[0] = meeting.x;
    } else {
      track.add(meeting.x);
    }
    track.ends[1] = {EndKind::arriving, {}, junction_of(meeting)};
  }

  void depart(Channel<E>& channel, int i, Meeting& meeting, std::optional<double> aim) {
    StripEdge& edge = channel.edges[i];
    const int below = channel.beside(i, -1).region;
    const int above = channel.beside(i, 1).region;
    SplineEnd start{EndKind::leaving, {}, junction_of(meeting)};
    if (aim) {
      start = {EndKind::aimed, {}, start.junction, axes_.global({std::cos(*aim), std::sin(*aim)})};
    }
    edge.track = diagram_.tracks.count();
    diagram_.tracks.push_back({{meeting.x},
                               edge.role,
                               edge.family < 0,
                               edge.family < 0 ? Flanks{below, above} : Flanks{above, below},
                               {start, {}}});
  }

  // `side` is 1 if the stem is below the triple point.
  bool split_in_three(Channel<E>& channel, Meeting& meeting, int side, const Gas& ahead) {
    const Gas shocked = channel.touching(meeting.edges.begin, side);
    const auto pressure =
        side > 0 ? waves_.stem_pressure(ahead, shocked) : waves_.stem_pressure(shocked, ahead);
    if (!pressure) {
      return false;
    }
    const Gas slow = waves_.wave(ahead, -side, *pressure).behind;
    const SteadyWave<E> reflected = waves_.wave(shocked, side, *pressure);
    const NewFronts slip = maker_.of_slip(side > 0 ? slow : reflected.behind,
                                          side > 0 ? reflected.behind : slow, {.needed = true});
    NewFronts fronts = maker_.of_wave(shocked, side, reflected, {.needed = true});
    fronts.insert(side > 0 ? fronts.begin() : fronts.end(), slip[0]);
    replace(channel, meeting, std::move(fronts));
    return true;
  }

  // The end k of a stem stands square on a wall.
  void add_foot(Track& stem, int k, const BoundaryArc& boundary) {
    const Point<2> top = stem.points[1 - k];
    const double slope = slope_of(boundary.angle(top[0]));
    const double x = top[0] + (top[1] - boundary.height(top[0])) * slope / (1 + slope * slope);
    Meeting foot{
        {}, {x, boundary.height(x)}, {JunctionKind::foot, {}, !boundary.side, boundary.side}};
    stem.points[k] = foot.x;
    stem.ends.at(static_cast<std::size_t>(k)) = {EndKind::square, boundary.side.value_or(BoxSide{}),
                                                 junction_of(foot)};
  }

  const ChannelStepper<E>& stepper_;
  const SteadyWaves<E>& waves_;
  FrontMaker<E> maker_;
  WaveDiagram<E>& diagram_;
  StreamAxes axes_;
  bool solves_upstream_;
};

}  // namespace XDGFIT_DETAIL
