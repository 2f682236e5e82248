from . import drum as drum
from . import harmonic as harmonic
from . import multilayer as multilayer
from . import runtime as runtime
from . import sampler as sampler
from . import shell as shell
from . import wire as wire

VERSION: str
