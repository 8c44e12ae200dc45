about: A pulled supply's sensor turns unavailable; the third bay was always empty
source: thomas-krenn/check_ipmi_sensor_v3 66
steps:
  - alarms: []
  # The BMC restarts: no supply answers.
  - replies: [04 2d c8 -> 00 00 20 00 00, 04 2d c9 -> 00 00 20 00 00]
    wait: 60s
    alarms: []
  - replies: [04 2d c8 -> 00 00 c0 01 00, 04 2d c9 -> 00 00 c0 01 00]
  - replies: [04 2d c9 -> 00 00 00 00 00]
    wait: 5s
    alarms: [major part-missing PS2 Status]
    sensors: { PS2 Status: major, PS3 Status: unknown }
    notes: { PS2 Status: stopped giving a reading }
  - replies: [04 2d c9 -> 00 00 c0 01 00]
    wait: 60s
    alarms: []
