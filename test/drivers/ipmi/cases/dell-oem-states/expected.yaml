about: Dell's own sensors and records
source: FreeIPMI's tables
steps:
  - alarms: []
    sensors: { Power Optimized: ok Full performance, vFlash: ok Ready }
  - replies: [04 2d 01 -> 00 00 c0 04 80, 04 2d 02 -> 00 00 c0 20 80]
    log: [02 00000000 b100 04 c3 27 6f a1 00 03]
    alarms: [warning system Power Optimized, major hardware vFlash, critical bus-error Critical interrupt sensor 27h]
