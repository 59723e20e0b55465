"""The edit statements look for cycles without the engine. They may miss one, but must never invent one."""

import random
import re
from collections import Counter
from contextlib import suppress

import ppneo
from ppneo.store.statements import statement
from tests.support.plans import NOW, activity, plan


def random_jobs(rng, prefix):
    """A few deliverables inside each other, with open and done activities and no dependencies yet."""
    deliverables = [{"id": f"{prefix}d0", "sequential": False}]
    for number in (1, 2):
        parent = rng.choice([None, *(each["id"] for each in deliverables)])
        deliverables.append({"id": f"{prefix}d{number}", "part_of": parent, "sequential": rng.random() < 0.5})
    activities = [
        activity(f"{prefix}a{number}", 1, None, produces=rng.choice(deliverables)["id"], done=rng.random() < 0.2)
        for number in range(4)
    ]
    return plan(*activities, deliverables=deliverables)


def has_cycle(document):
    return any("cycle" in (job["problem"] or "") for job in ppneo.schedule(document, now=NOW))


def test_the_wrapper_refuses_exactly_the_cycles_of_a_sync_and_the_statement_only_those(graph):
    text, verdicts = statement("edits/add_dependency"), Counter()
    for seed in range(8):
        rng = random.Random(seed)
        document = random_jobs(rng, f"{seed}-")
        graph.load(document)
        jobs = [*document["deliverables"], *document["activities"]]
        for _ in range(8):
            job, other = rng.sample(jobs, 2)
            job.setdefault("depends_on", []).append(other["id"])
            closes_cycle = has_cycle(document)
            link = {"id": job["id"], "on": other["id"]}
            with graph.driver.session() as session, session.begin_transaction() as undone:
                by_statement = undone.run(text, dict.fromkeys(re.findall(r"\$(\w+)", text)) | link).single()["refused"]
                undone.rollback()
            by_wrapper = True
            with suppress(ppneo.PpneoError):
                graph.edit("add_dependency", **link)
                by_wrapper = False
            assert by_wrapper == closes_cycle, (seed, link)
            assert closes_cycle or not by_statement, (seed, link)
            verdicts[closes_cycle, bool(by_statement)] += 1
            if closes_cycle:
                job["depends_on"].pop()
    assert verdicts.keys() == {(False, False), (True, False), (True, True)}
