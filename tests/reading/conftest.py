import warnings

import polars as pl
import pytest
import xlsxwriter

from screen import ScreenWarning


@pytest.fixture
def clean():
    """The library that every untidy file of these tests must give."""
    return pl.DataFrame(
        {
            "name": ["acetone", "1,4-dioxane", "water"],
            "delta_d": [15.5, 17.5, 15.5],
            "delta_p": [10.4, 1.8, 16.0],
            "delta_h": [7.0, 9.0, 42.3],
        }
    )


@pytest.fixture
def save(tmp_path):
    """Write text or bytes to a file, and return its path."""

    def save(content, name="table.csv", encoding="utf-8"):
        path = tmp_path / name
        path.write_bytes(content.encode(encoding) if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def save_workbook(tmp_path):
    """Write sheets given as lists of rows, and return the path."""

    def save_workbook(**sheets):
        path = tmp_path / "book.xlsx"
        with xlsxwriter.Workbook(path, {"default_date_format": "yyyy-mm-dd"}) as book:
            for name, rows in sheets.items():
                sheet = book.add_worksheet(name)
                for number, row in enumerate(rows):
                    sheet.write_row(number, 0, row)
        return path

    return save_workbook


@pytest.fixture
def notices():
    """Call it for the notices given so far, one to a line."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        yield lambda: "\n".join(str(warning.message) for warning in caught if warning.category is ScreenWarning)
