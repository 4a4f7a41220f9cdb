"""What lets the same code run on pandas 2 and 3: the type of a column of text."""

import warnings
from typing import Literal, cast

import numpy as np
import pandas as pd

#: pandas 3 calls this "str". In pandas 2, that name would turn a missing value into the text "nan".
TEXT = cast(Literal["str"], pd.StringDtype(na_value=np.nan))

# pandas 2 announces that pandas 3 picks some types differently. Our code is tested with both.
warnings.filterwarnings(
    "ignore", "The behavior of DataFrame concatenation|Downcasting", FutureWarning, r"kg_rz\."
)
