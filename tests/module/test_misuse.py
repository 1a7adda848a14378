"""What goes wrong reaches the user as an exception."""
import gc
import math
import pickle
import signal
import subprocess
import sys

import numpy
import pytest

import xdgfit

BALL = xdgfit.sphere()
STILL = xdgfit.State(1, 0, 1)


def tube(**keywords):
    usual = {"left": STILL, "right": STILL, "initial": STILL}
    return xdgfit.on_grid((0, 1, 8), **(usual | keywords))


@pytest.mark.parametrize("call, words", [
    (lambda: xdgfit.sphere(-1), "-1"),
    (lambda: xdgfit.sphere("one"), "radius is 'one'"),
    (lambda: xdgfit.contour([[0, 0, 0]]), r"shape \(1, 3\)"),
    (lambda: xdgfit.contour([[0, 0], [1, math.nan], [1, 1]]), "nan"),
    (lambda: xdgfit.read_body("missing.csv"), "missing.csv"),
    (lambda: xdgfit.group([]), "group"),
    (lambda: xdgfit.fit(BALL), "give mach"),
    (lambda: xdgfit.fit(None, mach=3), "body is None"),
    (lambda: xdgfit.fit(BALL, mach=math.nan), "nan"),
    (lambda: xdgfit.fit(BALL, mach=3, accuracy=2), "accuracy is 2"),
    (lambda: xdgfit.fit(BALL, mach=3, degree=9), "degree is 9"),
    (lambda: xdgfit.fit(BALL, mach=3, threads=10 ** 12), "threads"),
    (lambda: xdgfit.fit(BALL, mach=3, temperature=0), "temperature is 0"),
    (lambda: xdgfit.fit(BALL, mach=3, gas="equilibrum"), "did you mean 'equilibrium'"),
    (lambda: xdgfit.fit(BALL, mach=3, gas="frozen"), "pressure in Pa"),
    (lambda: xdgfit.fit(BALL, mach=3, wall_temperature=300), "inviscid"),
    (lambda: xdgfit.fit(BALL, mach=3, outputs=["dreg"]), "no output 'dreg'"),
    (lambda: xdgfit.fit(BALL, mach=3, outputs=["pressure"]), "0 coordinates"),
    (lambda: xdgfit.fit(BALL, mach=3, start=xdgfit.advance(tube(), 0.01)), "dimension"),
    (lambda: xdgfit.fit(BALL, mach=3, incidence=5, gas="reacting", pressure=100), "3D"),
    (lambda: xdgfit.fit(tube(), mach=3), "mach cannot change"),
    (lambda: xdgfit.advance(tube(initial=lambda x: (1, 0)), 1), "a state is"),
    (lambda: xdgfit.advance(tube(initial=lambda x: (1, 0, math.nan)), 1), "nan"),
    (lambda: xdgfit.advance(tube(area=lambda x: None), 1), "area is None"),
    (lambda: xdgfit.advance(tube(left=xdgfit.split(STILL, 0, STILL)), 1), "split in 1D"),
    (lambda: xdgfit.advance(xdgfit.body_in_stream(BALL, mach=3, incidence=5), 1), "use fit"),
    (lambda: xdgfit.sharpen([0, 1], [1], [0, 0], [1, 1]), "density has the shape"),
    (lambda: xdgfit.body_in_stream(BALL, mach=3, reference_area=-1), "reference_area is -1"),
    (lambda: xdgfit.body_in_stream(BALL, mach=3, moment_centre=[0, math.nan]), "moment_centre"),
    (lambda: xdgfit.body_in_stream(BALL, mach=3, reynolds=1e4, catalytic=True), "give reacting"),
    (lambda: xdgfit.fit(BALL, mach=3, outputs=[("drag", [0, 0])]), "has no place"),
    (lambda: xdgfit.on_grid([0, 1, 50]), "a tuple for cells"),
    (lambda: xdgfit.advance(tube(left=xdgfit.wall), 1), "call that function"),
    (lambda: xdgfit.sensitivities(
        xdgfit.fit(BALL, mach=3),
        lambda p: xdgfit.body_in_stream(BALL, mach=3, reference_area=p[0]),
        [1]), "keep them fixed"),
    (lambda: xdgfit.load_checkpoint(__file__), "checkpoint")])
def test_bad_input(call, words):
    with pytest.raises(ValueError, match=words):
        call()


def test_a_failed_solve_carries_its_flow():
    with pytest.raises(xdgfit.SolveError, match="accuracy_not_met") as caught:
        xdgfit.fit(BALL, mach=8, accuracy=1e-9, hold_grid=True)
    assert pickle.loads(pickle.dumps(caught.value)).flow.drag == pytest.approx(0.8773, abs=1e-2)


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("calls", [0, 300, 3000])
def test_a_users_exception_passes_through_the_solver(calls, threads):
    counted = iter(range(calls))

    def stream(_x, _y):
        return (1.4, 4, 1) if next(counted, None) is not None else 1 / 0

    with pytest.raises(ZeroDivisionError):
        xdgfit.fit(xdgfit.on_grid((-2, 0, 10), (0, 4, 20), upstream=stream,
                                  right=xdgfit.supersonic_outflow(), bottom=xdgfit.wall(),
                                  body=xdgfit.cylinder()), threads=threads)


def test_ctrl_c_stops_a_run():
    def interrupting(x):
        signal.setitimer(signal.ITIMER_REAL, 0.2)
        return xdgfit.State(1 + 0.1 * math.sin(2 * math.pi * x), 1, 1)

    before = signal.signal(signal.SIGALRM, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        xdgfit.advance(tube(left=xdgfit.periodic(), right=xdgfit.periodic(), initial=interrupting),
                       1e5, max_seconds=60)
    signal.signal(signal.SIGALRM, before)


def test_progress(capsys):
    steps = []
    xdgfit.fit(BALL, mach=3, progress=steps.append)
    assert steps[0].number == 1 and not capsys.readouterr().err
    xdgfit.fit(BALL, mach=3, progress=True)
    assert "step 1: degree 0" in capsys.readouterr().err


def test_arrays_outlive_their_flow():
    flow = xdgfit.fit(BALL, mach=3)
    with pytest.raises(ValueError, match="2 coordinates"):
        flow.sample(numpy.zeros((4, 3)))
    with pytest.raises(ValueError, match="no quantity 'Mach'"):
        flow.sample([0, 0], "Mach")
    pressure = flow.wall()["pressure"]
    kept = pressure.copy()
    del flow
    gc.collect()
    xdgfit.fit(BALL, mach=5)
    assert (pressure == kept).all()


def test_the_interpreter_exits_while_a_daemon_solves():
    subprocess.run([sys.executable, "-Bc", """if True:
        import threading, xdgfit
        begun = threading.Event()
        threading.Thread(daemon=True, target=lambda: xdgfit.fit(
            xdgfit.sphere(), mach=8, reynolds=1e5, progress=lambda _: begun.set())).start()
        begun.wait()"""], check=True)


def test_the_interpreter_exits_while_a_daemon_is_stuck():
    subprocess.run([sys.executable, "-Bc", """if True:
        import threading, xdgfit
        begun = threading.Event()
        threading.Thread(daemon=True, target=lambda: xdgfit.fit(
            xdgfit.sphere(), mach=8, progress=lambda _: begun.set() or threading.Event().wait())
        ).start()
        begun.wait()"""], check=True, timeout=60)


def test_an_array_need_not_be_aligned():
    places = numpy.frombuffer(bytes(4) + numpy.array([0.1, 0.9]).tobytes(), offset=4)
    flow = xdgfit.advance(tube(), 0.01)
    assert (flow.sample(places)["density"] == flow.sample([0.1, 0.9])["density"]).all()


def test_a_function_may_give_numpys_numbers():
    problem = tube(initial=lambda x: (numpy.where(x < 0.5, 2, 1), numpy.array(0.0), 1))
    assert xdgfit.advance(problem, 0.01).sample([0.4])["density"] == pytest.approx(2)
