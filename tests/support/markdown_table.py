"""Tables that can be pasted into the docs, and read on a terminal."""
from collections.abc import Iterable, Sequence


def print_table(heads: Sequence[str], rows: Iterable[Sequence[object]], labels: int = 1) -> None:
    """The first `labels` columns are set to the left, and the others to the right."""
    cells = [list(heads), *([str(cell) for cell in row] for row in rows)]
    widths = [max(3, *map(len, column)) for column in zip(*cells)]
    cells.insert(1, ["-" * width if at < labels else ":".rjust(width, "-")
                     for at, width in enumerate(widths)])
    for row in cells:
        padded = (cell.ljust(width) if at < labels else cell.rjust(width)
                  for at, (cell, width) in enumerate(zip(row, widths)))
        print("|", " | ".join(padded), "|")
    print()
