// One sweep downstream through a supersonic flow, which follows every front from where it begins.
//
// Where fronts meet each other or a corner, the steady Riemann problem gives the new ones. The
// sweep yields the network and the flow in it, so Newton's method starts at the full degree. The
// gas behind a stem is taken as a 1D duct, and bisection finds the lowest stem for which that does
// not choke. Behind a bow shock the sweep reads the solved flow up to the first corner in
// supersonic gas.
//
// Every ray of a centred fan is a Mach line, so the tail's equation does not say which ray it is:
// its first span is held in the direction of the Prandtl-Meyer solution. One polynomial at the
// centre cannot span a pressure ratio above 4, so rays divide a stronger fan. Where two shocks
// merge just past detachment, the sweep goes on with a shock that is too weak, and Newton's method
// steepens it.
#pragma once

#include <algorithm>
#include <optional>

#include "xdgfit/predict/waves/interactions.hpp"
#include "xdgfit/predict/waves/sweep_section.hpp"

namespace XDGFIT_DETAIL {

template <PlaneGas E>
class Sweep {
  using Gas = Stream<E>;
  // More fronts than this cost more than the cells that they save.
  static constexpr int most_tracks = 300;

 public:
  /// A reflection whose incident shock passes x = `stem_hint` is a Mach reflection if it can be.
  Sweep(const Passage<E>& passage, const WaveSelection& selection, List<Stem> known,
        std::optional<double> stem_hint)
      : passage_(passage),
        stem_hint_(stem_hint),
        follows_mach_lines_(selection.mach_lines),
        at_(passage, std::move(known)),
        interactions_(at_.stepper, at_.diagram, passage.axes, selection, !passage.model.upstream) {}

  [[nodiscard]] WaveDiagram<E>& diagram() { return at_.diagram; }
  [[nodiscard]] const List<Stem>& stems() const { return at_.stems; }

  /// Fails where the flow does something that it cannot follow.
  Halt run(bool to_throat) {
    at_.to_throat = to_throat;
    at_.open_channels();
    for (Channel<E>& channel : at_.channels) {
      if (passage_.solved == nullptr) {
        open_inflow(channel);
      }
    }
    while (at_.x() < passage_.box.upper[0] - 10 * passage_.tiny && !at_.halt) {
      for (int c = 0; c < at_.channels.count(); ++c) {
        pass_ends(c);
      }
      enter_tips();
      for (Channel<E>& channel : at_.channels) {
        close_strips(channel);
        branch_shocks(channel);
        seed_shock(channel, 1);
        seed_shock(channel, -1);
      }
      if (at_.diagram.tracks.count() > most_tracks) {
        fail(Status::not_converged, "the flow has over ", most_tracks, " fronts");
      }
      if (at_.diagram.bytes() > passage_.memory) {
        fail(Status::not_converged, "the flow has too many fronts for the memory limit");
      }
      if (!at_.halt) {
        at_.step(at_.next_step());
      }
    }
    return at_.halt.value_or(Halt::done);
  }

 private:
  [[nodiscard]] const SteadyWaves<E>& waves() const { return at_.stepper.waves(); }
  [[nodiscard]] bool has_ended(const StripEdge& edge) const {
    return edge.boundary->to()[0] <= at_.x() + passage_.tiny;
  }

  void open_inflow(Channel<E>& channel) {
    const List<double> jumps = passage_.inflow_jumps(channel.edges[0].y, channel.edges[1].y);
    for (const double y : jumps) {
      channel.edges.insert(channel.edges.end() - 1, {.role = Role::contact, .y = y});
      channel.strips.push_back({at_.diagram.add_region(none), {}, at_.x()});
    }
    for (int i = 0; i < channel.strips.count(); ++i) {
      at_.read_gas(channel, i, upstream_region);
    }
    for (int i = jumps.count(); i > 0; --i) {
      Meeting meeting{{i, i + 1}, {at_.x(), jumps[i - 1]}};
      channel.edges[i].family = 2;  // none: nothing inherits from it
      if (!interactions_.in_open(channel, meeting)) {
        at_.give_up(meeting.x, "the streams that come in collide too hard for weak shocks");
      }
    }
    for (const int side : {1, -1}) {
      const BoundaryArc& boundary =
          *(side > 0 ? channel.edges.front() : channel.edges.back()).boundary;
      Meeting meeting = meeting_at(channel, side, boundary.from());
      const bool turns = std::abs(boundary.angle(at_.x()) -
                                  channel.touching(meeting.edges.begin, side).angle) > least_turn;
      enter_boundary(channel, meeting, boundary, turns ? Joint::corner : Joint::smooth);
    }
  }

  [[nodiscard]] bool is_closed(const Channel<E>& channel, int i) const {
    return channel.width(i) < 10 * passage_.tiny &&
           channel.edges[i + 1].slope < channel.edges[i].slope && channel.strips[i].birth < at_.x();
  }

  // The boundary on one side of a channel, with the fronts that have just reached it.
  [[nodiscard]] Meeting meeting_at(const Channel<E>& channel, int side, const Point<2>& x) const {
    const int last = channel.strips.count() - 1;
    int n = 0;
    while (n < last && is_closed(channel, side > 0 ? n : last - n)) {
      ++n;
    }
    return {side > 0 ? Range{0, n + 1} : Range{last + 1 - n, last + 2}, x};
  }

  // The conical shock at a tip on the axis.
  [[nodiscard]] std::optional<SteadyWave<E>> cone_shock(const BoundaryArc& boundary,
                                                        const Gas& ahead) const {
    if (!passage_.model.section.axisymmetric || boundary.side ||
        passage_.axes.global(boundary.from())[1] > passage_.tiny) {
      return std::nullopt;
    }
    const AttachedShocks cones = attached_shocks(passage_.model.equations, ahead.u, true);
    const double turn = boundary.fluid * (boundary.angle(at_.x()) - ahead.angle);
    return turn < cones.limit()
               ? std::optional(waves().shock(ahead, boundary.fluid, cones.angle(turn)))
               : std::nullopt;
  }

  // Whether a wall leaves the direction of the stream beside it anywhere.
  [[nodiscard]] bool deflects(const BoundaryArc& boundary) const {
    constexpr double parallel = 1e-7;  // in radians; a traced level set is that exact
    for (const double t : {0.0, 0.3, 0.7, 1.0}) {
      const Point<2> x = boundary.shape.at(t);
      if (std::abs(boundary.angle(x[0]) - waves().read(passage_.gas_at(x)).angle) > parallel) {
        return true;
      }
    }
    return false;
  }

  // Puts a channel's side on a boundary that begins here, and starts the waves that this makes.
  void enter_boundary(Channel<E>& channel, Meeting& meeting, const BoundaryArc& boundary,
                      Joint joint) {
    const int side = boundary.fluid;
    const int i = side > 0 ? 0 : channel.edges.count() - 1;
    meeting.node.on_body = !boundary.side || !channel.edges[i].boundary->side;
    // Behind a corner or a jump in curvature, a hollow wall's shock forms on the front from there.
    const double focus = joint == Joint::smooth ? channel.edges[i].focus : -HUGE_VAL;
    channel.edges[i] = at_.edge_on(boundary);
    channel.edges[i].focus = focus;
    if (!channel.edges[i].wall) {
      return enter_side(channel, meeting, boundary);
    }
    const Strip<E>& strip = channel.beside(i, side);
    Cause cause{.needed = passage_.model.upstream && strip.region == upstream_region &&
                          deflects(boundary)};
    if (joint != Joint::smooth && joint != Joint::corner) {
      const Role kink = joint == Joint::bends_out ? Role::ray : Role::late_ray;
      // The Mach line ahead of a compression is where its shock will form.
      cause.heir = {.role = joint == Joint::bends_in ? Role::shock : kink};
    }
    const bool unswept =
        at_.guided() && (joint == Joint::corner || !is_swept(channel.touching(i, side)));
    const bool quiet = joint == Joint::smooth || strip.duct || unswept;
    if (quiet && !cause.needed && meeting.edges.count() == 1) {
      return;
    }
    if (at_.guided()) {  // the solved gas is not quite along the wall
      Gas& gas = channel.touching(i, side);
      gas = waves().at(gas, gas.pressure, boundary.angle(at_.x()));
    }
    if (!interactions_.on_wall(channel, meeting, side, cause,
                               cone_shock(boundary, channel.touching(i, side)))) {
      at_.give_up(meeting.x, "the wall turns the flow more than an attached shock or a fan can");
    }
  }

  void enter_side(Channel<E>& channel, Meeting& meeting, const BoundaryArc& boundary) {
    const BoxSide side = boundary.side.value_or(BoxSide{});
    const auto outside = passage_.outside(side, boundary.from() + Point<2>{passage_.tiny, 0});
    if (!outside ||
        passage_.model.boundary(side, passage_.axes.global(boundary.shape.at(0.5))).kind ==
            BoundaryKind::upstream ||
        at_.guided()) {
      return interactions_.let_out(channel, meeting, boundary.fluid);
    }
    if (!interactions_.from_outside(channel, meeting, boundary.fluid, waves().read(*outside))) {
      at_.give_up(meeting.x, "the boundary's given state meets the flow too hard for weak shocks");
    }
  }

  // Moves a channel's sides on to their next boundaries.
  void pass_ends(int c) {
    for (const int side : {1, -1}) {
      Channel<E>& channel = at_.channels[c];
      const StripEdge edge = side > 0 ? channel.edges.front() : channel.edges.back();
      if (!has_ended(edge)) {
        continue;
      }
      if (const BoundaryArc* next = passage_.after(*edge.boundary)) {
        Meeting meeting =
            meeting_at(channel, side, next->side ? edge.boundary->to() : next->from());
        enter_boundary(channel, meeting, *next,
                       joint_between(*edge.boundary, *next, passage_.model.length));
      } else if (side < 0 && c + 1 < at_.channels.count() &&
                 has_ended(at_.channels[c + 1].edges[0]) &&
                 at_.channels[c + 1].edges[0].y < edge.y + 10 * passage_.tiny) {
        join_channels(c);
        return pass_ends(c);
      } else {
        at_.give_up(edge.boundary->to(), "the wall has a step or a base");
      }
    }
  }

  void join_channels(int c) {
    Channel<E>& channel = at_.channels[c];
    const Channel<E>& upper = at_.channels[c + 1];
    const Meeting below = meeting_at(channel, -1, channel.edges.back().boundary->to());
    const int n_above = meeting_at(upper, 1, below.x).edges.count();
    Meeting meeting{{below.edges.begin, below.edges.end + n_above - 1},
                    below.x,
                    {JunctionKind::trailing_edge, {}, true}};
    channel.edges.insert(channel.edges.end(), upper.edges.begin() + 1, upper.edges.end());
    channel.strips.insert(channel.strips.end(), upper.strips.begin(), upper.strips.end());
    at_.channels.erase(at_.channels.begin() + c + 1);
    if (!interactions_.in_open(at_.channels[c], meeting)) {
      at_.give_up(meeting.x, "the flows behind the trailing edge collide too hard for weak shocks");
    }
  }

  // Of the boundaries that begin here, those that continue none come in pairs.
  void enter_tips() {
    const List<BoundaryArc>& boundaries = passage_.boundaries;
    const auto is_new = [&](const BoundaryArc& boundary) {
      return std::none_of(at_.channels.begin(), at_.channels.end(), [&](const Channel<E>& channel) {
        return channel.edges.front().boundary == &boundary ||
               channel.edges.back().boundary == &boundary;
      });
    };
    const auto begins = [&](int i) {
      return i < boundaries.count() && boundaries[i].from()[0] <= at_.x() + passage_.tiny;
    };
    for (; begins(at_.next_boundary); ++at_.next_boundary) {
      const BoundaryArc& boundary = boundaries[at_.next_boundary];
      if (!is_new(boundary)) {
        continue;
      }
      int other = at_.next_boundary + 1;
      while (begins(other) &&
             norm(boundaries[other].from() - boundary.from()) > 10 * passage_.tiny) {
        ++other;
      }
      if (!begins(other) || at_.guided()) {
        at_.give_up(boundary.from(), "the body has no sharp tip");
      }
      split_channel(boundary.fluid < 0 ? boundary : boundaries[other],
                    boundary.fluid < 0 ? boundaries[other] : boundary);
    }
  }

  void split_channel(const BoundaryArc& under, const BoundaryArc& over) {
    const Point<2>& tip = over.from();
    for (int c = 0; c < at_.channels.count(); ++c) {
      for (int i = 0; i < at_.channels[c].strips.count(); ++i) {
        const double share = (tip[1] - at_.channels[c].edges[i].y) / at_.channels[c].width(i);
        if (share > 0 && share < 1) {
          at_.channels.insert(at_.channels.begin() + c, Channel<E>(at_.channels[c]));
          at_.stepper.keep_part(at_.channels[c], i, share, at_.edge_on(under));
          at_.stepper.keep_part(at_.channels[c + 1], i, share, at_.edge_on(over));
          Meeting meeting{meeting_at(at_.channels[c], -1, tip).edges, tip, {JunctionKind::tip}};
          enter_boundary(at_.channels[c], meeting, under, Joint::corner);
          meeting.edges = {0, 1};
          return enter_boundary(at_.channels[c + 1], meeting, over, Joint::corner);
        }
      }
    }
    at_.give_up(tip, "the fluid has a pocket that opens downstream");
  }

  void close_strips(Channel<E>& channel) {
    for (int i = 0; i < channel.strips.count() && !at_.halt; ++i) {
      if (!is_closed(channel, i)) {
        continue;
      }
      int end = i + 1;
      while (end < channel.strips.count() && is_closed(channel, end)) {
        ++end;
      }
      const StripEdge& low = channel.edges[i];
      const StripEdge& high = channel.edges[end];
      Meeting meeting{{i, end + 1},
                      {at_.x(), high.boundary != nullptr ? high.y : low.y},
                      {low.family == high.family ? JunctionKind::merging : JunctionKind::crossing}};
      if (low.boundary != nullptr && high.boundary != nullptr) {
        at_.give_up(meeting.x, "the channel closes");
      } else if (low.boundary != nullptr || high.boundary != nullptr) {
        reach_boundary(channel, meeting, low.boundary != nullptr ? 1 : -1);
      } else {
        meet_in_open(channel, meeting);
      }
      i = -1;
    }
  }

  void reach_boundary(Channel<E>& channel, Meeting& meeting, int side) {
    const StripEdge boundary = side > 0 ? channel.edges.front() : channel.edges.back();
    if (!boundary.wall) {
      return interactions_.let_out(channel, meeting, side);
    }
    meeting.node = {
        JunctionKind::reflection, {}, !boundary.boundary->side, boundary.boundary->side};
    const int i = side > 0 ? 1 : channel.edges.count() - 2;
    const bool is_shock = channel.edges[i].role == Role::shock;
    const bool on_axis =
        passage_.model.section.axisymmetric && passage_.axes.global(meeting.x)[1] < passage_.tiny;
    if (!(is_shock && (on_axis || is_hinted(channel, i, -side))) &&
        interactions_.on_wall(channel, meeting, side)) {
      return;
    }
    if (!is_shock) {
      at_.give_up(meeting.x, "the flow parts from the wall");
    }
    ask_for_stem(channel, i, -side);
  }

  void meet_in_open(Channel<E>& channel, Meeting& meeting) {
    const int i = meeting.edges.begin;
    const StripEdge low = channel.edges[i];
    const StripEdge high = channel.edges[i + 1];
    const bool head_on = meeting.edges.count() == 2 && low.role == Role::shock &&
                         high.role == Role::shock && low.family > high.family;
    if (!(head_on && is_hinted(channel, i, 1)) && interactions_.in_open(channel, meeting)) {
      return;
    }
    if (head_on) {
      ask_for_stem(channel, i, 1);
    } else if (low.family == high.family && low.role == Role::shock && high.role == Role::shock) {
      merge_past_detachment(channel, meeting, low.family);
    } else {
      at_.give_up(meeting.x, "two fronts meet too hard for weak shocks");
    }
  }

  // The merged shock leaves a triple point with subsonic gas behind it. Further past detachment it
  // moves ahead, into Edney's fifth type, whose jet mostly oscillates.
  void merge_past_detachment(Channel<E>& channel, Meeting& meeting, int family) {
    constexpr double most_excess = 0.1;  // in radians
    const auto [pressure, excess] =
        waves().overturned(channel.touching(meeting.edges.begin, -1),
                           channel.touching(meeting.edges.end - 1, 1), family);
    if (excess > most_excess) {
      at_.give_up(
          meeting.x,
          message(
              "two shocks meet, and turn the gas by ", std::round(excess * 180 / std::numbers::pi),
              " degrees more than one can. That is Edney's fifth type, for which the fit finds no "
              "steady flow; lower the second angle, or use advance()"));
    }
    if (follows_mach_lines_) {
      at_.halt = Halt::transonic;
      return;
    }
    meeting.node.kind = JunctionKind::triple_point;
    interactions_.in_open(channel, meeting, pressure);
  }

  void branch_shocks(Channel<E>& channel) {
    for (const Stem& stem : at_.stems) {
      for (int i = 0; i < channel.edges.count() && !at_.halt && at_.x() >= stem.x - passage_.tiny;
           ++i) {
        if (channel.edges[i].track == stem.track &&
            !interactions_.branch(channel, stem.side > 0 ? i : i - 1, at_.x())) {
          at_.halt = Halt::too_weak;
        }
      }
    }
  }

  // Notes that the strip which has just closed, above or below a shock, needs a stem.
  void ask_for_stem(Channel<E>& channel, int edge, int side) {
    at_.stems.push_back(
        {channel.edges[edge].track, side, first_branching(channel, edge, side), at_.x()});
    at_.halt = Halt::needs_stem;
  }

  // The least x at which that strip had the edges that it has now.
  double first_branching(Channel<E>& channel, int edge, int side) {
    double first = channel.beside(edge, side).birth;
    for (const int i : {edge, edge + side}) {
      const int track = channel.edges[i].track;
      first = track != none ? std::max(first, at_.diagram.tracks[track].points[0][0]) : first;
    }
    return first;
  }

  bool is_hinted(Channel<E>& channel, int edge, int side) {
    const double first = first_branching(channel, edge, side);
    return stem_hint_ && at_.stems.empty() && *stem_hint_ > first &&
           *stem_hint_ < at_.x() + (at_.x() - first) / 4;
  }

  // A hollow wall's Mach lines cross, and the one that does so first leads into a shock.
  void seed_shock(Channel<E>& channel, int side) {
    constexpr double past = 0.01;  // of the way there, by which the crossing must have receded
    const int i = side > 0 ? 0 : channel.edges.count() - 1;
    StripEdge& wall = channel.edges[i];
    if (!wall.wall || at_.guided() || at_.halt || channel.beside(i, side).duct) {
      return;
    }
    const double reach = focal_distance(*wall.boundary, at_.x(), channel.touching(i, side));
    if (!(reach < 10 * passage_.length())) {
      wall.focus = HUGE_VAL;
    } else if (wall.focus > -HUGE_VAL && wall.focus < passage_.box.upper[0] &&
               at_.x() + (1 - past) * reach > wall.focus) {
      wall.focus = -HUGE_VAL;
      Meeting meeting{{i, i + 1}, {at_.x(), wall.y}, {JunctionKind::corner, {}, true}};
      interactions_.on_wall(channel, meeting, side, {.heir = StripEdge{.role = Role::shock}});
    } else {
      wall.focus = std::min(wall.focus, at_.x() + reach);
    }
  }

  const Passage<E>& passage_;
  std::optional<double> stem_hint_;
  bool follows_mach_lines_;
  SweepSection<E> at_;
  Interactions<E> interactions_;
};

}  // namespace XDGFIT_DETAIL
