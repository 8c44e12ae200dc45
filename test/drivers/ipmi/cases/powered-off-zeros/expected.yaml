about: A server that is off reads 0 RPM and 0 V
source: sadsfae/ansible-nagios 22
steps:
  - alarms: [major temperature Inlet Temp]
    notes: { FAN1: switched off, 12V: switched off }
  - log: [02 00000000 2000 04 04 41 01 54 00 03]
    alarms: [major temperature Inlet Temp]
  - replies: [00 01 -> 00 01 00 00]
    alarms: [major temperature Inlet Temp]
  - wait: 10s
    alarms: [major temperature Inlet Temp, critical fan FAN1, critical voltage 12V]
