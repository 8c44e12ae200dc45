# OpenBMC keeps its log in files, and many builds always say that no room is left.
name: openbmc
manufacturers: [49871, 42817]
workarounds: [ignoreselfull]
