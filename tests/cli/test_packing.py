import pytest

from drama_core.cli import runners
from drama_core.cli.packing import Packer, unpack
from drama_core.experiments import sweeps
from drama_core.experiments.scenarios import presets
from drama_core.experiments.scenarios.value_sources import Observed
from drama_core.experiments.tasks import tasks_of

VALUES = tuple(float(value) for value in range(20_000))
UPLOADED = presets.PLAIN.but(
    source=Observed(VALUES, (1.0,) * len(VALUES)), longest=100, policies=("Static", "CE")
)


def test_tasks_come_back_whole_and_none_carries_its_source():
    tasks = tasks_of([*sweeps.over_horizons(UPLOADED), *sweeps.over_horizons(presets.PLAIN)])
    packer = Packer(tasks)
    assert len(packer.sources) == 2
    for task in tasks:
        packed, number = packer.pack(task)
        assert len(packed) < 1000
        assert unpack(packed, packer.sources[number]) == task


def test_a_cluster_is_sent_an_upload_once(monkeypatch):
    distributed = pytest.importorskip("distributed")
    tasks, sizes, submit = tasks_of(sweeps.over_horizons(UPLOADED)), [], distributed.Client.submit

    def weigh(client, function, *arguments, **options):
        sizes.append(sum(len(each) for each in arguments if isinstance(each, bytes)))
        return submit(client, function, *arguments, **options)

    monkeypatch.setattr(distributed.Client, "submit", weigh)
    local = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=1, processes=False, **local) as cluster:
        found = dict(runners.on_cluster(tasks, cluster.scheduler_address))
    assert len(tasks) > 2 and all(found[task.key][0].mean == task.run()[0].mean for task in tasks)
    assert sum(size > 1000 for size in sizes) == 1
