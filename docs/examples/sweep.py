"""Sweep 1,000 models through a process pool, or with --dask through a local Dask cluster.

Models and exact results pickle, so they cross between processes like any other value.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction

from fps import to_decimal
from leslie import Leslie


def growth_rates(models):
    return [model.growth_rate() for model in models]


def through_a_pool(batches):
    with ProcessPoolExecutor(2) as pool:
        return list(pool.map(growth_rates, batches))


def through_dask(batches):
    from dask.distributed import Client, LocalCluster

    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    with LocalCluster(n_workers=2, **options) as cluster, Client(cluster) as client:
        return client.gather(client.map(growth_rates, batches))


def main():
    models = [Leslie([0, 1, "2.5"], [Fraction(k, 1000), "14/15"]) for k in range(1, 1001)]
    batches = [models[start : start + 50] for start in range(0, len(models), 50)]
    sweep = through_dask if "--dask" in sys.argv else through_a_pool
    rates = [rate for batch in sweep(batches) for rate in batch]
    print("decline:", sum(rate < 1 for rate in rates))
    print("stationary:", sum(rate == 1 for rate in rates))
    print("grow:", sum(rate > 1 for rate in rates))
    print("fastest:", to_decimal(max(rates), 12))


if __name__ == "__main__":
    main()
