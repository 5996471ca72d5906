"""What a run is asked to do. It is read once, where pytest is started, and sent whole to each worker."""

import math
import pickle
from dataclasses import asdict, dataclass, field
from pathlib import Path

ROLES = ("checker", "recoverer", "transform", "runtime")
DEFAULT_FOLDER = ".vid2prog"
# Each property runs its own number of cases times this.
PROFILES = {"quick": 0.1, "default": 1.0, "deep": 10.0}


@dataclass(frozen=True)
class Settings:
    """Only built-in types, which are all that can cross to a worker."""

    # SPECs by role. With none, the subjects are vid2prog's own checker and recoverer.
    subjects: dict[str, str] = field(default_factory=dict)
    profile: str = "default"
    # Seconds to search for, in place of the profile's count. 0 means that there is no budget.
    budget: float = 0.0
    seed: int = 0
    is_seed_given: bool = True
    engine: str = "builtin"
    # Whether real Scratch is installed where pytest was started. All workers must collect the same properties.
    has_scratch: bool = False
    timeout: float = 60.0
    min_recovered: float = 0.0
    captures: tuple[str, ...] = ()
    # What the user says that the runtime cannot pin or does not have.
    lacks: tuple[str, ...] = ()
    # The folder of saved counterexamples whose bugs fail nothing.
    known: str = ""
    # By the path of each one's JSON within that folder, the files that `files_beside` reads.
    known_files: dict[str, dict[str, bytes]] = field(default_factory=dict)
    baseline: str = ""
    baseline_bytes: bytes | None = None
    update_baseline: bool = False
    allow_lost_certificates: bool = False
    replay: bool = False
    report: str = ""
    projects: dict[str, bytes] = field(default_factory=dict)
    # By folder, the files of each example.
    examples: dict[str, dict[str, bytes]] = field(default_factory=dict)
    # Where pytest was started.
    home: str = "."
    # The ini file's folder, for each role whose subject is named there.
    ini_homes: dict[str, str] = field(default_factory=dict)

    def home_of(self, role: str) -> str:
        """Where the role's command runs, and its module is looked for."""
        return self.ini_homes.get(role, self.home)

    @property
    def roles(self) -> tuple[str, ...]:
        return tuple(self.subjects) or ("checker", "recoverer")

    @property
    def folder(self) -> Path:
        """Where counterexamples go."""
        return Path(self.report or Path(self.home, DEFAULT_FOLDER))

    def scaled(self, cases: int) -> int:
        return math.ceil(cases * PROFILES[self.profile])

    def to_wire(self) -> bytes:
        """Bytes, since execnet refuses some text that a file's name can hold. A worker runs our code in any case."""
        return pickle.dumps(asdict(self))

    @classmethod
    def from_wire(cls, sent: bytes) -> "Settings":
        return cls(**pickle.loads(sent))
