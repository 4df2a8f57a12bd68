"""The notices that an estimate gives, once for all its rows."""

from collections import Counter
from dataclasses import dataclass, field

import polars as pl

from screen._runtime.errors import counted, notice, some
from screen._substances.estimator.filling import LACKS_HANSEN
from screen._substances.estimator.marks import POLYMER_NOTE
from screen._substances.estimator.polymer_names import AS_A_MOLECULE


@dataclass
class Tally:
    """What became of the rows that lacked Hansen parameters."""

    failures: Counter[str] = field(default_factory=Counter)
    first_failure: str | None = None
    outside_domain: int = 0
    repeat_units: int = 0
    by_mole: int = 0
    starless: int = 0
    first_starless: str | None = None

    def add(self, rows: pl.DataFrame) -> None:
        failed = rows.filter(LACKS_HANSEN)
        self.failures.update(failed["estimate_note"])
        if self.first_failure is None and failed.height:
            self.first_failure = failed["name"][0]
        self.outside_domain += int(rows["outside_domain"].sum())
        self.repeat_units += int(rows["estimate_note"].str.starts_with(POLYMER_NOTE).sum())
        self.by_mole += int(rows["estimate_note"].str.ends_with("by mole").sum())
        starless = rows["name"].filter(rows["estimate_note"] == AS_A_MOLECULE)
        self.starless += len(starless)
        self.first_starless = self.first_starless or next(iter(starless), None)

    def announce(self) -> None:
        if self.failures:
            # Of several reasons, the remedies are left to the notes.
            kinds: Counter[str] = Counter()
            for reason, count in self.failures.items():
                kinds[reason.partition(": ")[0] if len(self.failures) > 1 else reason] += count
            reasons = some([f"{reason} ({count:,})" for reason, count in kinds.most_common()])
            rows = counted(self.failures.total(), "row")
            notice(f"No estimate for {rows}, first {self.first_failure!r}: {reasons}. See estimate_note.")
        if self.starless:
            notice(
                f"Estimated as small molecules, having no stars: {counted(self.starless, 'row')}, first "
                f"{self.first_starless!r}. A polymer needs a * at each end of its repeat unit, as in *CCO*."
            )
        if self.by_mole:
            notice(f"Read the fractions of {counted(self.by_mole, 'copolymer')} by mole. For weights, write wt%.")
        if self.outside_domain:
            unlike = counted(self.outside_domain, "row")
            notice(f"Unreliable, being unlike the training compounds: {unlike}. See outside_domain.")
        if self.repeat_units:
            notice(
                f"Polymer estimates ({counted(self.repeat_units, 'row')}) are rough: about 5 MPa^0.5 off in Ra, "
                "as much as a whole solubility radius."
            )
