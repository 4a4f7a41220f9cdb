"""The pandas type of a column of text."""

from typing import Literal, cast

import numpy as np
import pandas as pd

#: pandas 3 calls this "str". In pandas 2, that name would turn a missing value into the text "nan".
TEXT = cast(Literal["str"], pd.StringDtype(na_value=np.nan))
