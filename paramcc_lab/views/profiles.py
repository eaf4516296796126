"""The view of one regime of a profile."""

from paramcc_lab.plots.profiles import SYMBOLS
from paramcc_lab.plots.results import plot_result
from paramcc_lab.plots.style import Figure
from paramcc_lab.resolution.profile import Profile

#: The regime's bound gets this many seconds, so that a slider can follow the hand.
_BOUND_SECONDS = 0.1


def profile_view(profile: Profile, name: str, regime: int = 0) -> Figure:
    """Show the clustering of one regime of a profile, with its bound in the regime's middle.

    Parameters
    ----------
    profile : Profile
    name : str
        The data's name, for the title.
    regime : int
        The position in ``profile.regimes``.

    Returns
    -------
    matplotlib.figure.Figure
    """
    result = profile.at(profile.middle_of(regime), time_limit=_BOUND_SECONDS)
    shown = profile.regimes[regime]
    span = f"{SYMBOLS[profile.parameter]} from {shown.low:.3g} to {shown.high:.3g}"
    return plot_result(result, title=f"{name}, {span}")
