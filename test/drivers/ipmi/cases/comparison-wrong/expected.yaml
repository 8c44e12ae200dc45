about: The BMC flags thresholds that the reading has not crossed
source: FreeIPMI's list, Sensors 11
steps:
  - replies: [04 2d 01 -> 00 32 c0 c2, 04 2d 02 -> 00 32 c0 f8, 04 2d 03 -> 00 1e c0 ff]
    alarms: []
    notes: { Fan 1: refute, Fan 2: refute, Baseboard Temp: refute }
  # Just inside may be the BMC's hysteresis.
  - replies: [04 2d 03 -> 00 3b c0 c8]
    alarms: [warning temperature Baseboard Temp]
