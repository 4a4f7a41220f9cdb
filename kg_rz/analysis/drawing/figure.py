"""A matplotlib figure that a notebook shows by itself, with no call to pyplot."""

import io
import warnings

from matplotlib.figure import Figure

_MOST_PIXELS = 2000


class Plot(Figure):
    def _repr_png_(self) -> bytes:
        data = io.BytesIO()
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph")
            dpi = min(110, _MOST_PIXELS / max(self.get_size_inches()))
            self.savefig(data, format="png", dpi=dpi)
        return data.getvalue()
