"""Fetches and runs the two models, through the library sentence-transformers.

The *embedder* turns a sentence into a vector, so that similar sentences lie close together. The
*judge* is an entailment model. Given a *premise* and a *hypothesis*, it says how likely it is that
the first entails the second, and that it contradicts it.
"""

import hashlib
import os
import re
from collections.abc import Callable, Sequence
from functools import lru_cache
from importlib.util import find_spec
from pathlib import Path
from threading import Lock
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kg_rz.common import progress
from kg_rz.common.constants import EMBEDDER, JUDGE
from kg_rz.common.errors import InputError, KgRzError
from kg_rz.common.fronts import option
from kg_rz.common.wording import quoted, some

Floats = NDArray[np.float32]
Pair = tuple[str, str]

INSTALL = 'Install it in the folder of kg-rz, with `pip install ".[text]"`.'
#: Longer pairs are cut, since the time grows faster than their length.
MOST_TOKENS = 256
_LIBRARIES = ("sentence_transformers", "usearch", "distributed")
_HUB_NAME = re.compile(r"\w[\w.-]*(/\w[\w.-]*)?")
#: Leaves out the copies of a model for other runtimes, and any code.
_NEEDED = ["*.json", "*.txt", "*.model", "model*.safetensors", "*/model.safetensors"]
# A tokenizer serves one thread at a time, and one call already uses all cores.
_turn = Lock()


def is_installed() -> bool:
    return all(map(find_spec, _LIBRARIES))


def is_turned_off() -> bool:
    """Whether `remember` is to store sentences without judging them."""
    return os.environ.get("KG_RZ_JUDGE", "").strip().lower() == "off"


class Model:
    """A model by its name on Hugging Face, or in a folder. `role` is "judge" or "embedder"."""

    def __init__(self, role: str, name: str | os.PathLike[str] | None = None) -> None:
        if not is_installed():
            raise KgRzError(f"Comparing sentences needs the optional extra `text`. {INSTALL}")
        chosen = os.environ.get("KG_RZ_JUDGE" if role == "judge" else "KG_RZ_EMBEDDER")
        chosen = None if role == "judge" and is_turned_off() else chosen
        given = os.fspath(name or chosen or (JUDGE if role == "judge" else EMBEDDER))
        folder = Path(given).expanduser()
        is_own = folder.is_dir()
        self.role = role
        #: What another machine can find it by.
        self.address = str(folder.resolve()) if is_own else given
        #: What an edge records. A folder's path is left out, since it may tell of its owner.
        self.name = folder.resolve().name if is_own else given
        self._folder = folder if is_own else _downloaded(role, given)
        #: Changes with the model's files, so that no cached result outlives them.
        self.version = _version(self._folder, role)

    def load(self) -> Any:
        with _turn:
            return _loaded(self.role, str(self._folder), self.name, self.version)

    def embed(self, texts: Sequence[str]) -> Floats:
        """A vector of length 1 for each text."""
        model = self.load()
        with _turn:
            found = model.encode(list(texts), normalize_embeddings=True, show_progress_bar=False)
        return np.asarray(found, np.float32)

    def judge(self, pairs: Sequence[Pair]) -> Floats:
        """For each premise and hypothesis, the probabilities of entailment and contradiction."""
        model = self.load()
        with _turn:
            found = model.predict(
                list(pairs), batch_size=len(pairs), apply_softmax=True, show_progress_bar=False
            )
        return np.asarray(found, np.float32)[:, _label_places(model, self.name)]


def _downloaded(role: str, name: str) -> Path:
    """The folder of a model from Hugging Face. Once it is whole, the network is not asked again."""
    from huggingface_hub import errors, snapshot_download
    from huggingface_hub.utils import disable_progress_bars

    mend = f"Give {option(role)} the name of a model on Hugging Face, or a folder that holds one."
    if not _HUB_NAME.fullmatch(name):
        raise InputError(f"{name}: there is no such folder. {mend}")
    try:
        folder = Path(snapshot_download(name, allow_patterns=_NEEDED, local_files_only=True))
        if all(any(folder.glob(part)) for part in ("config.json", "*.safetensors", "token*.json")):
            return folder
    except (OSError, ValueError):
        pass
    disable_progress_bars()
    try:
        with progress.step(f"Downloading {name}"):
            return Path(snapshot_download(name, allow_patterns=_NEEDED))
    except errors.RepositoryNotFoundError:
        cause = "Hugging Face has no such model, or keeps it private"
    except Exception as error:  # each HTTP client has errors of its own
        cause = _first_line(error.__cause__ or error)
        mend = f"Check the connection and the name, or give {option(role)} a folder with the model."
    raise KgRzError(f"Cannot download the model {name!r}: {cause}. Nothing was written. {mend}")


def _version(folder: Path, role: str) -> str:
    if not (folder / "config.json").is_file():
        raise InputError(
            f"{folder}: this holds no model, since it has no config.json. Give {option(role)} the "
            "folder with all files of a model from Hugging Face."
        )
    files = sorted(path for path in folder.iterdir() if path.is_file())
    stamps = [(path.name, path.stat().st_size, path.stat().st_mtime_ns) for path in files]
    return hashlib.sha256(repr([stamps, MOST_TOKENS]).encode()).hexdigest()[:16]


@lru_cache(maxsize=2)
def _loaded(role: str, folder: str, name: str, _version: str) -> Any:
    """The library puts a model on a GPU if there is one."""
    with progress.step(f"Loading {name}"):
        import sentence_transformers
        import transformers

        transformers.logging.set_verbosity_error()
        transformers.logging.disable_progress_bar()
        make: Callable[..., Any] = sentence_transformers.SentenceTransformer
        # Weights may be saved in half precision, which most CPUs compute very slowly.
        options: dict[str, Any] = {"local_files_only": True, "model_kwargs": {"dtype": "float32"}}
        if role == "judge":
            make, options["max_length"] = sentence_transformers.CrossEncoder, MOST_TOKENS
        try:
            model = make(folder, **options)
        except Exception as error:  # a damaged file can raise anything
            raise InputError(
                f"Cannot load the model in {folder}: {_first_line(error)}. Delete that folder and "
                f"get the model again, or choose another {option(role)}."
            ) from None
    if role == "judge":
        _label_places(model, name)
    return model


def _label_places(model: Any, name: str) -> list[int]:
    """Where a judge has entailment and contradiction among its outputs, which differs by model."""
    labels = {str(label).lower(): int(at) for at, label in model.model.config.id2label.items()}
    places = [at for s in ("entail", "contra") for k, at in labels.items() if k.startswith(s)]
    if len(places) != 2:
        raise InputError(
            f"The model {quoted(name)} does not tell entailment from contradiction: its labels are "
            f"{some(labels)}. Give {option('judge')} a model for NLI, such as {JUDGE}."
        )
    return places


def _first_line(error: BaseException) -> str:
    return (str(error).strip() or type(error).__name__).splitlines()[0][:200].rstrip(".")
