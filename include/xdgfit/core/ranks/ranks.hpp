// The ranks of a run: sums over them, and how they all learn of a failure on one.
//
// A rank that has failed must not leave the others waiting for its part of a sum. So each call that
// needs all ranks begins with a roll call, and a rank that catches an exception answers that
// instead. The others then throw a copy, and all unwind to the same handler.
#pragma once

#include <algorithm>
#include <exception>
#include <functional>
#include <type_traits>

#include "xdgfit/core/access.hpp"
#include "xdgfit/core/ranks/messenger.hpp"
#include "xdgfit/core/status.hpp"
#include "xdgfit/core/vector.hpp"

namespace XDGFIT_DETAIL {

/// By default one process, for which nothing here does anything.
class Ranks {
 public:
  Ranks() = default;
  explicit Ranks(std::shared_ptr<const Messenger> messenger) : messenger_(std::move(messenger)) {}

  /// Whether messages are passed, even if only to this one rank.
  explicit operator bool() const { return messenger_ != nullptr; }
  friend bool operator==(const Ranks& a, const Ranks& b) {
    return a && b ? a.messenger_->has_ranks_of(*b.messenger_) : !a && !b;
  }

  [[nodiscard]] int rank() const { return messenger_ ? messenger_->rank() : 0; }
  [[nodiscard]] int size() const { return messenger_ ? messenger_->size() : 1; }
  /// The first rank counts what all of them hold alike.
  [[nodiscard]] bool is_first() const { return rank() == 0; }

  /// The roll call. Throws what another rank has caught.
  void check() const {
    if (std::exception_ptr thrown; messenger_ && roll_call(thrown) > 0) {
      std::rethrow_exception(thrown);
    }
  }

  /// For one call that needs all ranks.
  [[nodiscard]] const Messenger& checked() const {
    check();
    return *messenger_;
  }

  /// If the work throws on any rank, it does so on all. Call `check` before a `try` round this:
  /// else one rank may catch there what another has thrown before that `try`.
  void alike(const std::function<void()>& work) const {
    if (!messenger_) {
      return work();
    }
    check();
    try {
      work();
      check();
    } catch (...) {
      std::exception_ptr thrown = std::current_exception();
      while (roll_call(thrown) < size()) {  // answer roll calls until every rank has thrown
      }
      std::rethrow_exception(thrown);
    }
  }

  /// The same for work that has a result.
  template <std::invocable Work>
  [[nodiscard]] auto result_of(const Work& work) const {
    std::optional<std::invoke_result_t<Work>> result;
    alike([&] { result.emplace(work()); });
    return std::move(result).value();
  }

  void add_up(std::span<double> values) const {
    if (messenger_) {
      checked().reduce(Reduction::sum, values);
    }
  }

  void add_up(std::span<float> values) const {
    if (messenger_) {
      std::vector<double> wide(values.begin(), values.end());
      add_up(wide);
      std::ranges::transform(wide, values.begin(), [](double x) { return static_cast<float>(x); });
    }
  }

  [[nodiscard]] double sum(double value) const {
    add_up({&value, 1});
    return value;
  }

  template <int N>
  [[nodiscard]] Vector<double, N> sum(Vector<double, N> values) const {
    add_up({&values[0], N});
    return values;
  }

  [[nodiscard]] double greatest(double value) const {
    if (messenger_) {
      checked().reduce(Reduction::greatest, {&value, 1});
    }
    return value;
  }

  [[nodiscard]] bool any(bool holds) const { return greatest(holds ? 1 : 0) > 0; }

  /// The items of all ranks, in their order; with `to_all` false, on the first alone. Items
  /// hold no pointers.
  template <std::default_initializable Item>
    requires std::is_trivially_destructible_v<Item>
  [[nodiscard]] List<Item> joined(List<Item> items, bool to_all = true) const {
    if (messenger_) {
      const void* const own = items.data();
      const std::string bytes =
          checked().gather({static_cast<const char*>(own), items.size() * sizeof(Item)}, to_all);
      items.resize(static_cast<Offset>(bytes.size() / sizeof(Item)));
      void* const all = items.data();
      std::ranges::copy(bytes, static_cast<char*>(all));
    }
    return items;
  }

  /// The fault of the first rank that has one.
  [[nodiscard]] Fault first(const Fault& own) const {
    check();
    return failure_in([&] { alike([&] { fail_on(own); }); });
  }

 private:
  enum class Kind : char { failure = 'A', users_own, interruption, input, memory, other };

  // Its kind, its status and its words, and a zero.
  static std::string encoded(const std::exception_ptr& thrown) {
    const auto text = [](Kind kind, const char* words, Status status = Status::not_converged) {
      return std::string{static_cast<char>(kind), static_cast<char>(status)} + words + '\0';
    };
    try {
      std::rethrow_exception(thrown);
    } catch (const Failure& own) {
      return text(own.is_users_own() ? Kind::users_own : Kind::failure, own.what(), own.status());
    } catch (const Interruption& own) {
      return text(Kind::interruption, own.cause.what(), own.cause.status());
    } catch (const InputError& own) {
      return text(Kind::input, own.what());
    } catch (const std::bad_alloc&) {
      return text(Kind::memory, "");
    } catch (const std::exception& own) {
      return text(Kind::other, own.what());
    } catch (...) {
      return text(Kind::other, "another rank has thrown an exception");
    }
  }

  static std::exception_ptr decoded(const std::string& text) {
    const auto kind = static_cast<Kind>(text[0]);
    const Failure failure(static_cast<Status>(text[1]), &text[2], kind == Kind::users_own);
    switch (kind) {
      case Kind::interruption:
        return std::make_exception_ptr(Interruption{failure});
      case Kind::input:
        return std::make_exception_ptr(InputError(failure.what()));
      case Kind::memory:
        return std::make_exception_ptr(std::bad_alloc());
      case Kind::other:
        return std::make_exception_ptr(std::runtime_error(failure.what()));
      default:
        return std::make_exception_ptr(failure);
    }
  }

  // Returns how many ranks have an exception, and gives all that of the first.
  int roll_call(std::exception_ptr& thrown) const {
    double count = thrown ? 1 : 0;
    messenger_->reduce(Reduction::sum, {&count, 1});
    if (count > 0) {
      const std::string own = thrown ? encoded(thrown) : "";
      const std::string all = messenger_->gather(own, true);
      // The first keeps its own, and so its type.
      thrown = thrown && all.starts_with(own) ? thrown : decoded(all);
    }
    if (count == 0 || count == size()) {
      messenger_->tidy();
    }
    return static_cast<int>(count);
  }

  std::shared_ptr<const Messenger> messenger_;
};

/// As in status.hpp, and the same on all ranks.
inline Fault failure_in(const Ranks& ranks, const std::function<void()>& work) {
  ranks.check();
  return failure_in([&] { ranks.alike(work); });
}

inline Fault fault_of(const Ranks& ranks, const std::function<void()>& work) {
  ranks.check();
  return fault_of([&] { ranks.alike(work); });
}

/// The words of the InputError that some work throws on any rank, if it does.
inline std::optional<std::string> refusal_in(const Ranks& ranks,
                                             const std::function<void()>& work) {
  ranks.check();
  try {
    ranks.alike(work);
    return std::nullopt;
  } catch (const InputError& error) {
    return error.what();
  }
}

}  // namespace XDGFIT_DETAIL

namespace xdgfit {

/// The processes that share a 3D run. By default there is only this one; `on_petsc` in petsc.hpp
/// gives those of an MPI communicator.
class Communicator {
 public:
  /// This process alone.
  Communicator() = default;

  /// Runs your own code on all ranks. If it throws on one, it throws on all, and none is left
  /// waiting in a call of the library. The copies are an InputError or a `std::runtime_error`.
  void alike(const std::function<void()>& work) const { data_.alike(work); }

 private:
  friend struct detail::Access;

  explicit Communicator(detail::Ranks ranks) : data_(std::move(ranks)) {}

  detail::Ranks data_;
};

}  // namespace xdgfit
