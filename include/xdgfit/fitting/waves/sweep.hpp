// One sweep downstream through a supersonic flow, which follows every front from where it begins.
#pragma once

#include <algorithm>
#include <optional>

#include "xdgfit/fitting/waves/encounters.hpp"
#include "xdgfit/fitting/waves/sweep_section.hpp"

namespace XDGFIT_DETAIL {

template <PlaneGas E>
class Sweep {
  using Gas = Stream<E>;
  // More fronts than this cost more than the cells that they save.
  static constexpr int most_tracks = 300;

 public:
  /// A reflection whose incident shock passes x = `stem_hint` is a Mach reflection if it can be.
  Sweep(const Course<E>& course, const WaveSelection& selection, List<Stem> known,
        std::optional<double> stem_hint)
      : course_(course),
        stem_hint_(stem_hint),
        at_(course, std::move(known)),
        encounters_(at_.stepper, at_.chart, course.bearing, selection, !course.model.upstream) {}

  [[nodiscard]] Chart<E>& chart() { return at_.chart; }
  [[nodiscard]] const List<Stem>& stems() const { return at_.stems; }

  /// Fails where the flow does something that it cannot follow.
  Halt run(bool to_throat) {
    at_.to_throat = to_throat;
    at_.open_channels();
    for (Channel<E>& channel : at_.channels) {
      if (course_.solved == nullptr) {
        open_inflow(channel);
      }
    }
    while (at_.x() < course_.box.upper[0] - 10 * course_.tiny && !at_.halt) {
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
      if (at_.chart.tracks.count() > most_tracks) {
        fail(Status::not_converged, "the flow has over ", most_tracks, " fronts");
      }
      if (!at_.halt) {
        at_.step(at_.next_step());
      }
    }
    return at_.halt.value_or(Halt::done);
  }

 private:
  [[nodiscard]] const SteadyWaves<E>& waves() const { return at_.stepper.waves(); }
  [[nodiscard]] bool has_ended(const Lane& lane) const {
    return lane.rail->to()[0] <= at_.x() + course_.tiny;
  }

  void open_inflow(Channel<E>& channel) {
    const List<double> jumps = course_.inflow_jumps(channel.lanes[0].y, channel.lanes[1].y);
    for (const double y : jumps) {
      channel.lanes.insert(channel.lanes.end() - 1, {.role = Role::contact, .y = y});
      channel.strips.push_back({at_.chart.add_region(none), {}, at_.x()});
    }
    for (int i = 0; i < channel.strips.count(); ++i) {
      at_.read_gas(channel, i, upstream_region);
    }
    for (int i = jumps.count(); i > 0; --i) {
      Meeting meeting{{i, i + 1}, {at_.x(), jumps[i - 1]}};
      channel.lanes[i].family = 2;  // none: nothing inherits from it
      if (!encounters_.in_open(channel, meeting)) {
        at_.give_up(meeting.x, "the streams that come in collide too hard for weak shocks");
      }
    }
    for (const int side : {1, -1}) {
      const Rail& rail = *(side > 0 ? channel.lanes.front() : channel.lanes.back()).rail;
      Meeting meeting = meeting_at(channel, side, rail.from());
      const bool turns = std::abs(rail.angle(at_.x()) -
                                  channel.touching(meeting.lanes.begin, side).angle) > least_turn;
      enter_rail(channel, meeting, rail, turns ? Joint::corner : Joint::smooth);
    }
  }

  [[nodiscard]] bool is_closed(const Channel<E>& channel, int i) const {
    return channel.width(i) < 10 * course_.tiny &&
           channel.lanes[i + 1].slope < channel.lanes[i].slope && channel.strips[i].birth < at_.x();
  }

  // The rail on one side of a channel, with the fronts that have just reached it.
  [[nodiscard]] Meeting meeting_at(const Channel<E>& channel, int side, const Point<2>& x) const {
    const int last = channel.strips.count() - 1;
    int n = 0;
    while (n < last && is_closed(channel, side > 0 ? n : last - n)) {
      ++n;
    }
    return {side > 0 ? Range{0, n + 1} : Range{last + 1 - n, last + 2}, x};
  }

  // The conical shock at a tip on the axis.
  [[nodiscard]] std::optional<SteadyWave<E>> cone_shock(const Rail& rail, const Gas& ahead) const {
    if (!course_.model.section.axisymmetric || rail.side ||
        course_.bearing.global(rail.from())[1] > course_.tiny) {
      return std::nullopt;
    }
    const AttachedShocks cones = attached_shocks(course_.model.equations, ahead.u, true);
    const double turn = rail.fluid * (rail.angle(at_.x()) - ahead.angle);
    return turn < cones.limit() ? std::optional(waves().shock(ahead, rail.fluid, cones.angle(turn)))
                                : std::nullopt;
  }

  // Whether a wall leaves the direction of the stream beside it anywhere.
  [[nodiscard]] bool deflects(const Rail& rail) const {
    constexpr double parallel = 1e-7;  // in radians; a traced level set is that exact
    for (const double t : {0.0, 0.3, 0.7, 1.0}) {
      const Point<2> x = rail.shape.at(t);
      if (std::abs(rail.angle(x[0]) - waves().read(course_.gas_at(x)).angle) > parallel) {
        return true;
      }
    }
    return false;
  }

  // Puts a channel's side on a rail that begins here, and starts the waves that this makes.
  void enter_rail(Channel<E>& channel, Meeting& meeting, const Rail& rail, Joint joint) {
    const int side = rail.fluid;
    const int i = side > 0 ? 0 : channel.lanes.count() - 1;
    meeting.node.on_body = !rail.side || !channel.lanes[i].rail->side;
    // Behind a corner or a jump in curvature, a hollow wall's shock forms on the front from there.
    const double focus = joint == Joint::smooth ? channel.lanes[i].focus : -HUGE_VAL;
    channel.lanes[i] = at_.lane_on(rail);
    channel.lanes[i].focus = focus;
    if (!channel.lanes[i].wall) {
      return enter_side(channel, meeting, rail);
    }
    const Strip<E>& strip = channel.beside(i, side);
    Claim claim{.needed =
                    course_.model.upstream && strip.region == upstream_region && deflects(rail)};
    if (joint != Joint::smooth && joint != Joint::corner) {
      const Role kink = joint == Joint::bends_out ? Role::ray : Role::late_ray;
      // The Mach line ahead of a compression is where its shock will form.
      claim.heir = {.role = joint == Joint::bends_in ? Role::shock : kink, .passages = -1};
    }
    const bool unswept =
        at_.guided() && (joint == Joint::corner || !is_swept(channel.touching(i, side)));
    const bool quiet = joint == Joint::smooth || strip.duct || unswept;
    if (quiet && !claim.needed && meeting.lanes.count() == 1) {
      return;
    }
    if (at_.guided()) {  // the solved gas is not quite along the wall
      Gas& gas = channel.touching(i, side);
      gas = waves().at(gas, gas.pressure, rail.angle(at_.x()));
    }
    if (!encounters_.on_wall(channel, meeting, side, claim,
                             cone_shock(rail, channel.touching(i, side)))) {
      at_.give_up(meeting.x, "the wall turns the flow more than an attached shock or a fan can");
    }
  }

  void enter_side(Channel<E>& channel, Meeting& meeting, const Rail& rail) {
    const BoxSide side = rail.side.value_or(BoxSide{});
    const auto outside = course_.outside(side, rail.from() + Point<2>{course_.tiny, 0});
    if (!outside || course_.model.boundary(side).kind == BoundaryKind::upstream || at_.guided()) {
      return encounters_.let_out(channel, meeting, rail.fluid);
    }
    if (!encounters_.from_outside(channel, meeting, rail.fluid, waves().read(*outside))) {
      at_.give_up(meeting.x, "the boundary's given state meets the flow too hard for weak shocks");
    }
  }

  // Moves a channel's sides on to their next rails.
  void pass_ends(int c) {
    for (const int side : {1, -1}) {
      Channel<E>& channel = at_.channels[c];
      const Lane lane = side > 0 ? channel.lanes.front() : channel.lanes.back();
      if (!has_ended(lane)) {
        continue;
      }
      if (const Rail* next = course_.after(*lane.rail)) {
        Meeting meeting = meeting_at(channel, side, next->side ? lane.rail->to() : next->from());
        enter_rail(channel, meeting, *next, joint_between(*lane.rail, *next, course_.model.length));
      } else if (side < 0 && c + 1 < at_.channels.count() &&
                 has_ended(at_.channels[c + 1].lanes[0]) &&
                 at_.channels[c + 1].lanes[0].y < lane.y + 10 * course_.tiny) {
        join_channels(c);
        return pass_ends(c);
      } else {
        at_.give_up(lane.rail->to(), "the wall has a step or a base");
      }
    }
  }

  void join_channels(int c) {
    Channel<E>& channel = at_.channels[c];
    const Channel<E>& upper = at_.channels[c + 1];
    const Meeting below = meeting_at(channel, -1, channel.lanes.back().rail->to());
    const int n_above = meeting_at(upper, 1, below.x).lanes.count();
    Meeting meeting{{below.lanes.begin, below.lanes.end + n_above - 1},
                    below.x,
                    {JunctionKind::trailing_edge, {}, true}};
    channel.lanes.insert(channel.lanes.end(), upper.lanes.begin() + 1, upper.lanes.end());
    channel.strips.insert(channel.strips.end(), upper.strips.begin(), upper.strips.end());
    at_.channels.erase(at_.channels.begin() + c + 1);
    if (!encounters_.in_open(at_.channels[c], meeting)) {
      at_.give_up(meeting.x, "the flows behind the trailing edge collide too hard for weak shocks");
    }
  }

  // Of the rails that begin here, those that continue none come in pairs.
  void enter_tips() {
    const List<Rail>& rails = course_.rails;
    const auto is_new = [&](const Rail& rail) {
      return std::none_of(at_.channels.begin(), at_.channels.end(), [&](const Channel<E>& channel) {
        return channel.lanes.front().rail == &rail || channel.lanes.back().rail == &rail;
      });
    };
    const auto begins = [&](int i) {
      return i < rails.count() && rails[i].from()[0] <= at_.x() + course_.tiny;
    };
    for (; begins(at_.next_rail); ++at_.next_rail) {
      const Rail& rail = rails[at_.next_rail];
      if (!is_new(rail)) {
        continue;
      }
      int other = at_.next_rail + 1;
      while (begins(other) && norm(rails[other].from() - rail.from()) > 10 * course_.tiny) {
        ++other;
      }
      if (!begins(other) || at_.guided()) {
        at_.give_up(rail.from(), "the body has no sharp tip");
      }
      split_channel(rail.fluid < 0 ? rail : rails[other], rail.fluid < 0 ? rails[other] : rail);
    }
  }

  void split_channel(const Rail& under, const Rail& over) {
    const Point<2>& tip = over.from();
    for (int c = 0; c < at_.channels.count(); ++c) {
      for (int i = 0; i < at_.channels[c].strips.count(); ++i) {
        const double share = (tip[1] - at_.channels[c].lanes[i].y) / at_.channels[c].width(i);
        if (share > 0 && share < 1) {
          at_.channels.insert(at_.channels.begin() + c, Channel<E>(at_.channels[c]));
          at_.stepper.keep_part(at_.channels[c], i, share, at_.lane_on(under));
          at_.stepper.keep_part(at_.channels[c + 1], i, share, at_.lane_on(over));
          Meeting meeting{meeting_at(at_.channels[c], -1, tip).lanes, tip, {JunctionKind::tip}};
          enter_rail(at_.channels[c], meeting, under, Joint::corner);
          meeting.lanes = {0, 1};
          return enter_rail(at_.channels[c + 1], meeting, over, Joint::corner);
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
      const Lane& low = channel.lanes[i];
      const Lane& high = channel.lanes[end];
      Meeting meeting{{i, end + 1},
                      {at_.x(), high.rail != nullptr ? high.y : low.y},
                      {low.family == high.family ? JunctionKind::merging : JunctionKind::crossing}};
      if (low.rail != nullptr && high.rail != nullptr) {
        at_.give_up(meeting.x, "the channel closes");
      } else if (low.rail != nullptr || high.rail != nullptr) {
        reach_rail(channel, meeting, low.rail != nullptr ? 1 : -1);
      } else {
        meet_in_open(channel, meeting);
      }
      i = -1;
    }
  }

  void reach_rail(Channel<E>& channel, Meeting& meeting, int side) {
    const Lane rail = side > 0 ? channel.lanes.front() : channel.lanes.back();
    if (!rail.wall) {
      return encounters_.let_out(channel, meeting, side);
    }
    meeting.node = {JunctionKind::reflection, {}, !rail.rail->side, rail.rail->side};
    const int i = side > 0 ? 1 : channel.lanes.count() - 2;
    const bool is_shock = channel.lanes[i].role == Role::shock;
    const bool on_axis =
        course_.model.section.axisymmetric && course_.bearing.global(meeting.x)[1] < course_.tiny;
    if (!(is_shock && (on_axis || is_hinted(channel, i, -side))) &&
        encounters_.on_wall(channel, meeting, side)) {
      return;
    }
    if (!is_shock) {
      at_.give_up(meeting.x, "the flow parts from the wall");
    }
    ask_for_stem(channel, i, -side);
  }

  void meet_in_open(Channel<E>& channel, Meeting& meeting) {
    const int i = meeting.lanes.begin;
    const Lane low = channel.lanes[i];
    const Lane high = channel.lanes[i + 1];
    const bool head_on = meeting.lanes.count() == 2 && low.role == Role::shock &&
                         high.role == Role::shock && low.family > high.family;
    if (!(head_on && is_hinted(channel, i, 1)) && encounters_.in_open(channel, meeting)) {
      return;
    }
    if (!head_on) {
      at_.give_up(meeting.x, "two fronts meet too hard for weak shocks");
    }
    ask_for_stem(channel, i, 1);
  }

  void branch_shocks(Channel<E>& channel) {
    for (const Stem& stem : at_.stems) {
      for (int i = 0; i < channel.lanes.count() && !at_.halt && at_.x() >= stem.x - course_.tiny;
           ++i) {
        if (channel.lanes[i].track == stem.track &&
            !encounters_.branch(channel, stem.side > 0 ? i : i - 1, at_.x())) {
          at_.halt = Halt::too_weak;
        }
      }
    }
  }

  // Notes that the strip which has just closed, above or below a shock, needs a stem.
  void ask_for_stem(Channel<E>& channel, int lane, int side) {
    at_.stems.push_back(
        {channel.lanes[lane].track, side, first_branching(channel, lane, side), at_.x()});
    at_.halt = Halt::needs_stem;
  }

  // The least x at which that strip had the lanes that it has now.
  double first_branching(Channel<E>& channel, int lane, int side) {
    double first = channel.beside(lane, side).birth;
    for (const int i : {lane, lane + side}) {
      const int track = channel.lanes[i].track;
      first = track != none ? std::max(first, at_.chart.tracks[track].points[0][0]) : first;
    }
    return first;
  }

  bool is_hinted(Channel<E>& channel, int lane, int side) {
    const double first = first_branching(channel, lane, side);
    return stem_hint_ && at_.stems.empty() && *stem_hint_ > first &&
           *stem_hint_ < at_.x() + (at_.x() - first) / 4;
  }

  // A hollow wall's Mach lines cross, and the one that does so first leads into a shock.
  void seed_shock(Channel<E>& channel, int side) {
    constexpr double past = 0.01;  // of the way there, by which the crossing must have receded
    const int i = side > 0 ? 0 : channel.lanes.count() - 1;
    Lane& wall = channel.lanes[i];
    if (!wall.wall || at_.guided() || at_.halt || channel.beside(i, side).duct) {
      return;
    }
    const double reach = focal_distance(*wall.rail, at_.x(), channel.touching(i, side));
    if (!(reach < 10 * course_.length())) {
      wall.focus = HUGE_VAL;
    } else if (wall.focus > -HUGE_VAL && wall.focus < course_.box.upper[0] &&
               at_.x() + (1 - past) * reach > wall.focus) {
      wall.focus = -HUGE_VAL;
      Meeting meeting{{i, i + 1}, {at_.x(), wall.y}, {JunctionKind::corner, {}, true}};
      encounters_.on_wall(channel, meeting, side,
                          {.heir = Lane{.role = Role::shock, .passages = -1}});
    } else {
      wall.focus = std::min(wall.focus, at_.x() + reach);
    }
  }

  const Course<E>& course_;
  std::optional<double> stem_hint_;
  SweepSection<E> at_;
  Encounters<E> encounters_;
};

}  // namespace XDGFIT_DETAIL
