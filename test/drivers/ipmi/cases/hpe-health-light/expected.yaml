about: The health light turns red
source: FreeIPMI's tables
steps:
  - alarms: []
    sensors: { Sys Health LED: ok Green, UID Light: ok Off, Fan 1: ok }
  - replies: [04 2d 01 -> 00 00 c0 04 80]
    alarms: [critical hardware Sys Health LED]
