# OpenBMC. The facts are from its own bug reports.
name: openbmc
manufacturers: [49871, 42817]
# It keeps its log in files, and many builds always say that no room is left.
workarounds: [ignoreselfull]
sensors:
  # Any error that has no sensor, even a bad certificate, is logged as a hardware failure.
  - match: { type: 0x12 }
    states:
      0: { name: reconfigured, text: System reconfigured }
      1: { name: oem-boot, text: OEM system boot event }
      2: { name: undetermined-error, text: Undetermined system hardware failure, event: major }
      3: { name: auxiliary-log, text: Entry added to auxiliary log }
      4: { name: pef-action, text: PEF action }
      5: { name: clock-sync, text: Timestamp clock sync }
