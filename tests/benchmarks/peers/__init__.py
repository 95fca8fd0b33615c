"""The other tools' entries, each named workload_peer."""

from tests.benchmarks.peers import models, rationals, rings


def of(workload):
    return {
        name.partition("_")[2]: entry
        for module in (rationals, rings, models)
        for name, entry in vars(module).items()
        if name.startswith(f"{workload}_")
    }
