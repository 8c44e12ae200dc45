about: Upper thresholds lie below the lower ones, or are all 0
source: FreeIPMI's list, Sensors 21
steps:
  - alarms: []
    sensors: { CPU0 Fan: ok, Ambient: ok }
  - replies: [04 2d 01 -> 00 00 c0 c1]
    alarms: [warning fan CPU0 Fan]
