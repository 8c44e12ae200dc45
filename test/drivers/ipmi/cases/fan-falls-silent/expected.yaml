about: A dead fan is no longer listed, where it might read 0
source: thomas-krenn/check_ipmi_sensor_v3 13
steps:
  - alarms: []
  - replies: [04 2d 02 -> cb]
    wait: 5s
    alarms: [major part-missing FAN2]
  # Switching the server off silences the rest.
  - replies: [00 01 -> 00 00 00 00, 04 2d 01 -> 00 00 e0 00, 04 2d 03 -> 00 00 e0 00]
    wait: 1h
    alarms: [major part-missing FAN2]
