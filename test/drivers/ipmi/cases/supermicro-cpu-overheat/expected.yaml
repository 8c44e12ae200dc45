about: The temperature is a code, not a set of bits
source: prometheus-community/ipmi_exporter 31
steps:
  - alarms: [critical temperature CPU1 Temp]
    sensors: { CPU2 Temp: ok No processor is installed, PS Status: ok Presence detected }
  - replies: [04 2d 01 -> 00 00 c0 03 80, 04 2d 02 -> 00 00 c0 05 80]
    alarms: [critical temperature CPU1 Temp]
    sensors: { CPU2 Temp: unknown }
  - replies: [04 2d 01 -> 00 00 c0 00 80]
    alarms: []
