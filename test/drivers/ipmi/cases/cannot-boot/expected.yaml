about: A reading shows a state that the log tells as an event
source: ipmiutil's tables
steps:
  - replies: [04 2d 01 -> 00 00 c0 01 80, 04 2d 02 -> 00 00 c0 02 80]
    alarms: [major firmware No Boot Device]
    notes: { IPMI Watchdog: earlier event }
  - replies: [04 2d 01 -> 00 00 c0 00 80]
    alarms: []
