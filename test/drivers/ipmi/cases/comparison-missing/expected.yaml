about: The BMC flags no threshold, whatever the reading
source: openbmc/openbmc 3743
steps:
  - replies: [04 2d 01 -> 00 2e c0 00]
    alarms: [major temperature Ambient_Temp]
  - replies: [04 2d 01 -> 00 28 c0 00]
    alarms: [major temperature Ambient_Temp]
  - replies: [04 2d 01 -> 00 26 c0 00]
    alarms: [warning temperature Ambient_Temp]
  - replies: [04 2d 01 -> 00 16 c0 00]
    alarms: []
