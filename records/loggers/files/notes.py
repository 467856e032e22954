"""What was passed over in one file or tab. A long log may have more of it than anyone can read."""

from core.errors import Problem
from core.tables.reading.interview import MOST_PROBLEMS, Interview, name_rows


class Notes:
    def __init__(self, interview: Interview, sheet: str) -> None:
        self.interview = interview
        self.sheet = sheet
        self._lost_rows: list[int] = []

    def skip(self, cause: str, row: int, column: str | None = None) -> None:
        skipped = self.interview.parsed.skipped
        if len(skipped) < MOST_PROBLEMS:
            skipped.append(Problem(cause, row, column, self.sheet))

    def lose_row(self, cause: str, row: int, column: str | None = None) -> None:
        """Pass over a row that may have been a record."""
        self._lost_rows.append(row)
        self.skip(cause, row, column)

    def place(self, rows: list[int]) -> str:
        return f'tab "{self.sheet}", {name_rows(rows)}' if self.sheet else name_rows(rows)

    def sum_up(self) -> None:
        if self._lost_rows:
            rows = sorted(set(self._lost_rows))
            self.interview.warn(f"Rows that could not be read were left out: {self.place(rows)}.")
