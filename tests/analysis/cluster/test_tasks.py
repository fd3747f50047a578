"""Against a real cluster of worker processes on the loopback address."""

import gc
import os
import socket
import sys
import time
from concurrent.futures import Future

import case_oracle
import commands
import large
import numpy as np
import oracle
import psutil
import pytest
import strategies
from distributed import Client, LocalCluster
from hypothesis import given, settings

import polystate as ps
from polystate.analysis.cases.areas import group as areas
from polystate.analysis.cluster import tasks as cluster
from polystate.analysis.cluster.tasks import evaluate_on
from polystate.analysis.solve import solve
from polystate.engine.budget import start
from polystate.engine.compiled import Compiled
from polystate.system.loading import example_path, load

pytestmark = pytest.mark.process


def local_cluster(workers):
    return LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        silence_logs=50,
    )


@pytest.fixture(scope="module")
def client():
    with local_cluster(2) as workers, Client(workers, set_as_default=False) as client:
        yield client


def busy_workers(client):
    """The process ids of the workers that are running a part."""
    found = client.run(
        lambda dask_worker: (
            any("on_worker" in task.key for task in dask_worker.state.executing) and os.getpid()
        )
    )
    return [process for process in found.values() if process]


def test_scenarios_on_a_cluster_are_the_local_ones(client):
    compiled = load(example_path("pipelines"))._compiled
    random = np.random.default_rng(1)
    batch = np.vstack([random.dirichlet([1] * n, 300).T for n in compiled.model.arities])
    values, result = evaluate_on(client, compiled, batch, start())
    local = compiled.computation(start())
    assert values == local.values
    assert np.array_equal(result, local.evaluate(batch, start()))


def test_a_cluster_gives_the_same_scenarios_and_draws(client):
    a, b = ps.Component("a", observed=[1, 3, 9]), ps.Component("b", 0.9)
    system, arrays = ps.System(a + b), {"b": np.linspace(0, 1, 700)}
    spread = system.scenarios(arrays, client=client)
    assert spread.mean.tolist() == system.scenarios(arrays).mean.tolist()
    drawn = system.uncertainty(samples=700, client=client)
    assert drawn.mean == system.uncertainty(samples=700).mean


@settings(max_examples=settings().max_examples // 4)
@given(strategies.models())
def test_the_parts_of_a_split_sum_to_the_exact_fractions(client, model):
    answer = solve(Compiled(model), None, start(), exact=True, client=client)
    expected = {float(v): p for v, p in oracle.distribution(model).items() if p}
    assert {v: p for v, p in answer.distribution.items() if p} == expected


def test_a_split_gives_the_local_answer_and_the_same_digits_every_time(client):
    system = large.grid(4, 4)
    answer = system.solve(client=client)
    assert answer.unreliability == pytest.approx(system.solve().unreliability, rel=1e-13)
    assert answer == system.solve(client=client)


@pytest.mark.parametrize("capacity", [large.COMMON, [1e-3, 1e-3, 1e-3, 0.997]])
def test_sampling_on_a_cluster_gives_the_local_numbers(client, capacity):
    options = {"method": "sample", "samples": 50_001, "seed": 3}
    system = large.grid(4, 4, capacity)
    assert system.solve(client=client, **options) == system.solve(**options)


def test_sampling_a_many_valued_system_on_a_cluster_gives_the_local_numbers(client):
    system, options = ps.example("pipelines"), {"method": "sample", "samples": 50_001}
    assert system.solve(client=client, **options) == system.solve(**options)


def test_the_command_takes_the_address_of_a_scheduler(client):
    options = "solve", "delivery-network", "--exact", "--json"
    done = commands.on_example(*options, "--scheduler", client.scheduler.address)
    assert (done.json, done.err) == (commands.on_example(*options).json, "")


def test_a_limit_on_a_worker_arrives_as_a_limit(client):
    with pytest.raises(ps.LimitError, match=r"memory limit of 1 MB .*method='bounds'"):
        large.grid(9, 9).solve(client=client, limits=ps.Limits(memory=1e6))


def test_any_other_error_on_a_worker_arrives_as_one_sentence(client):
    with pytest.raises(ps.PolystateError, match="the cluster failed with TypeError"):
        cluster.gathered(client, divmod, 1, [2], start())


def test_the_time_limit_stops_the_workers_too(client):
    with pytest.raises(ps.LimitError, match=r"time limit of 1\.5 s"):
        large.grid(9, 9).solve(client=client, limits=ps.Limits(time=1.5))
    deadline = time.monotonic() + 10
    while busy_workers(client):
        assert time.monotonic() < deadline
        time.sleep(0.05)


def test_an_interrupt_ends_a_run_on_a_cluster_and_leaves_no_traceback(client, caplog):
    def interrupt(share):
        if share:
            raise KeyboardInterrupt

    limits = ps.Limits(progress=interrupt)
    with pytest.raises(KeyboardInterrupt):
        large.grid(4, 4).solve(method="sample", samples=10**12, client=client, limits=limits)
    client.nthreads()  # The client's thread has then dealt with what was withdrawn.
    gc.collect()
    assert not [record for record in caplog.records if record.name == "asyncio"]


@pytest.mark.parametrize("options", [{}, {"method": "sample", "samples": 300_000}])
def test_a_worker_killed_in_the_middle_of_a_run_changes_nothing(options):
    system, killed = large.grid(5, 6), []

    def kill_one(_):
        if not killed and (busy := busy_workers(client)):
            psutil.Process(busy[0]).kill()
            killed.append(busy[0])

    # A cluster of its own, since a killed worker does not always come back.
    with local_cluster(2) as workers, Client(workers, set_as_default=False) as client:
        answer = system.solve(client=client, limits=ps.Limits(progress=kill_one), **options)
    assert killed
    assert answer.unreliability == pytest.approx(system.solve(**options).unreliability, rel=1e-13)


def test_a_cluster_without_workers_is_awaited_until_the_time_limit(monkeypatch):
    monkeypatch.setattr(cluster, "_SECONDS_WITHOUT_WORKERS", 0)
    with local_cluster(0) as empty:
        options = "--scheduler", empty.scheduler_address, "--time-limit", "4"
        done = commands.on_example("solve", "bridge", *options)
    assert "no workers yet" in done.err
    assert "time limit of 4 s" in done.err


def test_workers_that_start_late_give_the_answer(monkeypatch):
    with local_cluster(0) as queued, cluster.connect(queued.scheduler_address) as client:
        monkeypatch.setattr(cluster, "_SECONDS_WITHOUT_WORKERS", 0)
        monkeypatch.setattr(cluster, "notify", lambda _: queued.scale(1))
        system = ps.example("bridge")
        assert system.solve(client=client, exact=True).mean == system.solve(exact=True).mean


@pytest.mark.parametrize("kind", ["expression", "network"])
def test_cases_on_a_cluster_give_the_local_digits(client, kind, monkeypatch):
    system = ps.load(case_oracle.random_keys(3, kind))
    for structures in (1000, 1):
        monkeypatch.setattr(areas, "_MANY_STRUCTURES", structures)
        for options in ({"by_case": True}, {"method": "sample", "samples": 2000}):
            local = system.solve(shortfall=True, **options)
            assert system.solve(shortfall=True, client=client, **options) == local


def test_a_scheduler_that_goes_away_is_an_error():
    with local_cluster(0) as empty, cluster.connect(empty.scheduler_address) as client:
        limits = ps.Limits(progress=lambda _: empty.close())
        with pytest.raises(ps.PolystateError, match="connection to the Dask scheduler was lost"):
            large.grid(2, 2).solve(client=client, limits=limits)


@pytest.mark.parametrize("is_listening", [False, True])
def test_a_scheduler_that_cannot_be_reached_is_a_clear_error(monkeypatch, is_listening):
    monkeypatch.setattr(cluster, "_CONNECTING_SECONDS", 0.3)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        if is_listening:
            silent.listen()
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        done = commands.on_example("solve", "bridge", "--scheduler", address)
    assert done.status == 2
    assert done.err.startswith(f"polystate: no Dask scheduler answers at '{address}'.")
    assert done.err.count("\n") == 1


def test_the_address_of_a_worker_is_not_taken_for_a_scheduler(client):
    done = commands.on_example("solve", "bridge", "--scheduler", next(iter(client.nthreads())))
    assert done.status == 2
    assert "no Dask scheduler answers" in done.err


def test_a_scheduler_that_falls_silent_is_an_error(client, monkeypatch):
    monkeypatch.setattr(cluster, "_SECONDS_OF_SILENCE", 0.1)
    monkeypatch.setattr(cluster, "_asked", lambda *_: Future())
    with pytest.raises(ps.PolystateError, match="connection to the Dask scheduler was lost"):
        large.grid(2, 2).solve(client=client)


def test_without_dask_the_error_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(ps.PolystateError, match=r"pip install .dask\[distributed\]"):
        large.grid(2, 2).solve(client=object())


def test_something_that_is_no_client_is_refused():
    with pytest.raises(ps.ModelError, match="is no Dask client"):
        large.grid(2, 2).solve(client=8786)
