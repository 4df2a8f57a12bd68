"""The figures of `report` and `--plot`, as Plotly figures for notebooks. They need the `plot` extra.

`options` are those of `screen.matrix`. A figure of one solid needs a source that holds one, or `solid=` to name it.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Unpack

from screen._engine.planning.options import Options
from screen._features.report import about, pair_figures
from screen._features.report.document import release
from screen._features.report.envelope_figure import Envelopes
from screen._features.report.hansen_figures import HansenViews
from screen._features.report.survey import LONGEST_SHORTLIST, MOST_MAPPED_LIQUIDS, Survey, plan_brief, take_survey
from screen._runtime.errors import InputError, check_choice, counted, require

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

__all__ = ["hansen_plane", "hansen_space", "heat_map", "sphere_fit", "validation", "wetting_envelope"]


def __dir__() -> list[str]:
    return __all__


def heat_map(solids: Any, liquids: Any, *, column: str | None = None, **options: Unpack[Options]) -> Figure:
    """Solids against liquids, coloured by red, ra, interfacial_tension or contact_angle.

    The default `column` is the first of those that the libraries give. Of a large screen the best 100 solids and
    100 liquids are drawn, with a notice.
    """
    brief = plan_brief(solids, liquids, "compatibility", MOST_MAPPED_LIQUIDS, False, judging=False, **options)
    column = brief.mapped[0] if column is None else column
    check_choice("heat map column", column, brief.mapped)
    survey = take_survey(brief)
    release([*about.solids_left_out(survey), *about.liquids_left_off_map(survey)])
    return _plotly(pair_figures.heat_map(survey, column))


def hansen_space(solids: Any, liquids: Any, **options: Unpack[Options]) -> Figure:
    """One solid, its spheres and the liquids by verdict in 3D, with δD at twice the scale."""
    views, solid = _hansen_views(solids, liquids, options)
    return _plotly(views.space(solid))


def hansen_plane(solids: Any, liquids: Any, **options: Unpack[Options]) -> Figure:
    """One solid and the liquids in the δD–δP plane, with curves of equal surface tension."""
    views, solid = _hansen_views(solids, liquids, options)
    return _plotly(views.plane(solid))


def wetting_envelope(solids: Any, liquids: Any, **options: Unpack[Options]) -> Figure:
    """The OWRK components at which a liquid meets one solid at 0°, 30°, 60° and 90°, and the liquids that have them."""
    if options.setdefault("model", "owrk") != "owrk":
        raise InputError("A wetting envelope is always by the owrk model. Leave out model=.")
    survey, solid = _one_solid(solids, liquids, "wetting", options)
    if not Envelopes.can_draw(solid):
        raise InputError(f"{solid['name']} has no gamma_dispersive and gamma_polar. `fit_surface` finds them.")
    return _plotly(Envelopes(survey).figure(solid))


def sphere_fit(tests: Any, **options: Any) -> Figure:
    """The sphere that `screen.fit_sphere` fits with the same arguments, among its good and bad solvents."""
    from screen._features.report.sphere_plot import sphere_among_tests
    from screen._features.spheres import fit_with_tests

    return _plotly(sphere_among_tests(fit_with_tests(tests, **options)))


def validation(*, model: str = "hansen", quantity: str = "contact angle") -> Figure:
    """Predicted against measured, for a `model` and `quantity` that `screen.validate` compares with experiment."""
    from screen._features.report.validation_plot import by_model, parity
    from screen._features.validation.summary import comparisons

    models = by_model(comparisons())
    check_choice("model", model, models)
    check_choice(f"{model} quantity", quantity, models[model])
    return _plotly(parity(models[model][quantity]))


def _one_solid(solids: Any, liquids: Any, by: str, options: Options) -> tuple[Survey, dict[str, Any]]:
    brief = plan_brief(solids, liquids, by, LONGEST_SHORTLIST, False, judging=by != "wetting", **options)
    if (count := brief.screen.chunks["solid"].size) != 1:
        raise InputError(
            f"This figure is of one solid, and the screen has {counted(count, 'solid')}. "
            "Choose one with solid='NAME' or where='solid_row = 0'."
        )
    survey = take_survey(brief)
    return survey, survey.solids.row(0, named=True)


def _hansen_views(solids: Any, liquids: Any, options: Options) -> tuple[HansenViews, dict[str, Any]]:
    survey, solid = _one_solid(solids, liquids, "compatibility", options)
    views = HansenViews(survey)
    if not views.can_draw(solid):
        raise InputError(f"{solid['name']} has no Hansen parameters. Give it delta_d, delta_p and delta_h.")
    return views, solid


def _plotly(figure: dict[str, Any]) -> Figure:
    # Without a template, it looks as it does on the page.
    return require("plotly.graph_objects", "plot").Figure(figure["data"], figure["layout"] | {"template": "none"})
