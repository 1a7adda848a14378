// The system of a steady fit at one flow, behind functions of plain vectors.
#pragma once

#include <concepts>
#include <cstddef>
#include <functional>
#include <memory>
#include <optional>

#include "xdgfit/open/frozen.hpp"

namespace XDGFIT_DETAIL {

template <class M>
concept SparseMatrix =
    requires(M matrix, const Triplet* entry) { matrix.setFromTriplets(entry, entry); };

/// A linearisation, without the types of its equations.
struct Operator {
  std::size_t size = 0;
  std::function<List<double>(const List<double>&, Form)> apply;
  std::function<std::optional<List<double>>(const List<double>&, Form)> solve;
  std::function<List<Triplet>()> entries;
};

/// A system, without the types of its policies.
template <Equations E>
struct OpenSystem {
  List<double> unknowns;
  std::size_t n_flow = 0;
  std::function<List<double>(const List<double>&)> residual;
  std::function<Solution<E>(const List<double>&)> solution;
  std::function<Operator()> linearise;
};

template <Equations E>
OpenSystem<E> open_system(const Request<E>& request, const Solution<E>& solution) {
  require(!ranks_of(request.options),
          "the discrete system is that of one process; leave out the communicator");
  const auto frozen = freeze(request, solution);
  OpenSystem<E> open{frozen->at.u, frozen->at.u.size(), {}, {}, {}};
  open.unknowns.resize(frozen->at.u.count() +
                       frozen->system().shapes_of(frozen->at.mesh()).count());
  open.residual = [frozen](const List<double>& unknowns) {
    return refusing_failure(
        {}, [&] { return frozen->system().evaluate(frozen->moved_to(unknowns)).r; });
  };
  open.solution = [frozen](const List<double>& unknowns) {
    return refusing_failure({}, [&] {
      const Model<E>& model = frozen->setup.model;
      const Iterate<E::dimension> moved = frozen->moved_to(unknowns);
      frozen->system().evaluate(moved);
      const auto space = adopted(model, moved, moved.mesh().domain).space;
      return solution_of(
          model,
          Iterate<E::dimension>{space, transfer<E::n_variables>(*moved.space, moved.u, *space)},
          model.time);
    });
  };
  open.linearise = [frozen] {
    const auto own = refusing_failure({}, [&] { return std::make_shared<Factored<E>>(frozen); });
    const auto apply = [own](const List<double>& x, Form form) {
      List<double> y(x.count());
      own->matrix().multiply(x.data(), y.data(), form);
      return y;
    };
    return Operator{static_cast<std::size_t>(own->matrix().size()), apply,
                    [own](const List<double>& b, Form form) { return own->solve(b, form); },
                    [own] { return own->entries(); }};
  };
  return open;
}

}  // namespace XDGFIT_DETAIL
