about: Generic states, a reading mask that is empty beside a narrow event mask, and a crossing with no SDR
source: IPMI 2.0, tables 42-2 and 42-3, beside FreeIPMI's verdicts
steps:
  - alarms: []
    sensors: { DIMM1: ok, Lockout: unknown }
    notes: { DIMM1: corrected }
  - replies: [04 2d 01 -> 00 00 c0 04 80]
    alarms: []
    notes: { Fan 1: switched off }
  - replies:
      - 00 01 -> 00 01 00 00 00
      - 04 2d 02 -> 00 00 c0 10 80
      - 04 2d 03 -> 00 00 c0 02 80
      - 04 2d 04 -> 00 00 c0 09 80
    wait: 10s
    alarms: [warning fan Fan 1, major intrusion Lid, major power-supply PS1]
    sensors: { Disk 1: unknown }
  - replies:
      - 04 2d 01 -> 00 00 c0 01 80
      - 04 2d 02 -> 00 00 c0 08 80
      - 04 2d 03 -> 00 00 c0 01 80
      - 04 2d 04 -> 00 00 c0 01 80
    log: [02 00000000 2000 04 01 70 01 5b 64 5f, 02 00000000 2000 04 04 71 01 54 00 03]
    alarms: [critical temperature Temperature sensor 70h]
    operatorClears: true
  - log: [02 00000000 2000 04 01 70 81 5b 50 5f]
    alarms: []
