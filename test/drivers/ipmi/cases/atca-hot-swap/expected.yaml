about: A board is in M7, communication lost
source: PICMG's states
steps:
  - alarms: [major hardware Slot2 Hot Swap]
    sensors: { Slot1 Hot Swap: "ok M4: active" }
  - replies: [04 2d 01 -> 00 00 c0 01 80, 04 2d 02 -> 00 00 c0 10 80]
    alarms: [major part-missing Slot1 Hot Swap]
