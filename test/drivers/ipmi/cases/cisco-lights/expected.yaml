about: A light's colour counts only while it is lit, and a restart is no missing part
source: Cisco's examples of its event log
steps:
  - alarms: []
    sensors: { LED_HLTH_STATUS: ok Green, LED_SAS0_FAULT: ok Off, PSU1_PWRGD: ok }
  - replies: [04 2d 01 -> 00 00 c0 22 80, 04 2d 03 -> 00 00 c0 01 80, 04 2d 04 -> 00 00 c0 01 80]
    alarms: [warning hardware LED_HLTH_STATUS, major power-supply PSU1_PWRGD]
  - replies: [04 2d 01 -> 00 00 c0 12 80, 04 2d 04 -> 00 00 c0 02 80]
    alarms: []
  - replies: [00 01 -> 00 00 00 00, 04 2d 04 -> 00 00 c0 01 80]
    alarms: []
    notes: { PSU1_PWRGD: switched off }
  # A record of a colour alone ends nothing.
  - replies: [04 2d 01 -> 00 00 c0 22 80]
  - replies: [04 2d 01 -> d5]
  - log: [02 00000000 2000 04 24 01 7f 05 04 10]
    alarms: [warning hardware LED_HLTH_STATUS]
