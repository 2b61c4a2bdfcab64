"""The public names, which the package imports when the first of them is used."""

from ._calibrate import Calibration as Calibration
from ._calibrate import calibrate as calibrate
from ._check import Check as Check
from ._check import check as check
from ._constraints import Contraction as Contraction
from ._constraints import Matching as Matching
from ._constraints import among as among
from ._constraints import nvector as nvector
from ._errors import ContradictionWarning as ContradictionWarning
from ._errors import Error as Error
from ._errors import InputError as InputError
from ._errors import InputWarning as InputWarning
from ._errors import RunError as RunError
from ._init import init as init
from ._mission import Mission as Mission
from ._mission import load as load
from ._result import Result as Result
from ._simulate import simulate as simulate
from ._solve import solve as solve
from ._table import Table as Table
