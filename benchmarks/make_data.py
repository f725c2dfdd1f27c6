"""Writes the benchmarks' synthetic listings to benchmarks/data, where they are kept for the next time."""

from collections.abc import Callable
from functools import partial

import pyarrow as pa

from benchmarks import synthetic
from benchmarks.measure import DATA


def _rows(count: int, seed: int = 0) -> pa.Table:
    return synthetic.listing(synthetic.line(count * 12 // 13 + 1, seed))[:count]


def _of_pair(count: int, which: int) -> pa.Table:
    return synthetic.listing(synthetic.earlier_and_later(count, 3)[which], first_joint=10 + 5 * which)


def main() -> None:
    tables: dict[str, Callable[[], pa.Table]] = {
        "1m_rows.csv": partial(_rows, 1_000_000),
        "100k_rows.csv": partial(_rows, 100_000),
        "100k_rows.xlsx": partial(_rows, 100_000),
        "20k_features.csv": lambda: synthetic.listing(synthetic.line(20_000)),
        "1m_features.csv": lambda: synthetic.listing(synthetic.line(1_000_000)),
        "channel.csv": lambda: synthetic.listing(synthetic.channel(100_000)),
        "scattered.csv": lambda: synthetic.listing(synthetic.line(100_000, in_colonies=0)),
    }
    for count in (50, 200):
        tables |= {
            f"{count}k_{name}.csv": partial(_of_pair, count * 1000, which)
            for which, name in enumerate(("earlier", "later"))
        }
    tables |= {f"fleet/line_{number:03}.csv": partial(_rows, 200, number) for number in range(200)}
    for name, make in tables.items():
        if not (DATA / name).exists():
            synthetic.write(make(), DATA / f"partial-{name.replace('/', '-')}").replace(DATA / name)


if __name__ == "__main__":
    (DATA / "fleet").mkdir(parents=True, exist_ok=True)
    main()
