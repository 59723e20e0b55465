"""`ppneo sync --ranks`, on real MPI ranks."""

import json
import subprocess
import sys
import threading

import psutil

from ppneo.plan.generator import generate
from ppneo.ranks.installed import find_launcher
from ppneo.store.components import catalog
from ppneo.sync.dealing import Dealer
from ppneo.sync.new_nodes import read_new_nodes
from tests.support.plans import NOW, at
from tests.support.processes import eventually

JOIN_TWO_PARTS = """
MATCH (one:Activity {partition: 0}), (another:Activity {partition: 1})
WHERE NOT EXISTS { (:Activity {component: one.component, partition: 1}) }
  AND NOT EXISTS { (:Activity {component: another.component, partition: 0}) }
WITH one, another LIMIT 1
CREATE (one)-[:DEPENDS_ON]->(:Activity {id: 'bridge', work_hours: 1})-[:DEPENDS_ON]->(another)
"""


def test_launched_ranks_and_the_users_own_give_the_results_of_one_process(graph, cli, monkeypatch, tmp_path):
    graph.load(generate(300, 1, 20))
    monkeypatch.setenv("PPNEO_BATCH_SIZE", "60")
    first = cli("sync", "--now", NOW, "--ranks", 2, "--json")
    assert (first.code, first.err, first.json["jobs"], first.json["written"]) == (0, "", 300, 300)
    assert graph.results() == graph.fresh(tmp_path)

    cli("partition", "--parts", 2)
    graph.run(JOIN_TWO_PARTS)
    command = [find_launcher(), "-n", "2", sys.executable, "-m", "ppneo", "sync", "--now", at(5), "--json"]
    later = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    assert (later["jobs"], later["components"]) == (301, first.json["components"] - 1)
    assert (graph.results(), graph.is_whole()) == (graph.fresh(tmp_path, at(5)), True)


def test_each_rank_gets_the_components_of_its_parts(graph, cli):
    def parts_by_rank(shares):
        parts = "MATCH (n:Role) WHERE id(n) IN $nodes OR n.component IN $keys RETURN collect(n.partition)"
        return [
            {part for task, _ in batches for part in graph.one(parts, nodes=task.nodes.tolist(), keys=list(task.keys))}
            for batches in shares
        ]

    read = graph.database.read
    graph.load(generate(800, 1, 10))
    unpartitioned = Dealer(read, 2).deal_new_nodes(read_new_nodes(read))
    one, other = (sum(batch.nodes for batch in batches) for batches in unpartitioned)
    assert abs(one - other) < 20

    assert cli("partition", "--parts", 4, "--json").json["cut"] == 0
    assert parts_by_rank(Dealer(read, 2).deal_new_nodes(read_new_nodes(read))) == [{0, 2}, {1, 3}]
    graph.sync()
    assert parts_by_rank(Dealer(read, 2).deal_components(catalog(read).sizes)) == [{0, 2}, {1, 3}]
    assert parts_by_rank(Dealer(read, 6).deal_components(catalog(read).sizes)) == [{0}, {1}, {2}, {3}, {0}, {1}]


def test_a_rank_that_dies_in_mid_write_loses_nothing(graph, cli, monkeypatch, tmp_path):
    graph.load(generate(1000, 1, 500))
    before = graph.plan()
    monkeypatch.setenv("PPNEO_BATCH_SIZE", "10")

    def kill_a_rank():
        eventually(lambda: graph.one("MATCH (n:Activity) RETURN count(n.finish)"), every=0.01)
        launched = psutil.Process().children(recursive=True)
        ranks = [each for each in launched if each.cmdline()[1:3] == ["-m", "ppneo.ranks.worker"]]
        monkeypatch.delenv("PPNEO_BATCH_SIZE")
        ranks[-1].kill()

    killer = threading.Thread(target=kill_a_rank)
    killer.start()
    result = cli("sync", "--now", NOW, "--ranks", 2, "--json")
    killer.join()
    assert (result.code, result.json["jobs"]) == (0, 1000)
    assert "A rank died" in result.err
    assert (graph.results(), graph.plan(), graph.is_whole()) == (graph.fresh(tmp_path), before, True)
