// What becomes of the lanes that meet at a point: the steady Riemann problem, and its junction.
#pragma once

#include <algorithm>
#include <optional>

#include "xdgfit/fitting/waves/chart.hpp"
#include "xdgfit/fitting/waves/spokes.hpp"

namespace XDGFIT_DETAIL {

/// The lanes of a channel that meet, and where.
struct Meeting {
  Range lanes;
  Point<2> x;  // local
  JunctionPoint node{};
  int junction = none;  // if it has a number already
};

template <PlaneGas E>
class Encounters {
  using Gas = Stream<E>;
  using Spokes = List<Spoke<E>>;

 public:
  /// Without `solves_upstream`, fronts must enclose all that is not the upstream region.
  Encounters(const ChannelStepper<E>& stepper, Chart<E>& chart, const Bearing& bearing,
             const WaveSelection& selection, bool solves_upstream)
      : stepper_(stepper),
        waves_(stepper.waves()),
        maker_(waves_, selection),
        chart_(chart),
        bearing_(bearing),
        solves_upstream_(solves_upstream) {}

  /// Fronts meet in the open, or a slip line begins. Returns false if weak waves cannot part them.
  bool in_open(Channel<E>& channel, Meeting& meeting) {
    const auto [first, end] = meeting.lanes;
    const Strip<E>& below = channel.strips[first - 1];
    const Strip<E>& above = channel.strips[end - 1];
    const Gas lower = below.nodes.back();
    const Gas upper = above.nodes.front();
    std::optional<double> pressure = below.duct ? lower.pressure : upper.pressure;
    pressure = below.duct || above.duct ? pressure : waves_.common_pressure(lower, upper);
    if (!pressure) {
      return false;
    }
    const bool fixed = meeting.node.freedom() == 0;
    const auto claim = [&](int family, const Strip<E>& ahead) {
      // Subsonic gas takes no wave, and sends it back.
      Claim own = claim_of(channel, meeting, below.duct || above.duct ? -family : family);
      own.needed =
          family == 0 ? meeting.node.kind == JunctionKind::trailing_edge || below.duct || above.duct
                      : is_given(ahead);
      own.fresh = own.fresh || fixed;
      return own;
    };
    const SteadyWave<E> down = waves_.wave(lower, -1, *pressure);
    const SteadyWave<E> up = waves_.wave(upper, 1, *pressure);
    Spokes spokes = below.duct ? Spokes() : maker_.of_wave(lower, -1, down, claim(-1, below));
    const Gas under =
        waves_.at(down.behind, down.behind.pressure, (below.duct ? up : down).behind.angle);
    append(spokes, maker_.of_slip(under, up.behind, claim(0, below)));
    append(spokes, above.duct ? Spokes() : maker_.of_wave(upper, 1, up, claim(1, above)));
    if (spokes.empty()) {  // two regions never become one
      spokes = maker_.of_slip(down.behind, up.behind, {.needed = true});
    }
    replace(channel, meeting, std::move(spokes));
    return true;
  }

  /// Fronts meet a wall, or the wall turns. Returns false if no weak wave turns the gas along it.
  /// `claim` says why a wave may begin there though the wall does not turn. `tip` replaces the
  /// wave.
  bool on_wall(Channel<E>& channel, Meeting& meeting, int side, Claim claim = {},
               const std::optional<SteadyWave<E>>& tip = {}) {
    const Lane wall = channel.lanes[side > 0 ? meeting.lanes.begin : meeting.lanes.end - 1];
    const Strip<E>& strip = inner_strip(channel, meeting, side);
    const Gas ahead = side > 0 ? strip.nodes.front() : strip.nodes.back();
    const double angle = wall.rail->angle(meeting.x[0]);
    const auto pressure = tip ? tip->behind.pressure : waves_.wall_pressure(ahead, side, angle);
    if (!pressure) {
      return false;
    }
    const Claim incident = claim_of(channel, meeting, -side);
    claim = {incident.heir ? incident.heir : claim.heir, claim.needed && is_given(strip),
             meeting.node.freedom() == 0 || (incident.heir && incident.heir->role == Role::shock)};
    const SteadyWave<E> wave = tip ? *tip : waves_.wave(ahead, side, *pressure);
    const Gas on = waves_.at(wave.behind, wave.behind.pressure, angle);
    replace(channel, meeting,
            beside_rail(maker_.of_wave(ahead, side, wave, claim), {wall, on, on}));
    return true;
  }

  /// The gas outside a side differs from that inside, and some of the waves between them come in.
  bool from_outside(Channel<E>& channel, Meeting& meeting, int side, const Gas& outside) {
    const Lane rail = channel.lanes[side > 0 ? meeting.lanes.begin : meeting.lanes.end - 1];
    const Strip<E>& strip = inner_strip(channel, meeting, side);
    const Gas inside = side > 0 ? strip.nodes.front() : strip.nodes.back();
    const auto pressure = side > 0 ? waves_.common_pressure(outside, inside)
                                   : waves_.common_pressure(inside, outside);
    if (!pressure) {
      return false;
    }
    const SteadyWave<E> wave = waves_.wave(inside, side, *pressure);
    Spokes spokes = maker_.of_wave(inside, side, wave, {});
    std::erase_if(spokes, [&](const Spoke<E>& spoke) { return side * spoke.lane.slope <= 0; });
    const Gas on = spokes.empty() ? inside : wave.behind;
    replace(channel, meeting, beside_rail(std::move(spokes), {rail, on, on}));
    return true;
  }

  /// Fronts leave through an open side.
  void let_out(Channel<E>& channel, const Meeting& meeting, int side) {
    for (int i = meeting.lanes.begin; i < meeting.lanes.end; ++i) {
      if (channel.lanes[i].track != none) {
        chart_.tracks[channel.lanes[i].track].add(meeting.x);
      }
    }
    const int n = meeting.lanes.count() - 1;
    channel.lanes.erase(channel.lanes.begin() + meeting.lanes.begin + (side > 0 ? 1 : 0),
                        channel.lanes.begin() + meeting.lanes.begin + (side > 0 ? 1 : 0) + n);
    channel.strips.erase(channel.strips.begin() + meeting.lanes.begin,
                         channel.strips.begin() + meeting.lanes.begin + n);
  }

  /// A stem replaces strip i at x. Each shock beside it branches into the stem, a slip line and a
  /// reflected shock. Returns false if three shocks cannot meet there.
  bool branch(Channel<E>& channel, int i, double x) {
    const Flanks regions{channel.strips[i].region, chart_.add_region(none)};
    const double section = stepper_.area({x, channel.lanes[i].y}, {x, channel.lanes[i + 1].y});
    const Strip<E> ahead = std::exchange(channel.strips[i], {regions.right, {}, x});
    channel.strips[i].nodes = ahead.nodes;
    Track stem{.points = {{}, {}}, .regions = regions};
    const bool on_floor = channel.lanes[i].rail != nullptr;
    for (const int side : {1, -1}) {  // the upper one first, so that i stays valid
      const int lane = side > 0 ? i + 1 : i;
      const int k = side > 0 ? 1 : 0;
      if (channel.lanes[lane].rail == nullptr) {
        Meeting meeting{{lane, lane + 1}, {x, channel.lanes[lane].y}, {JunctionKind::triple_point}};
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
      if (const Rail* rail = channel.lanes[i + k].rail) {
        add_foot(stem, k, *rail);
      }
    }
    chart_.tracks.push_back(std::move(stem));
    return true;
  }

 private:
  static void append(Spokes& spokes, const Spokes& more) {
    spokes.insert(spokes.end(), more.begin(), more.end());
  }

  static Spokes beside_rail(Spokes spokes, const Spoke<E>& rail) {
    spokes.insert(rail.lane.rail->fluid > 0 ? spokes.begin() : spokes.end(), rail);
    return spokes;
  }

  static Strip<E>& inner_strip(Channel<E>& channel, const Meeting& meeting, int side) {
    return channel.beside(side > 0 ? meeting.lanes.end - 1 : meeting.lanes.begin, side);
  }

  [[nodiscard]] bool is_given(const Strip<E>& strip) const {
    return !solves_upstream_ && strip.region == upstream_region;
  }

  // Two Mach lines of a family that meet have become a shock.
  static Claim claim_of(const Channel<E>& channel, const Meeting& meeting, int family) {
    Claim claim;
    int n_jumps = 0;
    for (int i = meeting.lanes.begin; i < meeting.lanes.end; ++i) {
      const Lane& lane = channel.lanes[i];
      n_jumps += lane.rail == nullptr && !is_mach_line(lane.role) ? 1 : 0;
      if (lane.rail == nullptr && lane.family == family) {
        const bool merged = claim.heir.has_value();
        claim.heir = merged && is_mach_line(lane.role) ? *claim.heir : lane;
        claim.heir->role = merged && family != 0 ? Role::shock : lane.role;
      }
    }
    claim.fresh = n_jumps > 1;
    return claim;
  }

  int junction_of(Meeting& meeting) {
    if (meeting.junction == none) {
      meeting.junction = chart_.junctions.count();
      meeting.node.x = bearing_.global(meeting.x);
      chart_.junctions.push_back(meeting.node);
    }
    return meeting.junction;
  }

  // Ends the meeting's lanes, and puts the spokes in their place.
  void replace(Channel<E>& channel, Meeting& meeting, Spokes spokes) {
    maker_.omit(spokes, bearing_.global(meeting.x));
    const auto [first, end] = meeting.lanes;
    for (int i = first; i < end; ++i) {
      if (const int track = channel.lanes[i].track; track != none) {
        arrive(chart_.tracks[track], meeting);
      }
    }
    const int origin = channel.strips[std::min(first, channel.strips.count() - 1)].origin;
    channel.lanes.erase(channel.lanes.begin() + first, channel.lanes.begin() + end);
    channel.strips.erase(channel.strips.begin() + first, channel.strips.begin() + end - 1);
    for (int k = 0; k < spokes.count(); ++k) {
      spokes[k].lane.y = meeting.x[1];
      channel.lanes.insert(channel.lanes.begin() + first + k, spokes[k].lane);
      if (k > 0) {
        const int own = spokes[k - 1].lane.guide != nullptr && spokes[k - 1].lane.family < 0
                            ? channel.strips[first + k - 1].origin
                            : origin;
        channel.strips.insert(
            channel.strips.begin() + first + k - 1,
            {chart_.add_region(own), maker_.between(spokes[k - 1], spokes[k]), meeting.x[0], own});
      }
    }
    if (first > 0) {
      channel.touching(first, -1) = spokes.front().below;
    }
    if (const int last = first + spokes.count() - 1; last < channel.strips.count()) {
      channel.touching(last, 1) = spokes.back().above;
    }
    for (int i = first; i < first + spokes.count(); ++i) {
      if (channel.lanes[i].rail == nullptr) {
        depart(channel, i, meeting, spokes[i - first].aim);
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
    Lane& lane = channel.lanes[i];
    const int below = channel.beside(i, -1).region;
    const int above = channel.beside(i, 1).region;
    SplineEnd start{EndKind::leaving, {}, junction_of(meeting)};
    if (aim) {
      start = {
          EndKind::aimed, {}, start.junction, bearing_.global({std::cos(*aim), std::sin(*aim)})};
    }
    lane.track = chart_.tracks.count();
    chart_.tracks.push_back({{meeting.x},
                             lane.role,
                             lane.family < 0,
                             lane.family < 0 ? Flanks{below, above} : Flanks{above, below},
                             {start, {}}});
  }

  // `side` is 1 if the stem is below the triple point.
  bool split_in_three(Channel<E>& channel, Meeting& meeting, int side, const Gas& ahead) {
    const Gas shocked = channel.touching(meeting.lanes.begin, side);
    const auto pressure =
        side > 0 ? waves_.stem_pressure(ahead, shocked) : waves_.stem_pressure(shocked, ahead);
    if (!pressure) {
      return false;
    }
    const Gas slow = waves_.wave(ahead, -side, *pressure).behind;
    const SteadyWave<E> reflected = waves_.wave(shocked, side, *pressure);
    const Spokes slip = maker_.of_slip(side > 0 ? slow : reflected.behind,
                                       side > 0 ? reflected.behind : slow, {.needed = true});
    Spokes spokes = maker_.of_wave(shocked, side, reflected, {.needed = true});
    spokes.insert(side > 0 ? spokes.begin() : spokes.end(), slip[0]);
    replace(channel, meeting, std::move(spokes));
    return true;
  }

  // The end k of a stem stands square on a wall.
  void add_foot(Track& stem, int k, const Rail& rail) {
    const Point<2> top = stem.points[1 - k];
    const double slope = slope_of(rail.angle(top[0]));
    const double x = top[0] + (top[1] - rail.height(top[0])) * slope / (1 + slope * slope);
    Meeting foot{{}, {x, rail.height(x)}, {JunctionKind::foot, {}, !rail.side, rail.side}};
    stem.points[k] = foot.x;
    stem.ends.at(static_cast<std::size_t>(k)) = {EndKind::square, rail.side.value_or(BoxSide{}),
                                                 junction_of(foot)};
  }

  const ChannelStepper<E>& stepper_;
  const SteadyWaves<E>& waves_;
  SpokeMaker<E> maker_;
  Chart<E>& chart_;
  Bearing bearing_;
  bool solves_upstream_;
};

}  // namespace XDGFIT_DETAIL
