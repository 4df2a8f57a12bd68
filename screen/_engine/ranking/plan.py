"""What is ranked, and how its entries are numbered."""

from dataclasses import dataclass, replace

from screen._engine.pairs.screen import Screen
from screen._engine.planning.columns import VERDICT_SCORES, WORDS, supplies
from screen._models.phase import Role
from screen._runtime.errors import InputError, check_choice, check_count, counted, notice
from screen._runtime.memory import check_fits
from screen._substances.columns import HANSEN

# The column that each ranking goes by, and 1 if low is best or −1 if high is.
RANKINGS = {
    "ra": ("ra", 1),
    "red": ("red", 1),
    "wetting": ("wetting_index", -1),
    "adhesion": ("work_of_adhesion", -1),
    "solvency": ("solvency", 1),
    "resistance": ("resistance", -1),
}

_ENTRY_BYTES = 64


@dataclass(frozen=True)
class Ranking:
    """The lowest sign × column wins. An entry's key is its candidate's place, or its pair's number if `per` is all."""

    screen: Screen
    column: str
    sign: int
    k: int
    per: str

    @property
    def group_role(self) -> Role:
        return "liquid" if self.per == "liquid" else "solid"

    @property
    def candidate_role(self) -> Role:
        return "solid" if self.per == "liquid" else "liquid"

    @property
    def shown(self) -> tuple[str, ...]:
        """The result columns that stand for the ranked one."""
        return _shown(self.column)

    @property
    def key_stride(self) -> int:
        """What the next solid adds to a key."""
        return self.screen.chunks["liquid"].size if self.per == "all" else 0

    @property
    def most_rows(self) -> int:
        return self.k * (1 if self.per == "all" else self.screen.chunks[self.group_role].size)


def _shown(column: str) -> tuple[str, ...]:
    return WORDS if column in VERDICT_SCORES else (column,)


def plan_ranking(screen: Screen, by: str, k: int, per: str, worst: bool) -> Ranking:
    check_choice("ranking", by, ("compatibility", *RANKINGS))
    check_choice("grouping", per, ("solid", "liquid", "all"))
    check_count("k", k)
    if by == "compatibility":
        for selection in screen.selections.values():
            if not supplies(selection.stream, (HANSEN,)) and screen.physics.model.solid_inputs != (HANSEN,):
                raise InputError(
                    f"{selection.stream.label} has no delta_d, delta_p and delta_h to rank by compatibility. "
                    "Use --by wetting or --by adhesion."
                )
        having, lacking = screen.selections["solid"].radii
        by = "red" if having and not lacking else "ra"
        if having and lacking:
            notice(f"Ranked by Ra rather than RED, as there is no radius for {counted(lacking, 'solid')}.")
    column, sign = RANKINGS[by]
    screen = replace(screen, columns=list(dict.fromkeys((*screen.columns, *_shown(column))))).checked()
    most = screen.pair_count if per == "all" else screen.chunks["solid" if per == "liquid" else "liquid"].size
    k = min(int(k), most)
    check_fits(k, k * _ENTRY_BYTES, "Lower k, or use `run` with a condition.")
    return Ranking(screen, column, -sign if worst else sign, k, per)
